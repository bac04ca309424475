using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>Which of a file's layers was read.</summary>
/// <param name="Others">Those that were not.</param>
internal sealed record LayerChoice(string Name, string[] Others)
{
    /// <summary>How many layers a message lists by name.</summary>
    private const int ListedLayers = 40;

    /// <summary>
    /// The named layer, or else the only one with shapes of the wanted dimension, or else the only one.
    /// </summary>
    /// <param name="suitable">Those of <paramref name="all"/> that have shapes of the wanted dimension.</param>
    /// <param name="otherFix">A sentence to end a refusal with.</param>
    public static LayerChoice Make(
        string file,
        LayerRequest request,
        string[] all,
        string[] suitable,
        string otherFix = ""
    )
    {
        if (all.Length == 0)
        {
            throw new InputException($"{file} has no features.");
        }

        var candidates = suitable.Length > 0 ? suitable : all;
        var name = request.Name is { } named
            ? Named(file, request, named, all)
            : Only(file, request, candidates, otherFix);
        return new LayerChoice(name, Array.FindAll(all, other => other != name));
    }

    private static string Named(string file, LayerRequest request, string named, string[] all)
    {
        if (all.Contains(named))
        {
            return named;
        }

        if (Array.FindAll(all, name => IsCalled(name, named)) is [var only])
        {
            return only;
        }

        throw new InputException(
            $"{file}: {request.AnswerFor(named).AsFlag()} names none of its layers. "
                + $"Choose one of {Words.List(all, ListedLayers)}."
        );
    }

    /// <summary>A shapefile in a zip may be named without its folder, and with or without its extension.</summary>
    private static bool IsCalled(string layer, string named)
    {
        var stem = ShapefileParts.IsShapes(named) ? Path.ChangeExtension(named, null) : named;
        return layer.Equals(stem, StringComparison.OrdinalIgnoreCase)
            || Path.GetFileName(layer).Equals(stem, StringComparison.OrdinalIgnoreCase);
    }

    private static string Only(string file, LayerRequest request, string[] candidates, string otherFix)
    {
        if (candidates.Length == 1 || request.IsSample)
        {
            return candidates[0];
        }

        var example = request.AnswerFor(candidates[0]);
        throw new InputException(
            $"{file} has {Words.Count(candidates.Length, "layer")} that could be meant "
                + $"({Words.List(candidates, ListedLayers)}). Choose one, as with {example.AsFlag()} "
                + $"(\"{example.Key}\" in study.json). {otherFix}".TrimEnd()
        );
    }
}

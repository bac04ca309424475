using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports;

/// <summary>Wording that several analyses share.</summary>
internal static class Phrases
{
    /// <summary>Follows the name of a site or series whose chains did not converge.</summary>
    public const string UnconvergedMark = " (unconverged)";

    /// <summary>The parts of the line under a report's title.</summary>
    public static string Subtitle(params string[] parts) => string.Join(" · ", parts);

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>The interval of a count, such as 1,020–1,180.</summary>
    public static string Interval(Estimate count) => $"{count.Lower:N0}–{count.Upper:N0}";

    /// <summary>How every verdict on a hold-out check begins.</summary>
    public static string CheckedOn(string period, bool wasRefitted)
    {
        var model = wasRefitted ? "model, fitted again without it," : "model";
        return $"Checked on {period}, which the {model} had not seen";
    }
}

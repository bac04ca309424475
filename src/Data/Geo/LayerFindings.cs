using RoadRisk.Data.Roles;

namespace RoadRisk.Data.Geo;

/// <summary>Records what a GIS file was taken for.</summary>
internal static class LayerFindings
{
    /// <param name="layer">As it was saved, before any change of coordinates.</param>
    /// <param name="fallback">The user's --crs.</param>
    public static void Record(ReadingLog? log, Layer layer, LayerRequest request, Crs? fallback)
    {
        if (log is null)
        {
            return;
        }

        var file = layer.Attributes.File;
        log.Add(new Finding(file, "format", layer.Format, "by the file's content"));
        if (layer.Choice is { } choice)
        {
            log.Add(OfLayer(file, choice, request));
        }

        var crs = layer.CrsOr(fallback);
        log.Add(new Finding(file, "coordinate system", crs?.Title, WhyCrs(layer, crs)));
    }

    private static Finding OfLayer(string file, LayerChoice choice, LayerRequest request)
    {
        var evidence = request.Name is null ? "the only one with suitable shapes" : "named by an option";
        var finding = new Finding(file, "layer", choice.Name, evidence)
        {
            RunnersUp = [.. choice.Others.Select(other => $"{other} ({request.AnswerFor(other).AsFlag()})")],
        };
        var isChoice = choice.Others.Length > 0 || request.Name is not null;
        return isChoice ? finding with { Answers = [request.AnswerFor(choice.Name)] } : finding;
    }

    private static string WhyCrs(Layer layer, Crs? crs)
    {
        if (crs is null)
        {
            return "the file does not say, or not so that it can be used";
        }

        if (crs == layer.Crs)
        {
            return "the file says so";
        }

        return crs == Crs.Wgs84 ? "its coordinates fit longitude and latitude" : "named by --crs";
    }
}

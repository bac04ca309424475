using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>Reads KML, and KMZ, which is KML in a zip. Each folder is a layer. Links are not followed.</summary>
internal static class KmlFile
{
    /// <summary>Names every folder of the wanted shapes, since one network is often filed by class of road.</summary>
    private const string EveryLayer = "all";

    /// <summary>More than a sample of one layer, so that later folders are seen too.</summary>
    private const int SampledPlacemarks = 10_000;

    /// <summary>What a KMZ holds. A zip with anything else may hold tables, and is no KMZ.</summary>
    private static readonly string[] ZippedExtensions =
    [
        ".kml",
        ".png",
        ".jpg",
        ".jpeg",
        ".gif",
        ".bmp",
        ".tif",
        ".svg",
        ".ico",
        ".xsl",
        ".dae",
    ];

    public static bool Is(byte[] bytes) => XmlFile.RootOf(bytes) == "kml";

    public static bool IsZipped(byte[] bytes)
    {
        var names = Archives.NamesIn(bytes);
        return names.Any(IsKml)
            && names.All(name => ZippedExtensions.Contains(Path.GetExtension(name).ToLowerInvariant()));
    }

    public static void Read(byte[] bytes, LayerBuilder layer)
    {
        var most = layer.Request.IsSample ? SampledPlacemarks : Limits.Features + 1;
        var placemarks = Documents(layer.File, bytes)
            .SelectMany(document => KmlPlacemarks.Read(document.Name, document.Bytes))
            .Take(most)
            .ToList();
        layer.CheckCount(placemarks.Count);

        var folders = placemarks.ToLookup(placemark => placemark.Folder);
        foreach (var placemark in ChooseFolders(folders, layer).SelectMany(folder => folders[folder]))
        {
            layer.Add(placemark.Shape, placemark.Attributes);
            if (layer.IsFull)
            {
                break;
            }
        }

        layer.SetCrs(() => Crs.Wgs84);
    }

    private static bool IsKml(string name) => name.EndsWith(".kml", StringComparison.OrdinalIgnoreCase);

    private static List<(string Name, byte[] Bytes)> Documents(string file, byte[] bytes) =>
        Archives.IsZip(bytes) ? Archives.Unzip(file, bytes).FindAll(member => IsKml(member.Name)) : [(file, bytes)];

    private static string[] ChooseFolders(ILookup<string, Placemark> folders, LayerBuilder layer)
    {
        var request = layer.Request;
        string[] all = [.. folders.Select(folder => folder.Key)];
        var suitable = Array.FindAll(all, name => Holds([.. folders[name]], request.Dimension));
        if (request.Name == EveryLayer && !folders.Contains(EveryLayer))
        {
            layer.Choice = new LayerChoice(EveryLayer, [.. all.Except(suitable)]);
            return suitable;
        }

        var otherFix = $"To read them together, give {request.AnswerFor(EveryLayer).AsFlag()}";
        layer.Choice = LayerChoice.Make(layer.File, request, all, suitable, $"{otherFix}.");
        return [layer.Choice.Name];
    }

    private static bool Holds(Placemark[] folder, Dimension dimension) =>
        Layer.AreMostly([.. folder.Select(placemark => placemark.Shape).OfType<Geometry>()], dimension);
}

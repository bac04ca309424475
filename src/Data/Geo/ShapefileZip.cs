using System.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

internal static class ShapefileZip
{
    public static bool Is(byte[] bytes) => Archives.NamesIn(bytes).Any(IsShapes);

    public static Crs? Read(byte[] bytes, Dimension dimension, string? encoding, LayerBuilder layer, ICollection<string> warnings)
    {
        var files = Archives.Unzip(layer.File, bytes).DistinctBy(file => file.Name.ToLowerInvariant()).ToDictionary(file => file.Name, file => file.Bytes, StringComparer.OrdinalIgnoreCase);

        // The header's shape type ends in 1 for points, 3 for lines and 5 for polygons.
        string[] all = [.. files.Keys.Where(IsShapes)];
        var suitable = Array.FindAll(all, name => all.Length == 1 || files[name].ElementAtOrDefault(32) % 10 == 1 + 2 * (int)dimension);
        var shapes = suitable is [var only] ? only : throw new InputException($"{layer.File} holds the shapefiles {Words.List(all)}. Zip the one that is meant on its own.");
        byte[]? Beside(string extension) => files.GetValueOrDefault(Path.ChangeExtension(shapes, extension));
        var attributes = Beside(".dbf") ?? throw new InputException($"{layer.File} has {shapes} but not its .dbf. Zip all of the shapefile's files together.");

        var codePage = Beside(".cpg") is { } cpg ? Encoding.ASCII.GetString(cpg).Trim().Replace("ANSI ", "") : null;
        var options = new ShapefileReaderOptions
        {
            Encoding = TextEncodings.Find(codePage is ['1', '2', ..] ? $"windows-{codePage}" : codePage) ?? TextEncodings.Guess(layer.File, attributes.AsSpan(BitConverter.ToUInt16(attributes, 8)), encoding, warnings),
            GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
        };
        using var reader = Shapefile.OpenRead(new MemoryStream(files[shapes]), new MemoryStream(attributes), options);
        foreach (var feature in reader)
        {
            layer.Add(feature.Geometry, feature.Attributes.GetNames().Select(name => (name, (object?)feature.Attributes[name])));
        }

        return Beside(".prj") is { } prj ? Crs.FromDefinition(Encoding.UTF8.GetString(prj).Trim('\uFEFF', ' ', '\r', '\n'), layer.File) : null;
    }

    private static bool IsShapes(string name) => name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase);
}

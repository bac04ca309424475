using System.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>
/// Reads a zipped shapefile: shapes in the .shp, attributes in the .dbf, and perhaps their encoding in a .cpg and the
/// coordinate system in a .prj.
/// </summary>
internal static class ShapefileZip
{
    /// <summary>Where the header of a .shp has the type of its shapes.</summary>
    private const int ShapeTypeOffset = 32;

    /// <summary>Where the header of a .dbf has its own length.</summary>
    private const int HeaderLengthOffset = 8;

    public static bool Is(byte[] bytes) => Archives.NamesIn(bytes).Any(ShapefileParts.IsShapes);

    public static void Read(byte[] bytes, LayerBuilder layer, ICollection<string> warnings)
    {
        var files = Archives
            .Unzip(layer.File, bytes)
            .DistinctBy(file => file.Name.ToLowerInvariant())
            .ToDictionary(file => file.Name, file => file.Bytes, StringComparer.OrdinalIgnoreCase);
        var stem = ChooseLayer(files, layer);
        byte[]? Part(string extension) => files.GetValueOrDefault(stem + extension);

        if (Part(".dbf") is not { } dbf)
        {
            throw new InputException(
                $"{layer.File}: the shapefile's attributes, {stem}.dbf, are missing. "
                    + "Keep all of its files together, in one folder or one zip."
            );
        }

        var declared = TextEncodings.Find(CodePageName(Part(".cpg")));
        var encoding = declared ?? TextEncodings.Guess(layer.File, Records(dbf), layer.Request.Encoding, warnings);
        ReadFeatures(files[$"{stem}.shp"], dbf, encoding, layer);

        if (Part(".prj") is { } prj)
        {
            var definition = Encoding.UTF8.GetString(prj).Trim('\uFEFF', ' ', '\r', '\n', '\0');
            layer.SetCrs(() => Crs.FromDefinition(definition, layer.File));
        }
    }

    /// <summary>Each shapefile is a layer, called by its path in the zip without the extension.</summary>
    private static string ChooseLayer(Dictionary<string, byte[]> files, LayerBuilder layer)
    {
        string[] all = [.. files.Keys.Where(ShapefileParts.IsShapes).Select(name => name[..name.LastIndexOf('.')])];
        var suitable = Array.FindAll(all, stem => Holds(files[$"{stem}.shp"], layer.Request.Dimension));
        layer.Choice = LayerChoice.Make(layer.File, layer.Request, all, suitable);
        return layer.Choice.Name;
    }

    /// <summary>The shape type ends in 1 for points, 3 for lines and 5 for polygons.</summary>
    private static bool Holds(byte[] shp, Dimension dimension)
    {
        var lastDigit = shp.ElementAtOrDefault(ShapeTypeOffset) % 10;
        return lastDigit == 1 + 2 * (int)dimension;
    }

    /// <summary>A .cpg may spell windows-1252 as "1252" or "ANSI 1252".</summary>
    private static string? CodePageName(byte[]? cpg)
    {
        if (cpg is null)
        {
            return null;
        }

        var name = Encoding.ASCII.GetString(cpg).Trim().Replace("ANSI ", "");
        return name.StartsWith("12", StringComparison.Ordinal) ? $"windows-{name}" : name;
    }

    /// <summary>The text of a .dbf, which follows its binary header.</summary>
    private static ReadOnlySpan<byte> Records(byte[] dbf)
    {
        var headerLength = BitConverter.ToUInt16(dbf, HeaderLengthOffset);
        return dbf.AsSpan(headerLength);
    }

    private static void ReadFeatures(byte[] shp, byte[] dbf, Encoding encoding, LayerBuilder layer)
    {
        ShapeRecords.Check(shp);
        var options = new ShapefileReaderOptions
        {
            Encoding = encoding,
            GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
        };
        using var reader = Shapefile.OpenRead(new MemoryStream(shp), new MemoryStream(dbf), options);
        foreach (var feature in reader.TakeWhile(_ => !layer.IsFull))
        {
            var attributes = feature.Attributes.GetNames().Select(name => (name, (object?)feature.Attributes[name]));
            layer.Add(feature.Geometry, attributes);
        }
    }
}

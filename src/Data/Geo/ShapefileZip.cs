using System.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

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

    public static bool Is(byte[] bytes) => Archives.NamesIn(bytes).Any(IsShapes);

    /// <summary>Returns the coordinate system, if there is a .prj.</summary>
    public static Crs? Read(
        byte[] bytes,
        Dimension dimension,
        string? encoding,
        LayerBuilder layer,
        ICollection<string> warnings
    )
    {
        var files = Archives
            .Unzip(layer.File, bytes)
            .DistinctBy(file => file.Name.ToLowerInvariant())
            .ToDictionary(file => file.Name, file => file.Bytes, StringComparer.OrdinalIgnoreCase);
        var shapesName = ChooseShapes(files, dimension, layer.File);
        byte[]? Beside(string extension) => files.GetValueOrDefault(Path.ChangeExtension(shapesName, extension));

        if (Beside(".dbf") is not { } dbf)
        {
            throw new InputException(
                $"{layer.File} has {shapesName} but not its .dbf. Zip all of the shapefile's files together."
            );
        }

        var declared = TextEncodings.Find(CodePageName(Beside(".cpg")));
        var dbfEncoding = declared ?? TextEncodings.Guess(layer.File, Records(dbf), encoding, warnings);
        ReadFeatures(files[shapesName], dbf, dbfEncoding, layer);

        if (Beside(".prj") is not { } prj)
        {
            return null;
        }

        var definition = Encoding.UTF8.GetString(prj).Trim('\uFEFF', ' ', '\r', '\n');
        return Crs.FromDefinition(definition, layer.File);
    }

    private static bool IsShapes(string name) => name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase);

    /// <summary>The name of the only .shp, or of the only one with shapes of the wanted dimension.</summary>
    private static string ChooseShapes(Dictionary<string, byte[]> files, Dimension dimension, string zipName)
    {
        var all = files.Keys.Where(IsShapes).ToArray();
        var suitable = all.Length == 1 ? all : Array.FindAll(all, name => Holds(files[name], dimension));
        if (suitable is [var only])
        {
            return only;
        }

        throw new InputException(
            $"{zipName} holds the shapefiles {Words.List(all)}. Zip the one that is meant on its own."
        );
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
        var options = new ShapefileReaderOptions
        {
            Encoding = encoding,
            GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
        };
        using var reader = Shapefile.OpenRead(new MemoryStream(shp), new MemoryStream(dbf), options);
        foreach (var feature in reader)
        {
            var attributes = feature.Attributes.GetNames().Select(name => (name, (object?)feature.Attributes[name]));
            layer.Add(feature.Geometry, attributes);
        }
    }
}

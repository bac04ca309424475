using System.IO.Compression;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>
/// The loose files of a shapefile. They are bundled into one zip under the name of the .shp, so that they travel, and
/// count towards a run's id, as one input.
/// </summary>
internal static class ShapefileParts
{
    private const string Shapes = ".shp";

    /// <summary>The files beside a .shp that are read, in their order in a bundle.</summary>
    private static readonly string[] Sidecars = [".dbf", ".prj", ".cpg"];

    /// <summary>Indexes and metadata, which make no difference to what is read.</summary>
    private static readonly string[] Unread =
    [
        ".shx",
        ".sbn",
        ".sbx",
        ".qix",
        ".fix",
        ".idx",
        ".ain",
        ".aih",
        ".cst",
        ".qpj",
        ".qmd",
        ".qml",
        ".shp.xml",
    ];

    /// <summary>Any fixed time will do, so that the same files always give the same bytes.</summary>
    private static readonly DateTimeOffset EntryTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static bool IsShapes(string name) => name.EndsWith(Shapes, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a file is a .shp that is not yet bundled.</summary>
    public static bool IsLoose(string name, byte[] bytes) => IsShapes(name) && !Archives.IsZip(bytes);

    /// <summary>Whether <paramref name="name"/> is one of the files that go with the .shp.</summary>
    public static bool BelongsTo(string shp, string name) =>
        IsShapes(shp) && Sidecars.Concat(Unread).Any(extension => IsBeside(shp, name, extension));

    /// <param name="neighbours">The names of the files around it, spelt with their folders as its own is.</param>
    /// <param name="read">Reads one of them.</param>
    public static async Task<byte[]> BundleAsync(
        string shp,
        byte[] shapes,
        IEnumerable<string> neighbours,
        Func<string, Task<byte[]>> read
    )
    {
        // Where letter case tells two shapefiles apart, each takes the files that are spelt as it is.
        var names = neighbours
            .OrderByDescending(name => name.StartsWith(shp[..^Shapes.Length], StringComparison.Ordinal))
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToArray();

        List<(string Extension, byte[] Bytes)> parts = [(Shapes, shapes)];
        foreach (var extension in Sidecars)
        {
            if (Array.Find(names, name => IsBeside(shp, name, extension)) is { } sidecar)
            {
                parts.Add((extension, await read(sidecar)));
            }
        }

        Limits.CheckFileSize($"{shp}, with its .dbf,", parts.Sum(part => part.Bytes.LongLength));
        return Zip(Path.GetFileNameWithoutExtension(shp), parts);
    }

    private static bool IsBeside(string shp, string name, string extension) =>
        name.Equals(shp[..^Shapes.Length] + extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>Not compressed, as the bytes would then depend on the version of the compressor.</summary>
    private static byte[] Zip(string stem, List<(string Extension, byte[] Bytes)> parts)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (extension, content) in parts)
            {
                var entry = zip.CreateEntry(stem + extension, CompressionLevel.NoCompression);
                entry.LastWriteTime = EntryTime;
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }
}

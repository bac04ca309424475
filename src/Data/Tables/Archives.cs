using System.IO.Compression;

namespace RoadRisk.Data.Tables;

/// <summary>Zip and gzip files. They are unpacked in memory, one level deep, and only up to the limits.</summary>
internal static class Archives
{
    public static bool IsZip(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    public static bool IsGzip(byte[] bytes) => bytes is [0x1F, 0x8B, ..];

    /// <summary>None if it is no zip file, or a damaged one.</summary>
    public static string[] NamesIn(byte[] bytes)
    {
        try
        {
            using var zip = IsZip(bytes) ? new ZipArchive(new MemoryStream(bytes)) : null;
            return [.. zip?.Entries.Where(IsContent).Select(entry => entry.FullName) ?? []];
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }

    public static List<(string Name, byte[] Bytes)> Unzip(string file, byte[] bytes) => Guarded(file, () =>
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        var entries = zip.Entries.Where(IsContent).OrderBy(entry => entry.FullName, StringComparer.Ordinal).ToList();
        return entries.Count > Limits.ArchiveFiles || entries.Sum(entry => (double)entry.Length) > Limits.UnzippedBytes
            ? throw new InputException($"{file} unpacks to more than the limit of {Limits.ArchiveFiles} files and {Limits.UnzippedBytes >> 30} GB. Split it.")
            : entries.ConvertAll(entry => (entry.FullName, ReadAll($"{file}/{entry.FullName}", entry.Open())));
    });

    public static byte[] Gunzip(string file, byte[] bytes) => Guarded(file, () =>
    {
        // A cut stream ends without complaint, so its length is checked against the one that gzip writes last.
        var unpacked = ReadAll($"{file}, unpacked,", new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress));
        return bytes.Length >= 18 && BitConverter.ToUInt32(bytes, bytes.Length - 4) <= unpacked.Length ? unpacked : throw new InvalidDataException("it is cut short");
    });

    private static bool IsContent(ZipArchiveEntry entry) => entry.Name is not ([] or ['.', ..]) && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);

    private static byte[] ReadAll(string file, Stream packed)
    {
        using var source = packed;
        var (bytes, buffer) = (new MemoryStream(), new byte[81920]);
        while (source.Read(buffer) is > 0 and var count)
        {
            Limits.CheckFileSize(file, bytes.Length + count);
            bytes.Write(buffer, 0, count);
        }

        return bytes.ToArray();
    }

    private static T Guarded<T>(string file, Func<T> unpack)
    {
        try
        {
            return unpack();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw new InputException($"{file} is a damaged or encrypted archive ({error.Message.TrimEnd('.')}). Unpack it yourself, or download it again.");
        }
    }
}

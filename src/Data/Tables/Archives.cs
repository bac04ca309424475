using System.IO.Compression;

namespace RoadRisk.Data.Tables;

/// <summary>Zip and gzip files. They are unpacked in memory, one level deep, and only up to the limits.</summary>
internal static class Archives
{
    /// <summary>A header of ten bytes, and a trailer of eight.</summary>
    private const int SmallestGzipBytes = 18;

    private const int BufferBytes = 80 * 1024;

    public static bool IsZip(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    public static bool IsGzip(byte[] bytes) => bytes is [0x1F, 0x8B, ..];

    /// <summary>None if it is no zip file, or a damaged one.</summary>
    public static string[] NamesIn(byte[] bytes)
    {
        if (!IsZip(bytes))
        {
            return [];
        }

        try
        {
            using var zip = new ZipArchive(new MemoryStream(bytes));
            return [.. zip.Entries.Where(IsContent).Select(entry => entry.FullName)];
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }

    public static List<(string Name, byte[] Bytes)> Unzip(string file, byte[] bytes) =>
        Guarded(file, () => ReadZip(file, bytes));

    public static byte[] Gunzip(string file, byte[] bytes) => Guarded(file, () => ReadGzip(file, bytes));

    private static List<(string Name, byte[] Bytes)> ReadZip(string file, byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        var entries = zip.Entries.Where(IsContent).OrderBy(entry => entry.FullName, StringComparer.Ordinal).ToList();
        if (entries.Count > Limits.ArchiveFiles || entries.Sum(entry => (double)entry.Length) > Limits.UnzippedBytes)
        {
            throw new InputException(
                $"{file} unpacks to more than the limit of {Limits.ArchiveFiles} files "
                    + $"and {Limits.UnzippedGigabytes} GB. Split it."
            );
        }

        return entries.ConvertAll(entry => (entry.FullName, ReadAll($"{file}/{entry.FullName}", entry.Open())));
    }

    private static byte[] ReadGzip(string file, byte[] bytes)
    {
        var packed = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        var unpacked = ReadAll($"{file}, unpacked,", packed);

        // A cut stream ends without complaint, so its length is checked against the one that gzip writes last.
        if (bytes.Length < SmallestGzipBytes || DeclaredLength(bytes) > unpacked.Length)
        {
            throw new InvalidDataException("it is cut short");
        }

        return unpacked;
    }

    private static uint DeclaredLength(byte[] gzip) => BitConverter.ToUInt32(gzip, gzip.Length - sizeof(uint));

    /// <summary>Not a folder, a hidden file, or the metadata that macOS adds.</summary>
    private static bool IsContent(ZipArchiveEntry entry)
    {
        var isFolder = entry.Name.Length == 0;
        var isHidden = entry.Name.StartsWith('.');
        return !isFolder && !isHidden && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);
    }

    /// <summary>Checks the size as it goes, since an archive may understate it.</summary>
    private static byte[] ReadAll(string file, Stream packed)
    {
        using var source = packed;
        var bytes = new MemoryStream();
        var buffer = new byte[BufferBytes];
        while (true)
        {
            var count = source.Read(buffer);
            if (count == 0)
            {
                return bytes.ToArray();
            }

            Limits.CheckFileSize(file, bytes.Length + count);
            bytes.Write(buffer, 0, count);
        }
    }

    private static T Guarded<T>(string file, Func<T> unpack)
    {
        try
        {
            return unpack();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            var cause = error.Message.TrimEnd('.');
            throw new InputException(
                $"{file} is a damaged or encrypted archive ({cause}). Unpack it yourself, or download it again."
            );
        }
    }
}

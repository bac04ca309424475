using System.Text;
using System.Text.Unicode;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

internal static class TextEncodings
{
    /// <summary>By the byte-order mark, then the user's choice, then the bytes themselves.</summary>
    public static Encoding Detect(string file, ReadOnlySpan<byte> bytes, string? chosen, ICollection<string> warnings)
    {
        foreach (var marked in (Encoding[])[Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode])
        {
            if (bytes.StartsWith(marked.Preamble))
            {
                return marked;
            }
        }

        if (chosen is not null && !bytes.StartsWith(Encoding.UTF8.Preamble))
        {
            return Named(chosen);
        }

        // In UTF-16, every digit and separator has a zero byte on the same side.
        var start = bytes[..Math.Min(bytes.Length, 4096)];
        int even = 0, odd = 0;
        for (var i = 0; i + 1 < start.Length; i += 2)
        {
            (even, odd) = (even + (start[i] == 0 ? 1 : 0), odd + (start[i + 1] == 0 ? 1 : 0));
        }

        if (Math.Max(even, odd) > start.Length / 8 && Math.Min(even, odd) <= start.Length / 64)
        {
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        if (even + odd > 0)
        {
            throw new InputException($"{file} is neither text nor an xlsx workbook. Save it as CSV or xlsx.");
        }

        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        Utf8.ToUtf16(bytes, new char[bytes.Length], out var valid, out _, replaceInvalidSequences: false);
        warnings.Add($"{file} is not UTF-8 (from row {bytes[..valid].Count((byte)'\n') + 1}), so it was read as Western European (windows-1252). If names look wrong, give --encoding, such as windows-1250 or shift_jis.");
        return Named("windows-1252");
    }

    /// <summary>Null if there is none of that name.</summary>
    public static Encoding? Find(string? name)
    {
        try
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            return name is null ? null : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static Encoding Named(string name) =>
        Find(name) ?? throw new InputException($"--encoding {Words.Quote(name)} is not known. Use a name such as utf-8, windows-1252, iso-8859-2 or shift_jis.");
}

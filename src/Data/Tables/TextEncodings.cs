using System.Buffers;
using System.Text;
using System.Text.Unicode;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

internal static class TextEncodings
{
    private const string Western = "windows-1252";

    /// <summary>The text as UTF-8, going by its byte-order mark, then by bytes that can only be UTF-8, then by the user's choice.</summary>
    public static byte[] ToUtf8(string file, byte[] bytes, string? chosen, ICollection<string> warnings)
    {
        var (named, isValid) = (chosen is null ? null : Named(chosen), Utf8.IsValid(bytes));
        Encoding[] marked = [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];
        var isUtf8 = bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) || (isValid && !Ascii.IsValid(bytes)) || named is UTF8Encoding;
        var start = bytes.AsSpan(0, Math.Min(bytes.Length, 4096));
        if ((Array.Find(marked, encoding => bytes.AsSpan().StartsWith(encoding.Preamble)) ?? UnmarkedUtf16(start) ?? (isUtf8 ? null : named)) is { } known)
        {
            return Encoding.Convert(known, Encoding.UTF8, bytes);
        }

        if (!HasZerosOnlyAsPadding(start))
        {
            throw new InputException($"{file} is neither text nor an xlsx workbook. Save it as CSV or xlsx.");
        }

        if (isValid)
        {
            return bytes;
        }

        var (mended, firstStray, hasUtf8, isMixed) = Mend(bytes);
        var where = $" (from row {bytes.AsSpan(0, firstStray).Count((byte)'\n') + 1})";
        if (!isMixed && !isUtf8)
        {
            // Where nothing passed for UTF-8, mending has already read it all as Western.
            var western = AssumeWestern(file, where, warnings);
            return hasUtf8 ? Encoding.Convert(western, Encoding.UTF8, bytes) : mended;
        }

        warnings.Add($"{file} is UTF-8 in part. The rest{where} was read as Western European ({Western}). If names look wrong, save it again as UTF-8.");
        return mended;
    }

    /// <summary>For text within a binary file that does not name its encoding.</summary>
    public static Encoding Guess(string file, ReadOnlySpan<byte> text, string? chosen, ICollection<string> warnings) =>
        Utf8.IsValid(text) ? Encoding.UTF8 : chosen is null ? AssumeWestern(file, "", warnings) : Named(chosen);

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

    private static Encoding AssumeWestern(string file, string where, ICollection<string> warnings)
    {
        warnings.Add($"{file} is not UTF-8{where}, so it was read as Western European ({Western}). If names look wrong, give --encoding, such as windows-1250 or shift_jis.");
        return Named(Western);
    }

    /// <summary>In UTF-16, every digit and separator has a zero byte on the same side.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> start)
    {
        int even = 0, odd = 0;
        for (var i = 0; i + 1 < start.Length; i += 2)
        {
            (even, odd) = (even + (start[i] == 0 ? 1 : 0), odd + (start[i + 1] == 0 ? 1 : 0));
        }

        return Math.Max(even, odd) <= start.Length / 8 || Math.Min(even, odd) > start.Length / 64 ? null : odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>Fixed-width exports leave zero bytes at the ends of cells. Anywhere else they mark a binary file.</summary>
    private static bool HasZerosOnlyAsPadding(ReadOnlySpan<byte> start)
    {
        for (var i = 0; i + 1 < start.Length; i++)
        {
            if (start[i] == 0 && !"\0,;\t|\"\r\n"u8.Contains(start[i + 1]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Keeps what is UTF-8 and reads every other byte as Western European, as a file joined from several exports needs. Other code
    /// pages pass for UTF-8 here and there, so a file counts as mixed only where most of it does, or it has accented Latin letters.
    /// </summary>
    private static (byte[] Mended, int FirstStray, bool HasUtf8, bool IsMixed) Mend(ReadOnlySpan<byte> bytes)
    {
        var western = Named(Western);
        byte[][] strays = [.. Enumerable.Range(0, 256).Select(code => Encoding.Convert(western, Encoding.UTF8, [(byte)code]))];
        var (mended, firstStray, letters, latin, stray) = (new MemoryStream(bytes.Length + bytes.Length / 32), -1, 0, 0, 0);
        var rest = bytes;
        while (rest.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var next)
        {
            var isLetter = Rune.DecodeFromUtf8(rest[next..], out var letter, out var length) == OperationStatus.Done;
            mended.Write(rest[..next]);
            mended.Write(isLetter ? rest.Slice(next, length) : strays[rest[next]]);
            firstStray = isLetter || firstStray >= 0 ? firstStray : bytes.Length - rest.Length + next;
            (letters, latin, stray) = isLetter ? (letters + 1, latin + (letter.Value is >= 'À' and <= 'ÿ' ? 1 : 0), stray) : (letters, latin, stray + 1);
            rest = rest[(next + (isLetter ? length : 1))..];
        }

        mended.Write(rest);
        return (mended.ToArray(), firstStray, letters > 0, letters > stray || 2 * latin > letters);
    }
}

using System.Text;
using System.Text.Unicode;
using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>Works out how a file's text is encoded.</summary>
internal static class TextEncodings
{
    /// <summary>What a conversion leaves in place of a letter that it could not read.</summary>
    public const char LostLetter = '\uFFFD';

    private const string Role = "encoding";
    private const string Western = "windows-1252";

    /// <summary>How much of a file's start is searched for zero bytes.</summary>
    private const int SampleBytes = 4096;

    // In UTF-16, every digit and separator has a zero byte on the same side. So text passes for it if its zeros on one
    // side are more than one byte in eight, and those on the other are next to none.
    private const int BytesPerUsualZero = 8;
    private const int BytesPerStrayZero = 64;

    /// <summary>UTF-32 comes first, since its mark starts with that of UTF-16.</summary>
    private static readonly Encoding[] WideEncodings =
    [
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <summary>
    /// The text as UTF-8, going by its byte-order mark, then by bytes that can only be UTF-8, then by the user's
    /// choice.
    /// </summary>
    public static byte[] ToUtf8(
        string file,
        byte[] bytes,
        string? chosen,
        ICollection<string> warnings,
        ReadingLog? log = null
    )
    {
        var named = chosen is null ? null : Named(chosen);
        var start = bytes.AsSpan(0, Math.Min(bytes.Length, SampleBytes));
        var wide = Array.Find(WideEncodings, encoding => HasMarkOf(encoding, bytes)) ?? UnmarkedUtf16(start);
        if (wide is not null)
        {
            log?.Add(new Finding(file, Role, wide.WebName, "its first bytes say so"));
            return Encoding.Convert(wide, Encoding.UTF8, bytes);
        }

        var isValid = Utf8.IsValid(bytes);
        var canOnlyBeUtf8 = isValid && !Ascii.IsValid(bytes);
        var isUtf8 = HasMarkOf(Encoding.UTF8, bytes) || canOnlyBeUtf8 || named is UTF8Encoding;
        if (named is not null && !isUtf8)
        {
            log?.Add(CodePageFinding(file, named, "named by an option"));
            return Encoding.Convert(named, Encoding.UTF8, bytes);
        }

        if (!HasZerosOnlyAsPadding(start))
        {
            throw new InputException($"{file} is neither text nor an xlsx workbook. Save it as CSV or xlsx.");
        }

        log?.Add(
            new Finding(file, Role, "utf-8", isValid ? "all of it is valid" : $"in part, and the rest is {Western}")
        );
        return isValid ? bytes : FromCodePageOrMixed(file, bytes, isMeantAsUtf8: isUtf8, warnings, log);
    }

    /// <summary>For text within a binary file that does not name its encoding.</summary>
    public static Encoding Guess(string file, ReadOnlySpan<byte> text, string? chosen, ICollection<string> warnings)
    {
        if (Utf8.IsValid(text))
        {
            return Encoding.UTF8;
        }

        return chosen is null ? GuessCodePage(file, text, where: "", warnings) : Named(chosen);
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
        Find(name)
        ?? throw new InputException(
            $"--encoding {Words.Quote(name)} is not known. "
                + "Use a name such as utf-8, windows-1252, iso-8859-2 or shift_jis."
        );

    private static bool HasMarkOf(Encoding encoding, byte[] bytes) => bytes.AsSpan().StartsWith(encoding.Preamble);

    private static byte[] FromCodePageOrMixed(
        string file,
        byte[] bytes,
        bool isMeantAsUtf8,
        ICollection<string> warnings,
        ReadingLog? log
    )
    {
        var mended = MendedText.Of(bytes, Named(Western));
        var firstStrayRow = bytes.AsSpan(0, mended.FirstStray).Count((byte)'\n') + 1;
        var where = $" (from row {firstStrayRow})";
        if (mended.IsMixed || isMeantAsUtf8)
        {
            warnings.Add(
                $"{file} is UTF-8 in part. The rest{where} was read as Western European ({Western}). "
                    + "If names look wrong, save it again as UTF-8."
            );
            return mended.Bytes;
        }

        var codePage = GuessCodePage(file, bytes, where, warnings);
        var finding = CodePageFinding(file, codePage, "it is not UTF-8, and its letters make words this way");
        log?.Add(finding with { Doubt = "Check that names with accents look right." });

        // Where nothing passed for UTF-8, mending has already read it all as Western.
        var isMended = !mended.HasUtf8 && codePage.WebName == Western;
        return isMended ? mended.Bytes : Encoding.Convert(codePage, Encoding.UTF8, bytes);
    }

    private static Finding CodePageFinding(string file, Encoding codePage, string evidence) =>
        new(file, Role, codePage.WebName, evidence) { Answers = [new Answer(Role, codePage.WebName)] };

    private static Encoding GuessCodePage(
        string file,
        ReadOnlySpan<byte> text,
        string where,
        ICollection<string> warnings
    )
    {
        if (CodePages.Detect(text, Named(Western)) is { } detected)
        {
            warnings.Add(
                $"{file} is not UTF-8{where}, and was read as {detected.WebName}, which its letters fit. "
                    + $"If names look wrong, give --encoding, such as {Western}."
            );
            return detected;
        }

        warnings.Add(
            $"{file} is not UTF-8{where}, so it was read as Western European ({Western}). "
                + "If names look wrong, give --encoding, such as windows-1250 or shift_jis."
        );
        return Named(Western);
    }

    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> start)
    {
        var evenZeros = 0;
        var oddZeros = 0;
        for (var i = 0; i + 1 < start.Length; i += 2)
        {
            if (start[i] == 0)
            {
                evenZeros++;
            }

            if (start[i + 1] == 0)
            {
                oddZeros++;
            }
        }

        var hasManyOnOneSide = Math.Max(evenZeros, oddZeros) > start.Length / BytesPerUsualZero;
        var hasFewOnTheOther = Math.Min(evenZeros, oddZeros) <= start.Length / BytesPerStrayZero;
        if (!hasManyOnOneSide || !hasFewOnTheOther)
        {
            return null;
        }

        return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>
    /// Fixed-width exports leave zero bytes at the ends of cells. Anywhere else they mark a binary file.
    /// </summary>
    private static bool HasZerosOnlyAsPadding(ReadOnlySpan<byte> start)
    {
        var mayFollowPadding = "\0,;\t|\"\r\n"u8;
        for (var i = 0; i + 1 < start.Length; i++)
        {
            if (start[i] == 0 && !mayFollowPadding.Contains(start[i + 1]))
            {
                return false;
            }
        }

        return true;
    }
}

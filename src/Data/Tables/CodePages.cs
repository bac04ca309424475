using System.Text;
using UtfUnknown;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Tells which legacy code page a text is in. A table's names are too few for a detector to be trusted alone, so it is
/// asked only where the Western reading is garbled, and its answer must not be.
/// </summary>
internal static class CodePages
{
    /// <summary>How many of the words that go beyond ASCII are judged.</summary>
    private const int SampleWords = 2000;

    private const int LongestWord = 200;
    private const byte LastAscii = 127;

    /// <summary>A reading is garbled if more than this share of those words are.</summary>
    private const double GarbledShare = 0.2;

    /// <summary>
    /// Latin scripts hardly ever have this many accented letters in a row. Others, misread, always do.
    /// </summary>
    private const int GarbledRun = 4;

    private const char LastLatinLetter = '\u024F';

    /// <summary>The signs beyond ASCII that may well touch a letter.</summary>
    private const string UsualSigns = "’‘–—·´°…«»\u00A0\u00AD";

    /// <summary>
    /// Central European and DOS, which differ from the Western page in too few letters for the detector.
    /// </summary>
    private static readonly string[] NearWestern = ["windows-1250", "ibm850"];

    /// <summary>Null unless the text is clearly not in the <paramref name="western"/> code page.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> text, Encoding western)
    {
        var sample = Sample(text);
        if (!IsGarbled(western.GetString(sample)))
        {
            return null;
        }

        string?[] names = [.. NearWestern, CharsetDetector.DetectFromBytes(sample).Detected?.EncodingName];
        var encodings = names.Select(TextEncodings.Find).OfType<Encoding>();
        return encodings.FirstOrDefault(encoding => !IsGarbled(encoding.GetString(sample)));
    }

    private static byte[] Sample(ReadOnlySpan<byte> text)
    {
        var breaks = " ,;\t\r\n\"\0"u8;
        var words = new SortedSet<string>(StringComparer.Ordinal);
        for (var i = 0; i < SampleWords; i++)
        {
            var position = text.IndexOfAnyExceptInRange((byte)0, LastAscii);
            if (position < 0)
            {
                break;
            }

            text = text[(text[..position].LastIndexOfAny(breaks) + 1)..];
            var end = text.IndexOfAny(breaks);
            var length = end < 0 ? text.Length : end;
            words.Add(Encoding.Latin1.GetString(text[..Math.Min(length, LongestWord)]));
            text = text[length..];
        }

        return Encoding.Latin1.GetBytes(string.Join(' ', words));
    }

    private static bool IsGarbled(string sample)
    {
        var words = sample.Split(' ');
        return words.Count(IsGarbledWord) > GarbledShare * words.Length;
    }

    private static bool IsGarbledWord(string word)
    {
        var run = 0;
        for (var i = 0; i < word.Length; i++)
        {
            var isAccented = word[i] is > (char)LastAscii and <= LastLatinLetter;
            run = isAccented ? run + 1 : 0;
            if (run >= GarbledRun || IsOutOfPlace(word, i))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>As a sign inside a word is, such as the ³ of Wroc³aw.</summary>
    private static bool IsOutOfPlace(string word, int index)
    {
        var sign = word[index];
        if (char.IsAscii(sign) || char.IsLetter(sign) || UsualSigns.Contains(sign))
        {
            return false;
        }

        var before = index > 0 ? word[index - 1] : ' ';
        var after = index + 1 < word.Length ? word[index + 1] : ' ';
        var isUnreadable = char.IsControl(sign) || sign == TextEncodings.LostLetter;
        var isWithinWord = char.IsLetter(before) && char.IsLetter(after);
        var isInitial = char.IsSymbol(sign) && char.IsLower(after);
        return isUnreadable || isWithinWord || isInitial;
    }
}

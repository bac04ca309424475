using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>The signs that publishers put after a period to point to a footnote, or to call it provisional.</summary>
internal static partial class Marks
{
    /// <summary>A longer text is no period.</summary>
    private const int LongestMarked = 200;

    private const string Symbols = "[*†‡§#¹²³⁰⁴-⁹⁽⁾ᵃᵇᵖʳ]+";
    private const string Status =
        @"(provis\p{L}*|provvisori\p{L}?|prov|prelim\p{L}*|prélim\p{L}*|prel|revis[ei]\p{L}*|révis\p{L}*|rev"
        + @"|vorläufig\p{L}*|vorl|voorlopig\p{L}*|foreløbig\p{L}*|foreløpig\p{L}*|unvalidated|unverified|final)\.?";
    private const string Note = "((foot)?not[ea]s? ?)?[0-9]{1,2}([, ]+(note )?[0-9]{1,2})*";
    private const string Bracketed = $@"[(\[] ?({Symbols}|{Status}( data| figures)?|{Note}|[a-z]) ?[)\]]";
    private const string Bare = $@"(?<!\p{{L}}){Status}|(?<=[0-9]{{2}} ?)[pr]|(?<= )[0-9a-z]\)";

    /// <summary>"2012" for "2012*", "2012p", "2012 [note 3]" and "2012 (provisional)".</summary>
    public static string Strip(string text)
    {
        if (text.Length is 0 or > LongestMarked || char.IsAsciiDigit(text[^1]))
        {
            return text;
        }

        var rest = text;
        while (LastMark().Match(rest) is { Success: true, Index: > 0 } mark)
        {
            rest = rest[..mark.Index].TrimEnd(' ', '_', '-', ',');
        }

        return rest;
    }

    /// <summary>The same column if none of its periods is marked.</summary>
    public static Column StripPeriods(Column column)
    {
        var texts = Array.ConvertAll(column.Values, StripPeriod);
        return texts.SequenceEqual(column.Values) ? column : column.Respelt(texts);
    }

    private static string StripPeriod(string text)
    {
        var bare = text.Contains(':') ? text : Strip(text);
        var isPeriod =
            bare != text
            && (TimeSpelling.Of(bare).IsTime || YearSpelling.Of(bare) is not null || MonthNames.Of(bare) is not null);
        return isPeriod ? bare : text;
    }

    [GeneratedRegex($"({Bracketed}|{Symbols}|{Bare})$", RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex LastMark();
}

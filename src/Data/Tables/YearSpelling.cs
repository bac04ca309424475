using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>Finds the year in a cell or in a column's name.</summary>
internal static partial class YearSpelling
{
    // A number outside these is not taken for a year. The pattern below has the same range.
    public const int First = 1900;
    public const int Last = 2199;

    /// <summary>A longer text is not searched.</summary>
    private const int LongestName = 200;

    /// <summary>A year of two digits lies between 1960 and 2059.</summary>
    private const int FirstShortYearOf1900s = 60;

    // The parts of the pattern.
    private const string NoDigitBefore = "(?<![0-9])";
    private const string FourDigitYear = "(?<year>(19|2[01])[0-9]{2})";
    private const string ZeroDecimal = @"\.0$";
    private const string RangeEnd =
        "([-/–](?<end>[0-9]{4}|[0-9]{2})|( ?[-/–_] ?| (to|bis|à|a|al|tot) )(?<end>[0-9]{4}))";
    private const string NoDigitAfter = "(?![0-9])";

    /// <summary>
    /// The one four-digit year in a cell: 2019, 2019.0, 2,019, FY2019, or a date in any order.
    /// A financial year, 2019/20, 19/20 or 2019 to 2020, counts as the year in which it starts.
    /// </summary>
    public static int? Of(string text)
    {
        var number = NumberSpelling.Of(text);
        if (number.IsNumber)
        {
            return AsYear(number.WithPoint) ?? AsYear(number.WithComma);
        }

        return Split(text)?.Year;
    }

    /// <summary>
    /// The year in a header such as y_2019 or "Crashes (2019)", and the rest of the name. Null if it names none, or a
    /// range.
    /// </summary>
    public static (int Year, string Stem)? Split(string name)
    {
        if (name.Length > LongestName)
        {
            return null;
        }

        if (Year().Matches(name) is not [var match])
        {
            return SplitShort(name);
        }

        var year = int.Parse(match.Groups["year"].ValueSpan, CultureInfo.InvariantCulture);
        if (IsRange(name, match, year))
        {
            return null;
        }

        var rest = name.Remove(match.Index, match.Length);
        var stem = rest.Replace("()", "").Replace("[]", "").Trim(' ', '_', '-', '.', ':');
        return (year, stem);
    }

    /// <summary>Whether the text of a year names the next one too.</summary>
    public static bool IsFinancial(string text) =>
        Year().Match(text).Groups["end"].Success || SplitShort(text) is not null;

    /// <summary>Two digits are a year only in a financial one, such as 08/09.</summary>
    private static (int Year, string Stem)? SplitShort(string name)
    {
        var match = ShortFinancialYear().Match(name);
        if (!match.Success)
        {
            return null;
        }

        var start = int.Parse(match.Groups["start"].ValueSpan, CultureInfo.InvariantCulture);
        var end = int.Parse(match.Groups["end"].ValueSpan, CultureInfo.InvariantCulture);
        var century = start < FirstShortYearOf1900s ? 2000 : 1900;
        return end == (start + 1) % 100 ? (century + start, match.Groups["rest"].Value.Trim()) : null;
    }

    [GeneratedRegex(
        "^(FY ?)?(?<start>[0-9]{2})[-/–](?<end>[0-9]{2})(?<rest>[ *][^0-9]*)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex ShortFinancialYear();

    private static int? AsYear(double value) =>
        value is >= First and <= Last && double.IsInteger(value) ? (int)value : null;

    /// <summary>As 2015-2019 is, and the financial year 2019/20 and the date 2019-03-01 are not.</summary>
    private static bool IsRange(string name, Match match, int year)
    {
        var end = match.Groups["end"];
        if (!end.Success)
        {
            return false;
        }

        var endYear = int.Parse(end.ValueSpan, CultureInfo.InvariantCulture);
        var isFinancialYear = endYear % 100 == (year + 1) % 100;

        var following = name.AsSpan(match.Index + match.Length);
        var isDate = end.Length == 2 && following is ['-' or '/', >= '0' and <= '9', ..];
        return !isFinancialYear && !isDate;
    }

    [GeneratedRegex(
        $"{NoDigitBefore}{FourDigitYear}({ZeroDecimal}|{RangeEnd})?{NoDigitAfter}",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Year();
}

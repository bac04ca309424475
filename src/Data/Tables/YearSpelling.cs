using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

internal static partial class YearSpelling
{
    /// <summary>
    /// The one four-digit year in a cell: 2019, 2019.0, 2,019, FY2019, or a date in any order.
    /// A financial year, 2019/20 or 2019-2020, counts as the year in which it starts.
    /// </summary>
    public static int? Of(string text)
    {
        var number = NumberSpelling.Of(text);
        foreach (var value in (ReadOnlySpan<double>)[number.WithPoint, number.WithComma])
        {
            if (value is >= 1900 and < 2200 && double.IsInteger(value))
            {
                return (int)value;
            }
        }

        return !number.IsNumber && Split(text) is var (year, _) ? year : null;
    }

    /// <summary>The year in a header such as y_2019 or "Crashes (2019)", and the rest of the name. Null if it names none, or a range.</summary>
    public static (int Year, string Stem)? Split(string name)
    {
        if (name.Length > 200 || Year().Matches(name) is not [var match])
        {
            return null;
        }

        var (year, end) = (int.Parse(match.Groups["year"].ValueSpan, CultureInfo.InvariantCulture), match.Groups["end"]);
        var isFinancial = !end.Success || int.Parse(end.ValueSpan, CultureInfo.InvariantCulture) % 100 == (year + 1) % 100;
        var isDate = end.Length == 2 && name.AsSpan(match.Index + match.Length) is ['-' or '/', >= '0' and <= '9', ..];
        return isFinancial || isDate ? (year, name.Remove(match.Index, match.Length).Replace("()", "").Replace("[]", "").Trim(' ', '_', '-', '.', ':')) : null;
    }

    [GeneratedRegex(@"(?<![0-9])(?<year>(19|2[01])[0-9]{2})(\.0$|[-/–](?<end>[0-9]{4}|[0-9]{2}))?(?![0-9])", RegexOptions.ExplicitCapture)]
    private static partial Regex Year();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>Reads a day or a month that has no time of day, for <see cref="TimeSpelling"/>.</summary>
internal static partial class DateSpelling
{
    /// <summary>A year of two digits lies between 1960 and 2059.</summary>
    private const int FirstShortYearOf1900s = 60;

    /// <summary>Words that say nothing about the date, as in 2019M03, 1st of March and marzo de 2019.</summary>
    private static readonly string[] Fillers =
    [
        "m",
        "st",
        "nd",
        "rd",
        "th",
        "de",
        "of",
        "x",
        "del",
        "er",
        "feira",
        "年",
        "月",
        "日",
    ];

    public static TimeSpelling Of(string text)
    {
        var parts = Parts(text);
        var words = Array.FindAll(parts, part => !IsNumber(part));
        var numbers = Array.FindAll(parts, IsNumber);
        return words switch
        {
            [] => FromNumbers(numbers, hasPoints: text.Contains('.')),
            [var monthName] => FromMonthName(monthName, numbers),
            _ => TimeSpelling.None,
        };
    }

    public static int FullYear(string digits)
    {
        var year = Number(digits);
        if (digits.Length == 4)
        {
            return year;
        }

        return year < FirstShortYearOf1900s ? 2000 + year : 1900 + year;
    }

    /// <summary>The words and numbers that make the date.</summary>
    private static string[] Parts(string text)
    {
        var tokens = WordOrNumber().Matches(text).Select(token => token.Value);
        var parts = tokens.Where(token => !IsFiller(token) && !IsWeekday(token)).ToArray();
        if (parts is not [var only] || !IsNumber(only))
        {
            return parts;
        }

        // 201903, 20190301 and 01032019 have nothing between their parts. No month is a century's 19 or 20.
        return only.Length switch
        {
            6 => [only[..4], only[4..]],
            7 or 8 when only[^4..^2] is "19" or "20" => [only[..^6], only[^6..^4], only[^4..]],
            8 => [only[..4], only[4..6], only[6..]],
            _ => parts,
        };
    }

    private static TimeSpelling FromMonthName(string name, string[] numbers)
    {
        var month = MonthNames.Of(name)?.ToString(CultureInfo.InvariantCulture) ?? "";
        return numbers switch
        {
            [var year] => Month(year, month),
            [{ Length: 4 } year, var day] => Day(year, month, day),
            [var day, var year] => Day(year, month, day),
            _ => TimeSpelling.None,
        };
    }

    private static TimeSpelling FromNumbers(string[] numbers, bool hasPoints) =>
        numbers switch
        {
            [{ Length: 4 } year, var month] => Month(year, month),
            [var month, { Length: 4 } year] => Month(year, month),
            [{ Length: 4 } year, var month, var day] => Day(year, month, day),
            [var first, var second, var year] => InEitherOrder(first, second, year, hasPoints),
            _ => TimeSpelling.None,
        };

    private static TimeSpelling InEitherOrder(string first, string second, string year, bool hasPoints)
    {
        var dayFirst = DateOf(year, month: second, day: first);

        // Nobody who puts the month first writes points between the numbers, unless the day shows that they did.
        if (hasPoints && dayFirst is not null)
        {
            return TimeSpelling.Unambiguous(dayFirst, hasDay: true);
        }

        var monthFirst = DateOf(year, month: first, day: second);
        return new TimeSpelling(dayFirst, monthFirst, HasDay: true);
    }

    private static TimeSpelling Month(string year, string month) =>
        TimeSpelling.Unambiguous(DateOf(year, month, day: "1"), hasDay: false);

    private static TimeSpelling Day(string year, string month, string day) =>
        TimeSpelling.Unambiguous(DateOf(year, month, day), hasDay: true);

    /// <summary>Null if the calendar has no such day.</summary>
    private static DateTime? DateOf(string year, string month, string day)
    {
        if (year.Length is not (2 or 4) || month.Length is not (1 or 2) || day.Length > 2)
        {
            return null;
        }

        var fullYear = FullYear(year);
        var monthOfYear = Number(month);
        if (fullYear is < YearSpelling.First or > YearSpelling.Last || monthOfYear is < 1 or > 12)
        {
            return null;
        }

        var dayOfMonth = Number(day);
        var isInMonth = dayOfMonth >= 1 && dayOfMonth <= DateTime.DaysInMonth(fullYear, monthOfYear);
        return isInMonth ? new DateTime(fullYear, monthOfYear, dayOfMonth) : null;
    }

    private static int Number(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static bool IsNumber(string token) => char.IsAsciiDigit(token[0]);

    private static bool IsFiller(string token) => Fillers.Contains(token.ToLowerInvariant());

    /// <summary>"Mar" is March, though it also starts the Spanish for Tuesday.</summary>
    private static bool IsWeekday(string token) =>
        !IsNumber(token) && WeekdayNames.Of(token) is not null && MonthNames.Of(token) is null;

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex WordOrNumber();
}

using PublicHoliday;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>National public holidays, by two-letter country code.</summary>
internal static class HolidayCalendars
{
    /// <summary>The library has this as well as PL.</summary>
    private const string SecondCodeForPoland = "PO";

    public static string[] Countries { get; } =
        Enum.GetNames<PublicHolidayCountryCode>()
            .Select(code => code.ToUpperInvariant())
            .Where(code => code != SecondCodeForPoland)
            .Order(StringComparer.Ordinal)
            .ToArray();

    /// <summary>The user's country as one of <see cref="Countries"/>.</summary>
    public static string Check(string country)
    {
        var code = country.Trim().ToUpperInvariant();
        if (code == "UK")
        {
            code = "GB";
        }

        if (!Countries.Contains(code))
        {
            throw new InputException(
                $"--country cannot be {Words.Quote(country)}. "
                    + $"It must be none, or one of {Words.List(Countries, atMost: 60)}. "
                    + "For other holidays, add a column of 0 and 1 to the table."
            );
        }

        return code;
    }

    /// <summary>The holidays of every year that the days touch, as days since <paramref name="first"/>.</summary>
    public static Holidays Of(string country, DateOnly first, int days)
    {
        var code = Enum.Parse<PublicHolidayCountryCode>(country, ignoreCase: true);
        var calendar = PublicHolidayFactory.GetPublicHolidayForCountry(code);
        var lastYear = first.AddDays(days).Year;

        var holidays = new List<(string Name, int Day)>();
        for (var year = first.Year; year <= lastYear; year++)
        {
            foreach (var (date, names) in HolidaysIn(calendar, year))
            {
                var day = DateOnly.FromDateTime(date).DayNumber - first.DayNumber;
                holidays.Add((names.FirstOrDefault("holiday"), day));
            }
        }

        var daysByName = holidays
            .GroupBy(holiday => holiday.Name, holiday => holiday.Day)
            .ToDictionary(group => group.Key, group => group.ToArray());
        return new Holidays(country, daysByName);
    }

    /// <summary>None in a year that a lunar calendar has no table for.</summary>
    private static IEnumerable<KeyValuePair<DateTime, string[]>> HolidaysIn(IPublicHolidays calendar, int year)
    {
        try
        {
            return calendar.PublicHolidayNames(year);
        }
        catch (ArgumentOutOfRangeException)
        {
            return [];
        }
    }
}

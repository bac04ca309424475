using PublicHoliday;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>National public holidays, by two-letter country code.</summary>
internal static class HolidayCalendars
{
    /// <summary>The library also has PO, a second code for Poland.</summary>
    public static string[] Countries { get; } = [.. Enum.GetNames<PublicHolidayCountryCode>().Select(code => code.ToUpperInvariant()).Where(code => code != "PO").Order(StringComparer.Ordinal)];

    public static string Check(string country) => (country.Trim().ToUpperInvariant() is var code && code == "UK" ? "GB" : code) is var known && Countries.Contains(known) ? known
        : throw new InputException($"--country cannot be {Words.Quote(country)}. It must be none, or one of {Words.List(Countries, 60)}. For other holidays, add a column of 0 and 1 to the table.");

    public static Holidays Of(string country, DateOnly first, int days)
    {
        var calendar = PublicHolidayFactory.GetPublicHolidayForCountry(Enum.Parse<PublicHolidayCountryCode>(country, ignoreCase: true));
        return new Holidays(country, Enumerable.Range(first.Year, first.AddDays(days).Year - first.Year + 1).SelectMany(year => In(calendar, year))
            .GroupBy(holiday => holiday.Value.FirstOrDefault("holiday"), holiday => DateOnly.FromDateTime(holiday.Key).DayNumber - first.DayNumber).ToDictionary(holiday => holiday.Key, holiday => holiday.ToArray()));
    }

    /// <summary>None in a year that a lunar calendar has no table for.</summary>
    private static IEnumerable<KeyValuePair<DateTime, string[]>> In(IPublicHolidays calendar, int year)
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

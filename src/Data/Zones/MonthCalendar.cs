using PublicHoliday;
using RoadRisk.Models;
using RoadRisk.Models.Zones;

namespace RoadRisk.Data.Zones;

/// <summary>
/// What sets a month apart from the same month of other years. Each measure is taken from its usual value in that month
/// of the year, which the season has already.
/// </summary>
internal static class MonthCalendar
{
    /// <summary>The first of the years that say what is usual.</summary>
    private const int FirstUsualYear = 2000;

    /// <summary>Twice the 28 years after which dates fall on the same weekdays again.</summary>
    private const int UsualYears = 56;

    /// <summary>A day's worth of work, less the average day's 5/7, so that a whole week adds up to zero.</summary>
    private const double WeekdayExcess = 2.0 / 7;

    /// <summary>No work, less the average day's 5/7.</summary>
    private const double WeekendExcess = -5.0 / 7;

    /// <summary>The Monday before Easter, in days since Good Friday.</summary>
    private const int EasterWeekStart = -4;

    /// <summary>Easter Monday, in days since Good Friday.</summary>
    private const int EasterWeekEnd = 3;

    /// <summary>For each month, how many more days from Monday to Friday it has than usual.</summary>
    public static double[] WorkingDays(TimeAxis axis, int months) => BeyondUsual(axis, months, ExcessWeekdays);

    /// <summary>For each month, how many more days of Easter week it has than usual.</summary>
    public static double[] EasterWeek(TimeAxis axis, int months) => BeyondUsual(axis, months, DaysOfEasterWeek);

    private static double[] BeyondUsual(TimeAxis axis, int months, Func<DateTime, double> measure)
    {
        double[] usual = [.. Enumerable.Range(1, ZonePanel.Season).Select(UsualIn)];
        var starts = Enumerable.Range(0, months).Select(month => axis[month]);
        return [.. starts.Select(start => measure(start) - usual[start.Month - 1])];

        double UsualIn(int monthOfYear) =>
            Enumerable.Range(FirstUsualYear, UsualYears).Average(year => measure(new DateTime(year, monthOfYear, 1)));
    }

    private static double ExcessWeekdays(DateTime month) =>
        DaysOf(month).Sum(day => IsWeekend(day) ? WeekendExcess : WeekdayExcess);

    private static bool IsWeekend(DateTime day) => day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    private static double DaysOfEasterWeek(DateTime month)
    {
        var goodFriday = UKBankHoliday.GoodFriday(month.Year);
        return DaysOf(month).Count(day => (day - goodFriday).Days is >= EasterWeekStart and <= EasterWeekEnd);
    }

    private static IEnumerable<DateTime> DaysOf(DateTime month) =>
        Enumerable.Range(0, DateTime.DaysInMonth(month.Year, month.Month)).Select(day => month.AddDays(day));
}

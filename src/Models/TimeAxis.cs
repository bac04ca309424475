namespace RoadRisk.Models;

/// <summary>Evenly spaced times on the wall clock, by index.</summary>
/// <param name="Minutes">The length of a step, or <see cref="Month"/>.</param>
internal sealed record TimeAxis(DateTime First, int Minutes)
{
    /// <summary>Stands for a calendar month, which has no fixed number of minutes.</summary>
    public const int Month = 0;

    public const int Day = 24 * 60;

    private const int Workdays = 5;
    private const int WeekendDays = 2;
    private const int DaysInWeek = Workdays + WeekendDays;

    // A wild time's index stays within these, so that arithmetic on it does not overflow.
    private const int LowestIndex = int.MinValue / 2;
    private const int HighestIndex = int.MaxValue / 2;

    /// <summary>Monday follows Friday. The axis must start at a weekday's midnight.</summary>
    public bool SkipsWeekends { get; init; }

    public DateTime this[int index]
    {
        get
        {
            if (Minutes == Month)
            {
                return First.AddMonths(index);
            }

            var minutes = (double)index * Minutes;
            if (SkipsWeekends)
            {
                var weekends = Math.Floor((DaysFromMonday(First) + minutes / Day) / Workdays);
                minutes += WeekendDays * weekends * Day;
            }

            return First.AddMinutes(minutes);
        }
    }

    /// <summary>The axis whose first step holds this time, with steps counted from the start of its day.</summary>
    public static TimeAxis From(DateTime time, int minutes)
    {
        if (minutes == Month)
        {
            return new TimeAxis(new DateTime(time.Year, time.Month, 1), minutes);
        }

        var wholeSteps = (int)time.TimeOfDay.TotalMinutes / minutes;
        return new TimeAxis(time.Date.AddMinutes(wholeSteps * minutes), minutes);
    }

    /// <summary>0 on Monday, and 5 and 6 at the weekend.</summary>
    public static int DaysFromMonday(DateTime time) => (time.DayOfWeek - DayOfWeek.Monday + DaysInWeek) % DaysInWeek;

    /// <summary>Of the step that holds the time, or of the last before it if it is in a skipped weekend.</summary>
    public int IndexOf(DateTime time)
    {
        if (SkipsWeekends)
        {
            time = WithoutWeekends(time);
        }

        if (Minutes == Month)
        {
            return (time.Year - First.Year) * 12 + time.Month - First.Month;
        }

        var steps = Math.Floor((time - First).TotalMinutes / Minutes);
        return (int)Math.Clamp(steps, LowestIndex, HighestIndex);
    }

    /// <summary>In ISO 8601.</summary>
    public string Label(int index)
    {
        var format = Minutes switch
        {
            Month => "yyyy-MM",
            Day => "yyyy-MM-dd",
            _ => "yyyy-MM-dd'T'HH:mm",
        };
        return this[index].ToString(format);
    }

    public string Span(int first, int last) => first == last ? Label(first) : $"{Label(first)} to {Label(last)}";

    public string Noun() =>
        Minutes switch
        {
            Month => "month",
            Day => "day",
            _ => "step",
        };

    /// <summary>What the clock would read if it had stood still through every weekend since the first time.</summary>
    private DateTime WithoutWeekends(DateTime time)
    {
        if (DaysFromMonday(time) >= Workdays)
        {
            var saturday = time.Date.AddDays(Workdays - DaysFromMonday(time));
            time = saturday.AddMinutes(-Minutes);
        }

        var weekends = Math.Floor(((time - First).TotalDays + DaysFromMonday(First)) / DaysInWeek);
        return time.AddDays(-WeekendDays * weekends);
    }
}

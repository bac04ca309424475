namespace RoadRisk.Models;

/// <summary>Evenly spaced times on the wall clock, by index.</summary>
/// <param name="Minutes">The length of a step, or <see cref="Month"/>.</param>
internal sealed record TimeAxis(DateTime First, int Minutes)
{
    public const int Month = 0, Day = 24 * 60;

    /// <summary>Monday follows Friday. The axis must start at a weekday's midnight.</summary>
    public bool SkipsWeekends { get; init; }

    public DateTime this[int index]
    {
        get
        {
            var weekends = SkipsWeekends ? Math.Floor((DaysFromMonday(First) + (double)index * Minutes / Day) / 5) : 0;
            return Minutes == Month ? First.AddMonths(index) : First.AddMinutes((double)index * Minutes + 2 * weekends * Day);
        }
    }

    /// <summary>The axis whose first step holds <paramref name="time"/>, with steps counted from the start of its day.</summary>
    public static TimeAxis From(DateTime time, int minutes) =>
        new(minutes == Month ? new DateTime(time.Year, time.Month, 1) : time.Date.AddMinutes((int)time.TimeOfDay.TotalMinutes / minutes * minutes), minutes);

    /// <summary>Of the step that holds the time, or of the last before it if it is in a weekend that is skipped.</summary>
    public int IndexOf(DateTime time)
    {
        if (SkipsWeekends)
        {
            time = DaysFromMonday(time) > 4 ? time.Date.AddDays(5 - DaysFromMonday(time)).AddMinutes(-Minutes) : time;
            time = time.AddDays(-2 * Math.Floor(((time - First).TotalDays + DaysFromMonday(First)) / 7));
        }

        return Minutes == Month ? (time.Year - First.Year) * 12 + time.Month - First.Month : (int)Math.Clamp(Math.Floor((time - First).TotalMinutes / Minutes), int.MinValue / 2, int.MaxValue / 2);
    }

    /// <summary>0 on Monday, and 5 and 6 at the weekend.</summary>
    public static int DaysFromMonday(DateTime time) => ((int)time.DayOfWeek + 6) % 7;

    /// <summary>In ISO 8601.</summary>
    public string Label(int index) => this[index].ToString(Minutes switch { Month => "yyyy-MM", Day => "yyyy-MM-dd", _ => "yyyy-MM-dd'T'HH:mm" });

    public string Span(int first, int last) => first == last ? Label(first) : $"{Label(first)} to {Label(last)}";

    public string Noun() => Minutes switch { Month => "month", Day => "day", _ => "step" };
}

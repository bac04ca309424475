namespace RoadRisk.Models;

/// <summary>Evenly spaced times on the wall clock, by index.</summary>
/// <param name="Minutes">The length of a step, or <see cref="Month"/>.</param>
internal sealed record TimeAxis(DateTime First, int Minutes)
{
    public const int Month = 0, Day = 24 * 60;

    public DateTime this[int index] => Minutes == Month ? First.AddMonths(index) : First.AddMinutes((double)index * Minutes);

    /// <summary>The axis whose first step holds <paramref name="time"/>, with steps counted from the start of its day.</summary>
    public static TimeAxis From(DateTime time, int minutes) =>
        new(minutes == Month ? new DateTime(time.Year, time.Month, 1) : time.Date.AddMinutes((int)time.TimeOfDay.TotalMinutes / minutes * minutes), minutes);

    /// <summary>Of the step that holds the time.</summary>
    public int IndexOf(DateTime time) => Minutes == Month
        ? (time.Year - First.Year) * 12 + time.Month - First.Month
        : (int)Math.Clamp(Math.Floor((time - First).TotalMinutes / Minutes), int.MinValue / 2, int.MaxValue / 2);

    /// <summary>In ISO 8601.</summary>
    public string Label(int index) => this[index].ToString(Minutes switch { Month => "yyyy-MM", Day => "yyyy-MM-dd", _ => "yyyy-MM-dd'T'HH:mm" });

    public string Span(int first, int last) => first == last ? Label(first) : $"{Label(first)} to {Label(last)}";

    public string Noun() => Minutes switch { Month => "month", Day => "day", _ => "step" };
}

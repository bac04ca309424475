using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>
/// What time a text is if days come before months, and if they come after. Null where it is no time that way.
/// </summary>
/// <param name="HasDay">False for a month, which is given as its first day.</param>
internal readonly partial record struct TimeSpelling(DateTime? DayFirst, DateTime? MonthFirst, bool HasDay)
{
    /// <summary>A longer text is taken for no time, without a look.</summary>
    private const int LongestTime = 64;

    // The parts of a time of day, as in "T07:45:30.5 pm +02:00".
    private const string AfterDate = "(^|T|:|[ ,_]+)";
    private const string HourAndMinute = "(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})";
    private const string Seconds = "(:(?<second>[0-9]{2})([.,][0-9]+)?)?";
    private const string AmOrPm = @"((?<half>[ap])\.?m\.?)?";
    private const string Zone = "(?<utc>Z|UTC|GMT)?((?<sign>[+-])(?<hours>[0-9]{2})(:?(?<minutes>[0-9]{2}))?)?";
    private const string LocalZoneName = "([A-Z]{2,3}T)?";

    public static TimeSpelling None => default;

    public bool IsTime => DayFirst is not null || MonthFirst is not null;

    /// <summary>How far ahead of UTC the text says that its clock is. Null if it does not say.</summary>
    public short? OffsetMinutes { get; init; }

    /// <summary>A year alone, which is given as its first day.</summary>
    public bool IsYear { get; init; }

    /// <summary>The time is the one on the clock as written, whatever zone or offset follows it.</summary>
    public static TimeSpelling Of(string text)
    {
        if (text.Length > LongestTime)
        {
            return None;
        }

        if (Serial().IsMatch(text))
        {
            return Unambiguous(FromSerial(text), hasDay: true);
        }

        var clock = Clock().Match(text);
        if (!clock.Success)
        {
            return DateSpelling.Of(text);
        }

        var time = TimeOfDay(clock);
        var date = DateSpelling.Of(text[..clock.Index]);
        if (time is null || !date.HasDay)
        {
            return None;
        }

        return new TimeSpelling(date.DayFirst + time, date.MonthFirst + time, HasDay: true)
        {
            OffsetMinutes = OffsetOf(clock),
        };
    }

    /// <summary>A time that is the same whichever of day and month comes first.</summary>
    public static TimeSpelling Unambiguous(DateTime? time, bool hasDay) => new(time, time, hasDay);

    /// <summary>Of a text that is only a time of day, such as 7:45.</summary>
    public static TimeSpan? ClockOf(string text)
    {
        var clock = Clock().Match(text);
        return clock.Success && clock.Index == 0 ? TimeOfDay(clock) : null;
    }

    /// <summary>To the nearest second.</summary>
    private static DateTime FromSerial(string text)
    {
        var days = double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);
        var halfSecondLater = DateTime.FromOADate(days).AddSeconds(0.5);
        var fraction = halfSecondLater.Ticks % TimeSpan.TicksPerSecond;
        return halfSecondLater.AddTicks(-fraction);
    }

    /// <summary>Null if no clock shows it. 24:00 is the end of the day.</summary>
    private static TimeSpan? TimeOfDay(Match clock)
    {
        var hour = NumberOrZero(clock.Groups["hour"]);
        var minute = NumberOrZero(clock.Groups["minute"]);
        var second = NumberOrZero(clock.Groups["second"]);

        var half = clock.Groups["half"];
        if (half.Success)
        {
            var isAfternoon = half.Value is "p" or "P";
            hour = isAfternoon ? hour % 12 + 12 : hour % 12;
        }

        var time = new TimeSpan(hour, minute, second);
        var isOnClock = minute < 60 && second < 60 && time <= TimeSpan.FromDays(1);
        return isOnClock ? time : null;
    }

    private static short? OffsetOf(Match clock)
    {
        var sign = clock.Groups["sign"];
        if (!sign.Success && !clock.Groups["utc"].Success)
        {
            return null;
        }

        var minutes = 60 * NumberOrZero(clock.Groups["hours"]) + NumberOrZero(clock.Groups["minutes"]);
        return (short)(sign.ValueSpan is "-" ? -minutes : minutes);
    }

    private static int NumberOrZero(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    /// <summary>
    /// A spreadsheet's count of days, as it shows when the cell's format is lost. From 20000 to 69999 is from 1954 to
    /// 2091.
    /// </summary>
    [GeneratedRegex(@"^[2-6][0-9]{4}([.,][0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Serial();

    /// <summary>A time of day at the end of a text.</summary>
    [GeneratedRegex(
        $"{AfterDate}{HourAndMinute}{Seconds} ?{AmOrPm} ?{Zone}{LocalZoneName}$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase
    )]
    private static partial Regex Clock();
}

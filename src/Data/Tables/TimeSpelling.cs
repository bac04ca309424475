using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>What time a text is if days come before months, and if they come after. Null where it is no time that way.</summary>
/// <param name="HasDay">False for a month, which is given as its first day.</param>
internal readonly partial record struct TimeSpelling(DateTime? DayFirst, DateTime? MonthFirst, bool HasDay)
{
    private static readonly string[] Fillers = ["m", "st", "nd", "rd", "th", "de", "of", "x", "年", "月", "日"];

    public bool IsTime => DayFirst is not null || MonthFirst is not null;

    /// <summary>Any zone or offset is dropped: traffic and crashes follow the wall clock.</summary>
    public static TimeSpelling Of(string text)
    {
        if (text.Length > 64)
        {
            return default;
        }

        // A spreadsheet's count of days, as it shows when the cell's format is lost.
        if (Serial().IsMatch(text) && DateTime.FromOADate(double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture)).AddSeconds(0.5) is var counted)
        {
            return Sure(counted.AddTicks(-(counted.Ticks % TimeSpan.TicksPerSecond)), hasDay: true);
        }

        var clock = Clock().Match(text);
        var time = clock.Success ? TimeOfDay(clock) : TimeSpan.Zero;
        var date = Date(clock.Success ? text[..clock.Index] : text);
        return time is null || (clock.Success && !date.HasDay) ? default : date with { DayFirst = date.DayFirst + time, MonthFirst = date.MonthFirst + time };
    }

    /// <summary>Of a text that is only a time of day, such as 7:45.</summary>
    public static TimeSpan? ClockOf(string text) => Clock().Match(text) is { Success: true, Index: 0 } clock ? TimeOfDay(clock) : null;

    private static TimeSpan? TimeOfDay(Match clock)
    {
        int Part(string name) => clock.Groups[name].Success ? int.Parse(clock.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var hour = clock.Groups["half"] is { Success: true } half ? Part("h") % 12 + (half.Value is "p" or "P" ? 12 : 0) : Part("h");
        return new TimeSpan(hour, Part("m"), Part("s")) is var time && Part("m") < 60 && Part("s") < 60 && time <= TimeSpan.FromDays(1) ? time : null;
    }

    private static TimeSpelling Date(string text)
    {
        string[] parts = [.. Token().Matches(text).Select(token => token.Value).Where(token => !Fillers.Contains(token.ToLowerInvariant()) && !IsWeekday(token))];
        parts = parts is [{ Length: 6 or 8 } packed] && char.IsAsciiDigit(packed[0]) ? [packed[..4], .. packed[4..].Chunk(2).Select(pair => new string(pair))] : parts;
        var (words, numbers) = (Array.FindAll(parts, part => !char.IsAsciiDigit(part[0])), Array.FindAll(parts, part => char.IsAsciiDigit(part[0])));
        var month = words is [var word] ? $"{MonthNames.Of(word)}" : "";
        return (words.Length, numbers) switch
        {
            (1, [var year]) => Sure(Make(year, month, "1"), hasDay: false),
            (1, [{ Length: 4 } year, var day]) => Sure(Make(year, month, day), hasDay: true),
            (1, [var day, var year]) => Sure(Make(year, month, day), hasDay: true),
            (0, [{ Length: 4 } year, var number]) => Sure(Make(year, number, "1"), hasDay: false),
            (0, [var number, { Length: 4 } year]) => Sure(Make(year, number, "1"), hasDay: false),
            (0, [{ Length: 4 } year, var number, var day]) => Sure(Make(year, number, day), hasDay: true),

            // Nobody who puts the month first writes points between the numbers, unless the day shows that they did.
            (0, [var first, var second, var year]) when text.Contains('.') && Make(year, second, first) is { } dotted => Sure(dotted, hasDay: true),
            (0, [var first, var second, var year]) => new TimeSpelling(Make(year, second, first), Make(year, first, second), HasDay: true),
            _ => default,
        };
    }

    private static bool IsWeekday(string word) => word.Length >= 3 && Array.Exists(Enum.GetNames<DayOfWeek>(), name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));

    private static TimeSpelling Sure(DateTime? time, bool hasDay) => new(time, time, hasDay);

    private static DateTime? Make(string year, string month, string day)
    {
        if (year.Length is not (2 or 4) || month.Length is 0 or > 2 || day.Length > 2)
        {
            return null;
        }

        var (y, m, d) = (int.Parse(year, CultureInfo.InvariantCulture), int.Parse(month, CultureInfo.InvariantCulture), int.Parse(day, CultureInfo.InvariantCulture));
        y += year.Length == 4 ? 0 : y < 60 ? 2000 : 1900;
        return y is >= 1900 and < 2200 && m is >= 1 and <= 12 && d >= 1 && d <= DateTime.DaysInMonth(y, m) ? new DateTime(y, m, d) : null;
    }

    [GeneratedRegex(@"^[2-6][0-9]{4}([.,][0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Serial();

    [GeneratedRegex(@"(^|T|[ ,_]+)(?<h>[0-9]{1,2}):(?<m>[0-9]{2})(:(?<s>[0-9]{2})([.,][0-9]+)?)? ?((?<half>[ap])\.?m\.?)? ?(Z|UTC|GMT|[+-][0-9]{2}(:?[0-9]{2})?)?$", RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Clock();

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Token();
}

using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A table's times, which may be spread over several of its columns.</summary>
/// <param name="Parts">The table's own columns that <paramref name="Column"/> was made from.</param>
/// <param name="Spellings">One for each of the column's distinct values.</param>
internal sealed record TimeColumn(Column Column, Column[] Parts, TimeSpelling[] Spellings)
{
    /// <summary>What some exports add to a date that has its time of day in another column.</summary>
    private const string Midnight = "T00:00:00.000";

    /// <summary>As in FY2019/20. A longer text with a year in it is an id, or a date that cannot be read.</summary>
    private const int LongestYear = 9;

    /// <summary>False where the table gives only months.</summary>
    public bool HasDay => Array.Exists(Spellings, spelling => spelling.HasDay);

    /// <summary>False where the table gives only years.</summary>
    public bool HasMonth => !Array.Exists(Spellings, spelling => spelling.IsYear);

    /// <summary>The option that names these columns.</summary>
    public Answer Answer => new("time", string.Join(',', Parts.Select(part => part.Name)));

    public static bool IsUsualName(string key) =>
        TimeNames.Dates.Contains(key)
        || TimeNames.Years.Contains(key)
        || TimeNames.Months.Contains(key)
        || TimeNames.Clocks.Contains(key);

    /// <param name="named">
    /// One column, or several with commas between: year, month and perhaps day, or date and time.
    /// </param>
    /// <param name="withClock">Add the time of day where it has a column of its own.</param>
    public static TimeColumn? Find(Table table, string? named, string option, bool withClock = false)
    {
        if (named is not null)
        {
            return Of(table.NamedAll(named, option));
        }

        var found = Candidates(table).Select(Of).FirstOrDefault(time => time.IsMostlyTimes())
            ?? SeriesTimes.ByValues(table);
        if (found is null || !withClock || found.HasTimeOfDay())
        {
            return found;
        }

        var clocks = table.Usual([.. TimeNames.Clocks, .. TimeNames.Hours]);
        var clock = clocks.Except(found.Parts).FirstOrDefault() ?? OnlyClock(table);
        return clock is null ? found : Of([.. found.Parts, clock]);
    }

    public static TimeColumn Of(params Column[] parts)
    {
        var column = parts is [var only] ? only : Join(parts);
        var spellings = Array.ConvertAll(column.Values, NumberedTimes.ReaderOf(column) ?? TimeSpelling.Of);
        if (parts.Any(TimeNames.SaysUtc))
        {
            spellings = Array.ConvertAll(spellings, InUtc);
        }

        return new TimeColumn(column, parts, spellings);
    }

    /// <summary>As <see cref="Of"/>, but a column of years alone will do too, as it does for crash records.</summary>
    public static TimeColumn OfDatesOrYears(params Column[] parts)
    {
        var time = Of(parts);
        if (parts is not [var only] || time.IsMostlyTimes())
        {
            return time;
        }

        var years = time with { Spellings = Array.ConvertAll(TextsToJoin(only, parts), AsYear) };
        return years.IsMostlyTimes() ? years : time;
    }

    /// <summary>The column of times of day such as 7:45, if there is just one.</summary>
    public static Column? OnlyClock(Table table)
    {
        var clocks = table.Columns.Where(column => RowSample.MostValues(column, IsClock));
        return clocks.Where(column => !TimeNames.IsOfAnotherEvent(column)).ToArray() is [var only] ? only : null;

        static bool IsClock(string text) => text.Contains(':') && TimeSpelling.ClockOf(text) is not null;
    }

    /// <summary>As the other overload, with stamps that bear an offset moved to the clock of --time-zone.</summary>
    public DateTime?[] Resolve(Table table, TableOptions options, int? stepMinutes)
    {
        var stamps = new Stamps(Resolve(table, options.DateOrder, stepMinutes), Spellings);
        if (options.TimeZone is { } name)
        {
            var zone = TimeZones.Named(name);
            table.Log?.Add(
                new Finding(table.File, "time zone", zone.Id, "named by an option")
                {
                    Answers = [new Answer("time_zone", zone.Id)],
                }
            );
            return stamps.In(zone);
        }

        if (table.Log is { } log && stamps.InUtc.Length > 0 && !stamps.AreDates)
        {
            const string Doubt = "Days and hours are those of UTC. Give --time-zone for local ones.";
            log.Add(new Finding(table.File, "time zone", "UTC", "the times are marked so") { Doubt = Doubt });
        }

        return stamps.Written;
    }

    /// <summary>
    /// A time for each of the column's distinct values, with the order of day and month worked out from all of them.
    /// </summary>
    /// <param name="stepMinutes">
    /// If the times should be regular, the reading in which they are is taken. Null for crash records.
    /// </param>
    public DateTime?[] Resolve(Table table, DateOrder? chosen, int? stepMinutes)
    {
        var readings = new DateReadings(table, Column, Spellings);
        var (order, evidence) = chosen is { } given
            ? (given, "named by an option or by the publisher's profile")
            : readings.InferOrder(stepMinutes);
        if (table.Log is { } log && Array.Exists(Spellings, spelling => spelling.DayFirst != spelling.MonthFirst))
        {
            var answer = new Answer("date_order", order.ToString().ToLowerInvariant());
            var taken = order == DateOrder.Dmy ? "day first" : "month first";
            log.Add(
                new Finding(table.File, "date order", taken, evidence)
                {
                    Samples = Finding.SamplesOf(Column),
                    Answers = [answer],
                }
            );
        }

        return readings.In(order);
    }

    public static bool IsPlainNumber(string text) =>
        text.All(letter => char.IsAsciiDigit(letter) || letter is '.' or ',');

    private static TimeSpelling InUtc(TimeSpelling spelling) =>
        spelling with
        {
            OffsetMinutes = spelling.OffsetMinutes ?? 0,
        };

    private static TimeSpelling AsYear(string text) =>
        YearSpelling.Of(text) is { } year && text.Length <= LongestYear
            ? TimeSpelling.Unambiguous(new DateTime(year, 1, 1), hasDay: false) with
            {
                IsYear = true,
            }
            : TimeSpelling.None;

    /// <summary>The sets of columns that might hold the times, best first.</summary>
    private static List<Column[]> Candidates(Table table)
    {
        var candidates = new List<Column[]>();
        foreach (var column in table.Usual(TimeNames.Dates))
        {
            candidates.Add([column]);
        }

        var year = table.FirstUsual(TimeNames.Years);
        var month = table.FirstUsual(TimeNames.Months);
        if (year is not null && month is not null)
        {
            if (table.FirstUsual(TimeNames.Days) is { } day)
            {
                candidates.Add([year, month, day]);
            }

            candidates.Add([year, month]);
        }

        // Without a usual name to vouch for them, plain numbers may be ids or counts that only look like dates.
        var hinted = table.Columns.Where(column => column.Key.Contains("date") || column.Key.Contains("month"));
        foreach (var column in hinted.Append(table.Columns[0]))
        {
            if (!column.Values.All(IsPlainNumber))
            {
                candidates.Add([column]);
            }
        }

        return candidates;
    }

    /// <summary>One column, with spaces between the cells of the parts.</summary>
    private static Column Join(Column[] parts)
    {
        var texts = Array.ConvertAll(parts, part => TextsToJoin(part, parts));
        var builder = new ColumnBuilder();
        var cells = new string[parts.Length];
        for (var row = 0; row < parts[0].Codes.Length; row++)
        {
            for (var i = 0; i < parts.Length; i++)
            {
                cells[i] = texts[i][parts[i].Codes[row]];
            }

            // With no month, the day would pass for one.
            var lacksMonth = cells is [_, "", not "", ..];
            builder.Add(lacksMonth ? "" : string.Join(' ', cells).Trim());
        }

        return builder.Build(Words.List(parts.Select(part => part.Name)));
    }

    private static string[] TextsToJoin(Column part, Column[] parts)
    {
        var holdsHours = TimeNames.Hours.Contains(part.Key);
        var texts = Array.ConvertAll(part.Values, text => TextToJoin(text, holdsHours, isFirst: part == parts[0]));
        return HoldsYears(part, parts) ? Array.ConvertAll(texts, WithCentury) : texts;
    }

    /// <summary>Its name says so, or it leads three short numbers, which --time takes as year, month and day.</summary>
    private static bool HoldsYears(Column part, Column[] parts)
    {
        if (TimeNames.UnitOf(part) is { } unit)
        {
            return unit == TimeUnit.Year;
        }

        return parts is [var first, _, var third, ..]
            && part == first
            && TimeNames.UnitOf(third) != TimeUnit.Year
            && RowSample.MostValues(third, text => DateParts.Number(text) is >= 1 and <= DateParts.LongestMonth);
    }

    private static string WithCentury(string year) =>
        year.Length is 1 or 2 && year.All(char.IsAsciiDigit) ? $"{DateSpelling.FullYear(year)}" : year;

    private static string TextToJoin(string text, bool isHour, bool isFirst)
    {
        if (isHour && text.Length is 1 or 2)
        {
            return $"{text}:00";
        }

        if (NumberSpelling.HasZeroDecimal(text))
        {
            return NumberSpelling.WithoutZeroDecimal(text);
        }

        // A later part that is a whole timestamp gives only its time of day. The date is the first part's.
        if (!isFirst && text.Contains(':') && TimeSpelling.Of(text).DayFirst is { } stamp)
        {
            return $"{stamp:HH:mm:ss}";
        }

        return text.EndsWith(Midnight, StringComparison.Ordinal) ? text[..^Midnight.Length] : text;
    }

    private bool HasTimeOfDay() => Array.Exists(Spellings, spelling => spelling.DayFirst?.TimeOfDay > TimeSpan.Zero);

    private bool IsMostlyTimes()
    {
        var times = Column.Codes.Count(code => Spellings[code].IsTime);
        var filled = Column.Codes.Count(code => code != Column.EmptyCode);
        return 2 * times > filled;
    }
}

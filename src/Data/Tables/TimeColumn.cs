using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A table's times, which may be spread over several of its columns.</summary>
/// <param name="Parts">The table's own columns that <paramref name="Column"/> was made from.</param>
/// <param name="Spellings">One for each of the column's distinct values.</param>
internal sealed record TimeColumn(Column Column, Column[] Parts, TimeSpelling[] Spellings)
{
    /// <summary>What some exports add to a date that has its time of day in another column.</summary>
    private const string Midnight = "T00:00:00.000";

    /// <summary>False where the table gives only months.</summary>
    public bool HasDay => Array.Exists(Spellings, spelling => spelling.HasDay);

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

        var found = Candidates(table).Select(Of).FirstOrDefault(time => time.IsMostlyTimes());
        if (found is null || !withClock || found.HasTimeOfDay())
        {
            return found;
        }

        var clocks = table.Usual([.. TimeNames.Clocks, .. TimeNames.Hours]);
        var clock = clocks.Except(found.Parts).FirstOrDefault();
        return clock is null ? found : Of([.. found.Parts, clock]);
    }

    public static TimeColumn Of(params Column[] parts)
    {
        var column = parts is [var only] ? only : Join(parts);
        return new TimeColumn(column, parts, Array.ConvertAll(column.Values, TimeSpelling.Of));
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
        return readings.In(chosen ?? readings.InferOrder(stepMinutes));
    }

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

    private static bool IsPlainNumber(string text) =>
        text.All(letter => char.IsAsciiDigit(letter) || letter is '.' or ',');

    /// <summary>One column, with spaces between the cells of the parts.</summary>
    private static Column Join(Column[] parts)
    {
        var texts = Array.ConvertAll(parts, part => TextsToJoin(part, isFirst: part == parts[0]));
        var builder = new ColumnBuilder();
        var cells = new string[parts.Length];
        for (var row = 0; row < parts[0].Codes.Length; row++)
        {
            for (var i = 0; i < parts.Length; i++)
            {
                cells[i] = texts[i][parts[i].Codes[row]];
            }

            builder.Add(string.Join(' ', cells).Trim());
        }

        return builder.Build(Words.List(parts.Select(part => part.Name)));
    }

    private static string[] TextsToJoin(Column part, bool isFirst)
    {
        var holdsHours = TimeNames.Hours.Contains(part.Key);
        return Array.ConvertAll(part.Values, text => TextToJoin(text, holdsHours, isFirst));
    }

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

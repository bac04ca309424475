using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A table's times, which may be spread over several of its columns.</summary>
/// <param name="Parts">The table's own columns that <paramref name="Column"/> was made from.</param>
/// <param name="Spellings">One for each of the column's distinct values.</param>
internal sealed record TimeColumn(Column Column, Column[] Parts, TimeSpelling[] Spellings)
{
    private static readonly string[] Dates =
    [
        "datetime", "timestamp", "date", "crashdate", "accidentdate", "collisiondate", "localdate", "yearmonth", "month", "day", "time", "period", "starttime", "intervalstart", "ds",
        "datum", "fecha", "data", "monat", "mois", "mes", "tag", "zeit", "zeitpunkt",
    ];

    private static readonly string[] Years = ["year", "yr", "jahr", "ujahr", "année", "annee", "año", "ano", "anno", "any", "jaar", "crashyear", "accidentyear", "collisionyear"];
    private static readonly string[] Months = ["month", "monat", "umonat", "mois", "mes", "mese", "maand", "mesany", "crashmonth", "accidentmonth"];
    private static readonly string[] Days = ["day", "dayofmonth", "tag", "jour", "día", "dia", "diames", "giorno", "dag"];
    private static readonly string[] Clocks = ["time", "localtime", "starttime", "timeofday", "zeit", "uhrzeit", "hora", "heure"];
    private static readonly string[] Hours = ["hour", "stunde"];

    /// <summary>False where the table gives only months.</summary>
    public bool HasDay => Array.Exists(Spellings, spelling => spelling.HasDay);

    public static bool IsUsualName(string key) => Dates.Contains(key) || Years.Contains(key) || Months.Contains(key) || Clocks.Contains(key);

    /// <param name="named">One column, or several with commas between: year, month and perhaps day, or date and time.</param>
    /// <param name="withClock">Add the time of day where it has a column of its own.</param>
    public static TimeColumn? Find(Table table, string? named, string option, bool withClock = false)
    {
        if (named is not null)
        {
            return Of(table.NamedAll(named, option));
        }

        var (year, month) = (table.Usual(Years).FirstOrDefault(), table.Usual(Months).FirstOrDefault());
        Column[][] candidates =
        [
            .. table.Usual(Dates).Select(column => (Column[])[column]),
            .. year is null || month is null ? Array.Empty<Column[]>() : [[year, month, .. table.Usual(Days).Take(1)], [year, month]],
            .. table.Columns.Where(column => column.Key.Contains("date") || column.Key.Contains("month")).Append(table.Columns[0]).Where(column => !Array.TrueForAll(column.Values, IsPlainNumber)).Select(column => (Column[])[column]),
        ];
        var found = candidates.Select(Of).FirstOrDefault(time => time.IsMostlyTimes());
        if (found is null || !withClock || Array.Exists(found.Spellings, spelling => spelling.DayFirst?.TimeOfDay > TimeSpan.Zero))
        {
            return found;
        }

        var clock = table.Usual([.. Clocks, .. Hours]).Except(found.Parts).FirstOrDefault();
        return clock is null ? found : Of([.. found.Parts, clock]);
    }

    public static TimeColumn Of(params Column[] parts)
    {
        var column = parts is [var only] ? only : Join(parts);
        return new TimeColumn(column, parts, Array.ConvertAll(column.Values, TimeSpelling.Of));
    }

    /// <summary>A time for each of the column's distinct values, with the order of day and month worked out from all of them.</summary>
    /// <param name="stepMinutes">If the times should be regular, the reading in which they are is taken. Null for crash records.</param>
    public DateTime?[] Resolve(Table table, DateOrder? chosen, int? stepMinutes)
    {
        var (dayFirst, monthFirst) = (Array.ConvertAll(Spellings, spelling => spelling.DayFirst), Array.ConvertAll(Spellings, spelling => spelling.MonthFirst));
        var (provesDay, provesMonth) = (Array.FindIndex(Spellings, spelling => spelling is { DayFirst: not null, MonthFirst: null }), Array.FindIndex(Spellings, spelling => spelling is { DayFirst: null, MonthFirst: not null }));
        var doubtful = Array.FindIndex(Spellings, spelling => spelling is { DayFirst: { } one, MonthFirst: { } other } && one != other);
        InputException Error(int code, string problem) => table.Error(Array.IndexOf(Column.Codes, code), Column, $"{Words.Quote(Column.Values[code])} {problem}");
        if (chosen is null && provesDay >= 0 && provesMonth >= 0)
        {
            throw Error(provesMonth, $"has the month first, but {Words.Quote(Column.Values[provesDay])} in row {table.RowNumbers[Array.IndexOf(Column.Codes, provesDay)]} has the day first. Write them all as 2019-12-31.");
        }

        static int Days(DateTime?[] times) => times.Select(time => time?.Day).Distinct().Count();
        static TimeSpan? Span(DateTime?[] times) => times.Max() - times.Min();
        var order = chosen ?? (provesMonth >= 0 ? DateOrder.Mdy : provesDay >= 0 || doubtful < 0 ? DateOrder.Dmy
            : stepMinutes == TimeAxis.Month && Days(dayFirst) != Days(monthFirst) ? Days(dayFirst) < Days(monthFirst) ? DateOrder.Dmy : DateOrder.Mdy
            : stepMinutes > 0 && Span(dayFirst) * 10 < Span(monthFirst) ? DateOrder.Dmy
            : stepMinutes > 0 && Span(monthFirst) * 10 < Span(dayFirst) ? DateOrder.Mdy
            : throw Error(doubtful, $"could be {dayFirst[doubtful]:d MMMM} or {monthFirst[doubtful]:d MMMM}, and no other date says which. Give --date-order dmy or --date-order mdy."));
        return order == DateOrder.Dmy ? dayFirst : monthFirst;
    }

    private static bool IsPlainNumber(string text) => text.All(letter => char.IsAsciiDigit(letter) || letter is '.' or ',');

    private static Column Join(Column[] parts)
    {
        string Part(Column part, string text) =>
            Hours.Contains(part.Key) && text is { Length: 1 or 2 } ? $"{text}:00"
            : text is [_, .., '.' or ',', '0'] ? text[..^2]
            : part != parts[0] && TimeSpelling.Of(text) is { DayFirst: { } stamp } && text.Contains(':') ? $"{stamp:HH:mm:ss}"
            : text.EndsWith("T00:00:00.000", StringComparison.Ordinal) ? text[..^13] : text;
        var (texts, builder) = (Array.ConvertAll(parts, part => Array.ConvertAll(part.Values, text => Part(part, text))), new ColumnBuilder());
        for (var row = 0; row < parts[0].Codes.Length; row++)
        {
            builder.Add(string.Join(' ', parts.Select((part, index) => texts[index][part.Codes[row]])).Trim());
        }

        return builder.Build(Words.List(parts.Select(part => part.Name)));
    }

    private bool IsMostlyTimes() => Column.Codes.Sum(code => Spellings[code].IsTime ? 1 : code == 0 ? 0 : -1) > 0;
}

using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Series;

/// <summary>A table with a row per series and time, whichever way round the file had them.</summary>
internal sealed record SeriesLayout(Table Table, Column Series, TimeColumn Time, Column Value)
{
    public static Table ReadTable(string file, byte[] bytes, SeriesOptions options, ICollection<string> warnings) => TableReader.Read(file, bytes, options.Table, name =>
        ColumnNames.Key(name) is var key && (options.SeriesNames.Contains(key) || options.ValueNames.Contains(key) || TimeColumn.IsUsualName(key) || UsualNames.CountLikeness(key) > 0
            || new[] { options.Series, options.Time, options.Count }.Any(given => given is not null && ColumnNames.Key(given) == key)), warnings);

    public static SeriesLayout Find(Table table, SeriesOptions options, ICollection<string> warnings)
    {
        var series = options.Series is not null ? table.Named(options.Series, $"--{options.Kind}") : table.Usual(options.SeriesNames).FirstOrDefault();
        if (TimeColumn.Find(table, options.Time, "--time", options.HasClock) is not { } time)
        {
            var dated = Array.FindAll(table.Columns, column => TimeSpelling.Of(column.Name).IsTime);
            series ??= table.Columns[0];
            var (stacked, names, values) = dated.Length > 1 && !dated.Contains(series) ? table.Stack(dated, [series]) : throw table.Missing("time", "Name it with --time");
            return new SeriesLayout(stacked, NameSpellings.Unify(table.File, stacked.Columns[0].AsIds(), names, warnings), TimeColumn.Of(names), values);
        }

        var numbers = new NumberReader(table, options.Table.Decimal, []);
        Column[] rest = [.. table.Columns.Except([series, .. time.Parts]).OfType<Column>().Where(column => !options.IsExtra(column) && !TimeColumn.IsUsualName(column.Key))];
        var repeats = time.Column.Values.Length - 1 < 0.75 * table.RowCount;
        if (series is null && repeats && rest.Where(column => !numbers.IsNumeric(column)).FirstOrDefault(column => TellsRowsApart(column, time.Column)) is { } guessed)
        {
            warnings.Add($"{table.File}: took the column {Words.Quote((series = guessed).Name)} as the {options.Kind}. If that is wrong, give --{options.Kind}.");
        }

        var chosen = options.Count is not null ? table.NamedAll(options.Count, "--count")
            : Values(table, Array.FindAll(rest, column => column != series && !column.IsUnnamed), options, numbers, mayBeWide: series is null && !repeats, warnings);
        if (series is not null)
        {
            return chosen is [var only] ? new SeriesLayout(table, NameSpellings.Unify(table.File, series.AsIds(), time.Column, warnings), time, only)
                : throw table.Error($"the column {series.Name} names the {options.Kind}s, so --count takes one column.");
        }

        var (wide, labels, value) = table.Stack(chosen, [time.Column, .. table.Columns.Except([.. chosen, .. time.Parts])]);

        // A lone series takes its name, and so its random numbers, from a header that may be in any letter case.
        labels = chosen is [var lone] && (options.ValueNames.Contains(lone.Key) || UsualNames.CountLikeness(lone.Key) > 0) ? labels.Respelt(["", lone.Name.ToLowerInvariant()]) : labels;
        return new SeriesLayout(wide, labels, time with { Column = wide.Columns[0] }, chosen is [var single] ? single : value);
    }

    /// <summary>The share of rows that are the first of their series in their step of time.</summary>
    public double Uniqueness(Func<DateTime, long> step) =>
        (double)Enumerable.Range(0, Table.RowCount).Select(row => (Series.Codes[row], Time.Spellings[Time.Column.Codes[row]] is var spelling && (spelling.DayFirst ?? spelling.MonthFirst) is { } time ? step(time) : -row)).Distinct().Count() / Table.RowCount;

    private static bool TellsRowsApart(Column column, Column time) => column.Values.Length < time.Codes.Length / 2 && column.Codes.Zip(time.Codes).Distinct().Count() > 0.98 * time.Codes.Length;

    /// <summary>The one column whose name says that it holds the values, or else every column of numbers, each as a series.</summary>
    private static Column[] Values(Table table, Column[] columns, SeriesOptions options, NumberReader numbers, bool mayBeWide, ICollection<string> warnings)
    {
        var numeric = Array.FindAll(columns, column => (numbers.IsNumeric(column) || column.Values.Length == 1) && !UsualNames.IsIdentifier(column));
        var totals = Array.FindAll(numeric, column => mayBeWide && numeric.Length > 2 && UsualNames.Totals.Contains(column.Key));
        if (totals.Length > 0)
        {
            warnings.Add($"{table.File}: left out the column {Words.List(totals.Select(column => column.Name))}, as a total of the others.");
        }

        Column[] named = [.. columns.Except(totals).Where(column => options.ValueNames.Contains(column.Key)).OrderBy(column => Array.IndexOf(options.ValueNames, column.Key)).Take(1)];
        Column[] best = UsualNames.CountCandidates([.. columns.Except(totals)]) is { Length: > 0 } counts && (named.Length == 0 || UsualNames.CountLikeness(counts[0].Key) == 2) ? counts
            : named.Length > 0 ? named
            : Array.FindAll(numeric, UsualNames.MentionsCrashes) is { Length: > 0 } mentioned ? mentioned
            : [.. numeric.Except(totals)];
        return best.Length == 1 || (best.Length > 1 && mayBeWide) ? best
            : best.Length == 0 ? throw table.Missing("count", "Name it with --count")
            : throw table.Error($"the columns {Words.List(best.Select(column => column.Name))} could each be the count. Choose one with --count.");
    }
}

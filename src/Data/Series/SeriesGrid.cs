using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;

namespace RoadRisk.Data.Series;

/// <summary>What an analysis asks of its grid.</summary>
/// <param name="Minutes">The step, or <see cref="TimeAxis.Month"/>.</param>
/// <param name="Horizon">How many steps the grid runs on past the last value.</param>
/// <param name="Tolerant">
/// A negative value is a detector's code for a fault, and a repeated time is a clock change. Both are left out, and
/// reported.
/// </param>
internal sealed record GridRules(int Minutes, int Horizon, int MaxSeries, int MaxSteps, bool Tolerant = false);

/// <summary>A table's rows, checked and laid on a grid of series by evenly spaced times.</summary>
internal sealed class SeriesGrid
{
    private const int NoRow = -1;

    // A few rows must be this far from the rest to be strays. Shorter gaps are usual in honest tables.
    private const int MonthsToStray = 6;
    private const int DaysToStray = 14;

    private readonly NumberReader numbers;
    private readonly SeriesOptions options;
    private readonly GridRules rules;

    /// <summary>For each series and time, its row of the table, or <see cref="NoRow"/>.</summary>
    private readonly int[][] tableRows;

    /// <param name="times">One for each distinct value of the layout's time column.</param>
    public SeriesGrid(
        SeriesLayout layout,
        DateTime?[] times,
        SeriesOptions options,
        GridRules rules,
        ICollection<string> warnings
    )
    {
        Layout = layout;
        this.options = options;
        this.rules = rules;
        numbers = new NumberReader(layout.Table, options.Table.Decimal, warnings);

        var leftOut = new LeftOutRows(layout.Table.File);
        var rows = new SeriesRowReader(layout, options, rules).Read(
            times,
            numbers.Values(layout.Value),
            leftOut,
            warnings
        );
        RemoveStrays(rows, warnings);

        var (first, last) = FirstAndLastWithValue(rows);
        Axis = TimeAxis.From(first.Time, rules.Minutes);
        Last = Axis.IndexOf(last.Time);
        Names = NamesIn(rows);
        CheckSize(first, last);
        Backtester = Backtester.Until(AskedOrigin(warnings), Last);

        var length = Last + 1 + rules.Horizon;
        tableRows = Array.ConvertAll(Names, _ => Enumerable.Repeat(NoRow, length).ToArray());
        Values = Array.ConvertAll(Names, _ => new double?[length]);
        Place(rows, leftOut);
        leftOut.Report(warnings);
    }

    public SeriesLayout Layout { get; }

    public TimeAxis Axis { get; }

    /// <summary>In ordinal order.</summary>
    public string[] Names { get; }

    /// <summary>For each series and time; null where it is unknown.</summary>
    public double?[][] Values { get; }

    /// <summary>The last time that is fitted.</summary>
    public int Origin => Backtester.Origin;

    public Backtester Backtester { get; }

    /// <summary>The last time with any value, fitted or not.</summary>
    public int Last { get; }

    /// <summary>Another column of numbers on the same grid.</summary>
    public double?[][] Lay(Column column)
    {
        var values = NumberReader.YesOrNo(column) ?? numbers.Values(column);
        return Array.ConvertAll(tableRows, series => Array.ConvertAll(series, NumberAt));

        double? NumberAt(int row)
        {
            if (row == NoRow || NumberSpelling.IsMissing(column[row]))
            {
                return null;
            }

            var value = values[column.Codes[row]];
            if (double.IsNaN(value))
            {
                var problem = $"{Words.Quote(column[row])} is not a number. Leave the cell empty if it is unknown.";
                throw Layout.Table.Error(row, column, problem);
            }

            return value;
        }
    }

    /// <summary>An error at the row of that series and time, or else at the series' last row.</summary>
    public InputException Error(int series, int time, Column column, string problem)
    {
        var row = tableRows[series][time];
        if (row == NoRow)
        {
            row = Math.Max(0, tableRows[series].Max());
        }

        return Layout.Table.Error(row, column, problem);
    }

    /// <summary>Says how many fitted values are unknown, if any are.</summary>
    public void ReportGaps(ICollection<string> warnings)
    {
        var gaps = Array.ConvertAll(Values, series => Backtester.KnownAt(Origin, series).Count(value => value is null));
        var total = gaps.Sum();
        if (total == 0)
        {
            return;
        }

        var where = "";
        if (Names.Length > 1)
        {
            var bySeries = Enumerable
                .Range(0, Names.Length)
                .Where(series => gaps[series] > 0)
                .Select(series => $"{gaps[series]:N0} in {Names[series]}");
            where = $" ({Words.List(bySeries, atMost: 5)})";
        }

        var steps = Words.Count(total, Axis.Noun());
        warnings.Add($"{Layout.Table.File}: no value for {steps}{where}, taken as unknown and not as zero.");
    }

    private void RemoveStrays(List<SeriesRow> rows, ICollection<string> warnings)
    {
        // Days are fine enough to tell a stray reading by, and keep a wild time's step within range.
        var isMonthly = rules.Minutes == TimeAxis.Month;
        var axis = new TimeAxis(DateTime.MinValue, isMonthly ? TimeAxis.Month : TimeAxis.Day);
        var timed = rows.Where(row => row.Value is not null)
            .Select(row => new TimedRow(row.Index, axis.IndexOf(row.Time)));
        var longGap = isMonthly ? MonthsToStray : DaysToStray;
        var strays = new StrayTimes(Layout.Table, Layout.Series, Layout.Time.Column, longGap, isCoarse: isMonthly);
        var (first, last) = strays.Span(timed, warnings);
        rows.RemoveAll(row =>
            row.Value is not null && (axis.IndexOf(row.Time) < first || axis.IndexOf(row.Time) > last)
        );
    }

    private (SeriesRow First, SeriesRow Last) FirstAndLastWithValue(List<SeriesRow> rows)
    {
        if (!rows.Exists(row => row.Value is not null))
        {
            var problem = options.Since is { } since
                ? $"there are no values since {since.Text}. Give an earlier --since."
                : "there are no values in it.";
            throw Layout.Table.Error(problem);
        }

        var withValue = rows.Where(row => row.Value is not null);
        return (withValue.MinBy(row => row.Time), withValue.MaxBy(row => row.Time));
    }

    private string[] NamesIn(List<SeriesRow> rows)
    {
        var series = Layout.Series;
        var codes = rows.Select(row => series.Codes[row.Index]).Distinct();
        return [.. codes.Select(code => series.Values[code]).Order(StringComparer.Ordinal)];
    }

    /// <summary>The message names the first and last rows, since one mistyped date can stretch the grid.</summary>
    private void CheckSize(SeriesRow first, SeriesRow last)
    {
        var table = Layout.Table;
        var series = Words.Count(Names.Length, options.Kind);
        if (Names.Length > rules.MaxSeries)
        {
            var limit = Words.Count(rules.MaxSeries, options.Kind);
            throw table.Error($"it has {series}, over the limit of {limit}. Split the file.");
        }

        var span =
            $"from {Axis.Label(0)} (row {table.RowNumbers[first.Index]}) "
            + $"to {Axis.Label(Last)} (row {table.RowNumbers[last.Index]})";
        const string Fix = "Check those two times, or leave the oldest out with --since.";
        if (Last >= rules.MaxSteps)
        {
            throw table.Error(
                $"the span {span} is over the limit of {Words.Count(rules.MaxSteps, Axis.Noun())}. {Fix}"
            );
        }

        if ((long)Names.Length * Last > Limits.SeriesCells)
        {
            throw table.Error($"{series} {span} is over the limit of {Limits.SeriesCells:N0} values. {Fix}");
        }
    }

    /// <summary>The time that --until names, if it is given.</summary>
    private int? AskedOrigin(ICollection<string> warnings)
    {
        if (options.Until is not { } until)
        {
            return null;
        }

        var origin = until.LastIndexOn(Axis);
        if (origin > Last)
        {
            warnings.Add(
                $"{Layout.Table.File}: the values end at {Axis.Label(Last)}, before --until {until.Text}, "
                    + "so the forecast starts from there."
            );
        }

        if (origin < 0)
        {
            throw Layout.Table.Error(
                $"the values start at {Axis.Label(0)}, so nothing is left to fit by --until {until.Text}."
            );
        }

        return origin;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(List<SeriesRow> rows, LeftOutRows leftOut)
    {
        const string Outside = "with no value, from outside the fitted and forecast times";
        const string Repeated =
            "repeating a time, as when clocks go back; where the values differ, that time is taken as unknown";

        var rowNumbers = Layout.Table.RowNumbers;
        var names = Layout.Series;
        var seriesOfCode = Array.ConvertAll(names.Values, name =>
            Array.BinarySearch(Names, name, StringComparer.Ordinal)
        );
        var clashes = new HashSet<(int Series, int Time)>();
        foreach (var row in rows)
        {
            var series = seriesOfCode[names.Codes[row.Index]];
            var time = Axis.IndexOf(row.Time);
            if (time < 0 || time >= tableRows[series].Length)
            {
                leftOut.Add(rowNumbers[row.Index], Outside);
            }
            else if (tableRows[series][time] == NoRow)
            {
                tableRows[series][time] = row.Index;
                Values[series][time] = row.Value;
            }
            else if (rules.Tolerant)
            {
                leftOut.Add(rowNumbers[row.Index], Repeated);
                if (row.Value != Values[series][time])
                {
                    clashes.Add((series, time));
                }
            }
            else
            {
                throw RepeatedTime(row.Index, earlierRow: tableRows[series][time], time);
            }
        }

        foreach (var (series, time) in clashes)
        {
            Values[series][time] = null;
        }
    }

    private InputException RepeatedTime(int row, int earlierRow, int time)
    {
        var table = Layout.Table;
        var problem =
            $"{Words.Quote(Layout.Series[row])} already has {Axis.Label(time)} in row {table.RowNumbers[earlierRow]}. "
            + $"Keep one row for each {options.Kind} and {Axis.Noun()}. "
            + $"If other columns name the {options.Kind}, give them, as in --{options.Kind} A,B. "
            + "For a row per crash, use roadrisk prepare.";
        return table.Error(row, Layout.Time.Column, problem);
    }
}

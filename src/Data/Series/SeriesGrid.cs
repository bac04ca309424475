using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Series;

/// <summary>What an analysis asks of its grid.</summary>
/// <param name="Minutes">The step, or <see cref="TimeAxis.Month"/>.</param>
/// <param name="Horizon">How many steps the grid runs on past the last value.</param>
/// <param name="Tolerant">A negative value is a detector's code for a fault, and a repeated time is a clock change. Both are left out, and reported.</param>
internal sealed record GridRules(int Minutes, int Horizon, int MaxSeries, int MaxSteps, bool Tolerant = false);

/// <summary>A table's rows, checked and laid on a grid of series by evenly spaced times.</summary>
internal sealed class SeriesGrid
{
    private readonly NumberReader numbers;
    private readonly SeriesOptions options;
    private readonly GridRules rules;

    /// <summary>For each series and time, its row of the table, or −1.</summary>
    private readonly int[][] rows;

    /// <param name="times">One for each distinct value of the layout's time column.</param>
    public SeriesGrid(SeriesLayout layout, DateTime?[] times, SeriesOptions options, GridRules rules, ICollection<string> warnings)
    {
        (Layout, this.options, this.rules, numbers) = (layout, options, rules, new NumberReader(layout.Table, options.Table.Decimal, warnings));
        var (table, leftOut) = (layout.Table, new LeftOutRows(layout.Table.File));
        var entries = Read(times, leftOut);
        if (!entries.Exists(entry => entry.Value is not null))
        {
            throw table.Error(options.Since is { } since ? $"there are no values since {since.Text}. Give an earlier --since." : "there are no values in it.");
        }

        var (first, last) = (entries.Where(entry => entry.Value is not null).MinBy(entry => entry.Time), entries.Where(entry => entry.Value is not null).MaxBy(entry => entry.Time));
        Axis = TimeAxis.From(first.Time, rules.Minutes);
        Last = Axis.IndexOf(last.Time);
        Names = [.. entries.Select(entry => layout.Series.Codes[entry.Row]).Distinct().Select(code => layout.Series.Values[code]).Order(StringComparer.Ordinal)];
        if (Last >= rules.MaxSteps || Names.Length > rules.MaxSeries || (long)Names.Length * Last > Limits.SeriesCells)
        {
            throw table.Error($"{Words.Count(Names.Length, options.Kind)} from {Axis.Label(0)} (row {table.RowNumbers[first.Row]}) to {Axis.Label(Last)} (row {table.RowNumbers[last.Row]}) is over the limit of "
                + $"{Words.Count(rules.MaxSeries, options.Kind)}, {Words.Count(rules.MaxSteps, Axis.Noun())} and {Limits.SeriesCells:N0} values. Check those two times, use --since, or split the file.");
        }

        Origin = ChooseOrigin(warnings);
        rows = Array.ConvertAll(Names, _ => Enumerable.Repeat(-1, Last + 1 + rules.Horizon).ToArray());
        Values = Array.ConvertAll(Names, _ => new double?[Last + 1 + rules.Horizon]);
        Place(entries, leftOut);
        leftOut.Report(warnings);
    }

    public SeriesLayout Layout { get; }

    public TimeAxis Axis { get; }

    /// <summary>In ordinal order.</summary>
    public string[] Names { get; }

    /// <summary>For each series and time; null where it is unknown.</summary>
    public double?[][] Values { get; }

    /// <summary>The last time that is fitted.</summary>
    public int Origin { get; }

    /// <summary>The last time with any value, fitted or not.</summary>
    public int Last { get; }

    /// <summary>Another column of numbers on the same grid.</summary>
    public double?[][] Lay(Column column)
    {
        var values = NumberReader.YesOrNo(column) ?? numbers.Values(column);
        return Array.ConvertAll(rows, series => Array.ConvertAll(series, row => row < 0 || NumberSpelling.IsMissing(column[row]) ? null
            : values[column.Codes[row]] is var value && !double.IsNaN(value) ? (double?)value
            : throw Layout.Table.Error(row, column, $"{Words.Quote(column[row])} is not a number. Leave the cell empty if it is unknown.")));
    }

    public InputException Error(int series, int time, Column column, string problem) =>
        Layout.Table.Error(rows[series][time] >= 0 ? rows[series][time] : Math.Max(0, rows[series].Max()), column, problem);

    /// <summary>Says how many fitted values are unknown, if any are.</summary>
    public void ReportGaps(ICollection<string> warnings)
    {
        var gaps = Array.ConvertAll(Values, series => series.Take(Origin + 1).Count(value => value is null));
        if (gaps.Sum() > 0)
        {
            var where = Names.Length == 1 ? "" : $" ({Words.List(Names.Zip(gaps).Where(pair => pair.Second > 0).Select(pair => $"{pair.Second:N0} in {pair.First}"), 5)})";
            warnings.Add($"{Layout.Table.File}: no value for {Words.Count(gaps.Sum(), Axis.Noun())}{where}, taken as unknown and not as zero.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Entry> Read(DateTime?[] times, LeftOutRows leftOut)
    {
        var (table, series, time, column) = (Layout.Table, Layout.Series, Layout.Time.Column, Layout.Value);
        var (values, totalSeries, totalTimes) = (numbers.Values(column), UsualNames.TotalsIn(series), UsualNames.TotalsIn(time));
        var (entries, isLong) = (new List<Entry>(table.RowCount), column.Sources is null);
        for (var row = 0; row < table.RowCount; row++)
        {
            var (value, when, number) = (values[column.Codes[row]], times[time.Codes[row]], table.RowNumbers[row]);
            var missing = double.IsNaN(value) && NumberSpelling.IsMissing(column[row]);
            if ((totalSeries[series.Codes[row]] && series.Values.Length > 2) || totalTimes[time.Codes[row]])
            {
                leftOut.Add(number, "of totals");
            }
            else if (missing && (when is null || series[row].Length == 0))
            {
                leftOut.Add(number, $"with no value, and no {options.Kind} or time");
            }
            else if (when is not { } moment)
            {
                throw table.Error(row, time, $"{Words.Quote(time[row])} is not a {(rules.Minutes == TimeAxis.Month ? "month. Write it as 2019-12." : "date. Write it as 2019-12-31, with any time as 23:45.")}");
            }
            else if (series[row].Length is 0 or > Limits.SiteCharacters)
            {
                throw table.Error(row, series, $"the {options.Kind} is empty, or over the limit of {Limits.SiteCharacters} characters. Name it on every row, or remove the row if it is a total.");
            }
            else if (moment < options.Since?.Start)
            {
                leftOut.Add(number, $"{(isLong ? "from" : "in part or whole, for being")} before {options.Since.Text}, as --since asks");
            }
            else if (value < 0 && rules.Tolerant)
            {
                leftOut.Add(number, $"{(isLong ? "" : "in part or whole, ")}with a negative value, taken as a code for unknown");
            }
            else
            {
                entries.Add(new Entry(row, moment, missing ? null : value is >= 0 and <= Limits.SeriesValue ? value : throw table.Error(row, column,
                    $"{Words.Quote(column[row])} is {(value < 0 ? "negative" : value > 0 ? $"over the limit of {Limits.SeriesValue:N0}" : "not a number")}. Leave the cell empty if it is unknown.")));
            }
        }

        return entries;
    }

    private int ChooseOrigin(ICollection<string> warnings)
    {
        if (options.Until is not { } until)
        {
            return Last;
        }

        var origin = until.LastIndexOn(Axis);
        if (origin > Last)
        {
            warnings.Add($"{Layout.Table.File}: the values end at {Axis.Label(Last)}, before --until {until.Text}, so the forecast starts from there.");
        }

        return origin >= 0 ? Math.Min(origin, Last) : throw Layout.Table.Error($"the values start at {Axis.Label(0)}, so nothing is left to fit by --until {until.Text}.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(List<Entry> entries, LeftOutRows leftOut)
    {
        var (table, series) = (Layout.Table, Layout.Series);
        var positions = Array.ConvertAll(series.Values, name => Array.BinarySearch(Names, name, StringComparer.Ordinal));
        var clashes = new HashSet<(int Series, int Time)>();
        foreach (var (row, time, value) in entries)
        {
            var (position, index) = (positions[series.Codes[row]], Axis.IndexOf(time));
            if (index < 0 || index >= rows[position].Length)
            {
                leftOut.Add(table.RowNumbers[row], "with no value, from outside the fitted and forecast times");
            }
            else if (rows[position][index] is >= 0 and var earlier)
            {
                leftOut.Add(table.RowNumbers[row], rules.Tolerant ? "repeating a time, as when clocks go back; where the values differ, that time is taken as unknown" : throw table.Error(row, Layout.Time.Column,
                    $"{Words.Quote(series[row])} already has {Axis.Label(index)} in row {table.RowNumbers[earlier]}. Keep one row for each {options.Kind} and {Axis.Noun()}. For a row per crash, use roadrisk prepare."));
                _ = value != Values[position][index] && clashes.Add((position, index));
            }
            else
            {
                (rows[position][index], Values[position][index]) = (row, value);
            }
        }

        foreach (var (position, index) in clashes)
        {
            Values[position][index] = null;
        }
    }

    private readonly record struct Entry(int Row, DateTime Time, double? Value);
}

using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Series;

/// <summary>A row of a table of series that has passed its checks.</summary>
/// <param name="Index">Its place in the table.</param>
/// <param name="Value">Null where it is unknown.</param>
internal readonly record struct SeriesRow(int Index, DateTime Time, double? Value);

/// <summary>Checks a table's rows one by one, and keeps those that belong on the grid.</summary>
internal sealed class SeriesRowReader(SeriesLayout layout, SeriesOptions options, GridRules rules)
{
    /// <param name="times">One for each distinct value of the layout's time column.</param>
    /// <param name="values">One for each distinct value of the layout's value column; NaN if it is no number.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<SeriesRow> Read(DateTime?[] times, double[] values, LeftOutRows leftOut, ICollection<string> warnings)
    {
        var table = layout.Table;
        var series = layout.Series;
        var time = layout.Time.Column;
        var seriesIsTotal = UsualNames.TotalsIn(series);
        var timeIsTotal = UsualNames.TotalsIn(time);

        // A lone series may be called "total". The first of a column's values is always the empty text.
        var hasSeveralSeries = series.Values.Length > 2;

        // Columns that the user has listed are all wanted.
        var areListed = options.Count is not null && series.Sources is not null;
        var totals = new TotalRows(table, series, Periods.OfTimes(time, times), layout.Value, values);
        var seriesIsSum = areListed ? new bool[series.Values.Length] : totals.AmongPlaces(warnings);
        var timeIsSum = totals.AmongPeriods();
        CountCells.WarnOfConfidential(table, layout.Value, warnings);

        var kept = new List<SeriesRow>(table.RowCount);
        for (var row = 0; row < table.RowCount; row++)
        {
            var rowNumber = table.RowNumbers[row];
            var value = values[layout.Value.Codes[row]];
            var when = times[time.Codes[row]];
            var isMissing = double.IsNaN(value) && CountCells.IsUnknown(layout.Value[row]);
            var isTotal = (seriesIsTotal[series.Codes[row]] && hasSeveralSeries) || timeIsTotal[time.Codes[row]];
            var isSum = seriesIsSum[series.Codes[row]] || timeIsSum[time.Codes[row]];

            if (isTotal || isSum || (when is null && HasLabelOfTotal(row)))
            {
                leftOut.Add(rowNumber, "of totals");
            }
            else if (isMissing && (when is null || series[row].Length == 0))
            {
                leftOut.Add(rowNumber, $"with no value, and no {options.Kind} or time");
            }
            else if (when is not { } moment)
            {
                throw BadTime(row);
            }
            else if (series[row].Length is 0 or > Limits.SiteCharacters)
            {
                throw BadName(row);
            }
            else if (ReasonToLeaveOut(moment, value) is { } reason)
            {
                leftOut.Add(rowNumber, reason);
            }
            else
            {
                kept.Add(new SeriesRow(row, moment, isMissing ? null : Checked(row, value)));
            }
        }

        return kept;
    }

    /// <summary>The label of a row of totals may stand in any column.</summary>
    private bool HasLabelOfTotal(int row) => layout.Table.Columns.Any(column => UsualNames.IsTotal(column[row]));

    /// <summary>Null if the value is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? ReasonToLeaveOut(DateTime time, double value)
    {
        // A row of a wide file holds several values, and may lose only some of them.
        var isWide = layout.Value.Sources is not null;
        if (options.Since is { } since && time < since.Start)
        {
            return isWide
                ? $"in part or whole, for being before {since.Text}, as --since asks"
                : $"from before {since.Text}, as --since asks";
        }

        if (value < 0 && rules.Tolerant)
        {
            return isWide
                ? "in part or whole, with a negative value, taken as a code for unknown"
                : "with a negative value, taken as a code for unknown";
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Checked(int row, double value)
    {
        if (value is >= 0 and <= Limits.SeriesValue)
        {
            return value;
        }

        if (CountCells.Explain(layout.Value[row]) is { } explanation)
        {
            throw layout.Table.Error(row, layout.Value, explanation);
        }

        var fault = value switch
        {
            < 0 => "negative",
            > 0 => $"over the limit of {Limits.SeriesValue:N0}",
            _ => "not a number",
        };
        var problem = $"{Words.Quote(layout.Value[row])} is {fault}. Leave the cell empty if it is unknown.";
        throw layout.Table.Error(row, layout.Value, problem);
    }

    private InputException BadTime(int row)
    {
        var column = layout.Time.Column;
        var text = Words.Quote(column[row]);
        var problem =
            rules.Minutes == TimeAxis.Month
                ? $"{text} is not a month. Write it as 2019-12."
                : $"{text} is not a date. Write it as 2019-12-31, with any time as 23:45.";
        return layout.Table.Error(row, column, problem);
    }

    private InputException BadName(int row)
    {
        var problem =
            $"the {options.Kind} is empty, or over the limit of {Limits.SiteCharacters} characters. "
            + "Name it on every row, or remove the row if it is a total.";
        return layout.Table.Error(row, layout.Series, problem);
    }
}

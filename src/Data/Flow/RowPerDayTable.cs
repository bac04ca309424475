using RoadRisk.Data.Roles;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Flow;

/// <summary>
/// A table of readings with a row per day and a column per step, named by the clock or numbered as V00 to V95 are.
/// </summary>
internal static class RowPerDayTable
{
    /// <summary>A day at the longest step, an hour.</summary>
    private const int FewestSlots = 24;

    /// <summary>A longer name that ends in a digit is not taken for a numbered step.</summary>
    private const int LongestSlotName = 11;

    /// <summary>A day in steps of 60, 30, 15, 10 and 5 minutes.</summary>
    private static readonly int[] SlotsPerDay = [24, 48, 96, 144, 288];

    private static readonly char[] Digits = [.. "0123456789"];

    /// <summary>The same readings with a row per detector and time. Null if the table is of another kind.</summary>
    public static SeriesLayout? Stack(Table table, SeriesOptions options, ICollection<string> warnings)
    {
        var slots = FindSlots(table);
        if (slots.Length < FewestSlots)
        {
            return null;
        }

        var date = TimeColumn.Find(table, options.Time, "--time");
        if (date is null || date.Spellings.Any(spelling => spelling.DayFirst?.TimeOfDay > TimeSpan.Zero))
        {
            return null;
        }

        var slotColumns = Array.ConvertAll(slots, slot => slot.Column);
        Column[] others = [.. table.Columns.Except([.. slotColumns, .. date.Parts])];
        var names = DetectorNames(table, options, date.Column, warnings);
        var detectors = TellApart(table, names, date.Column, others, warnings);

        table.Log?.Add(Finding.Of(table, "detector", [detectors], "it names each day's rows"));
        table.Log?.Add(
            Finding.Of(table, "time", date.Parts, "it holds dates", KeyColumns.AnswerOf("time", date.Parts))
        );
        table.Log?.Add(Finding.Of(table, "count", slotColumns, "a column for each step of the day"));

        var (stacked, _, values) = table.Stack(slotColumns, kept: [detectors, date.Column]);
        var days = date.Resolve(table, options.Table.DateOrder, TimeAxis.Day);
        var times = AddTimesOfDay(stackedDates: stacked.Columns[1], days, slots);
        return new SeriesLayout(stacked, stacked.Columns[0], TimeColumn.Of(times), values);
    }

    private static Slot[] FindSlots(Table table)
    {
        var namedByClock = new List<Slot>();
        foreach (var column in table.Columns)
        {
            if (TimeSpelling.ClockOf(column.Name) is { } start)
            {
                namedByClock.Add(new Slot(column, start));
            }
        }

        return namedByClock.Count >= FewestSlots ? [.. namedByClock] : NumberedSlots(table);
    }

    /// <summary>The largest family of names that differ only in a closing number, if it divides a day.</summary>
    private static Slot[] NumberedSlots(Table table)
    {
        var families = table.Columns.Where(IsNumbered).GroupBy(column => column.Key.TrimEnd(Digits));
        var largest = families.MaxBy(family => family.Count())?.ToArray() ?? [];
        if (!SlotsPerDay.Contains(largest.Length))
        {
            return [];
        }

        // Shorter names first, so that V9 comes before V10.
        var ordered = largest.OrderBy(column => column.Key.Length).ThenBy(column => column.Key, StringComparer.Ordinal);
        return [.. ordered.Select((column, slot) => new Slot(column, TimeSpan.FromDays(1) * slot / largest.Length))];
    }

    private static bool IsNumbered(Column column) =>
        column.Key.Length is > 0 and <= LongestSlotName && char.IsAsciiDigit(column.Key[^1]);

    /// <summary>A text that is no date stays as it is, for the grid to report.</summary>
    /// <param name="days">One for each distinct value of the dates.</param>
    private static Column AddTimesOfDay(Column stackedDates, DateTime?[] days, Slot[] slots)
    {
        var times = new ColumnBuilder();
        for (var row = 0; row < stackedDates.Codes.Length; row++)
        {
            var time = days[stackedDates.Codes[row]] + slots[row % slots.Length].Start;
            times.Add(time is null ? stackedDates[row] : $"{time.Value:yyyy-MM-dd HH:mm}");
        }

        return times.Build(stackedDates.Name);
    }

    /// <summary>Of several usual columns, the one with most names. With none, there is one detector.</summary>
    private static Column DetectorNames(Table table, SeriesOptions options, Column date, ICollection<string> warnings)
    {
        var names = options.Series is null
            ? table
                .Usual(options.SeriesNames)
                .Where(column => !IsRowNumber(column, date))
                .MaxBy(column => column.Values.Length)
            : KeyColumns.Join(table.NamedAll(options.Series, "--detector"));
        if (names is null)
        {
            return new Column("detector", Codes: [.. Enumerable.Repeat(1, table.RowCount)], Values: ["", "flow"]);
        }

        return NameSpellings.Unify(table.File, names.AsIds(), date, warnings);
    }

    /// <summary>A detector would come back each day. The first of a column's values is always the empty text.</summary>
    private static bool IsRowNumber(Column column, Column date) =>
        column.Key == "id" && date.Values.Length > 2 && KeyColumns.NeverRepeats(column);

    /// <summary>
    /// Where one name stands for two detectors, they are told apart by whichever other column does so.
    /// </summary>
    private static Column TellApart(
        Table table,
        Column names,
        Column date,
        Column[] others,
        ICollection<string> warnings
    )
    {
        var shared = CodesWithRepeatedDay(names, date);
        if (shared.Count == 0)
        {
            return names;
        }

        var extra = Array.Find(others, other => TellsDetectorsApart(other, names, date));
        if (extra is null)
        {
            return names;
        }

        var sharedNames = Words.List(shared.Select(code => names.Values[code]), atMost: 5);
        warnings.Add(
            $"{table.File}: {sharedNames} names more than one detector, so {extra.Name} was added to tell them apart."
        );

        var fullNames = new ColumnBuilder();
        for (var row = 0; row < table.RowCount; row++)
        {
            var isShared = shared.Contains(names.Codes[row]);
            fullNames.Add(isShared ? $"{names[row]} ({extra[row]})" : names[row]);
        }

        return fullNames.Build(names.Name);
    }

    /// <summary>The codes of the names that have more than one row for some day.</summary>
    private static HashSet<int> CodesWithRepeatedDay(Column names, Column date)
    {
        var detectorDays = names.Codes.Zip(date.Codes, (name, day) => (Name: name, Day: day));
        var rowCounts = detectorDays.CountBy(detectorDay => detectorDay);
        return [.. rowCounts.Where(rows => rows.Value > 1).Select(rows => rows.Key.Name)];
    }

    /// <summary>
    /// It must leave each detector one row a day. It must also leave them two rows each on average, which a mere row
    /// number would not.
    /// </summary>
    private static bool TellsDetectorsApart(Column extra, Column names, Column date)
    {
        var rows = names.Codes.Length;
        var detectors = names.Codes.Zip(extra.Codes);
        var detectorDays = names.Codes.Zip(extra.Codes, date.Codes);
        return detectorDays.Distinct().Count() == rows && 2 * detectors.Distinct().Count() <= rows;
    }

    /// <summary>The column that holds one step of each day.</summary>
    private readonly record struct Slot(Column Column, TimeSpan Start);
}

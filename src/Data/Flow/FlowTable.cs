using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Flow;

/// <summary>One file of readings, with a row per detector and time.</summary>
/// <param name="Times">One for each distinct value of the layout's time column.</param>
internal sealed record FlowTable(SeriesLayout Layout, DateTime?[] Times)
{
    private const int FewestSlots = 24;

    public static SeriesOptions Usual { get; } = new("detector", ["detector", "detectorid", "sensor", "sensorid", "location", "station", "stationid", "site", "siteid", "sitename", "approach", "counter", "scatsnumber", "series", "id", "zählstelle"])
    {
        ValueNames = ["flow", "volume", "totalcarriagewayflow", "totalflow", "totalvolume", "trafficvolume", "trafficflow", "traffic", "vehicles", "vehiclecount", "kfz", "value"],
        HasClock = true,
    };

    public static FlowTable Read(string file, byte[] bytes, SeriesOptions options, ICollection<string> warnings)
    {
        var table = SeriesLayout.ReadTable(file, bytes, options, warnings);
        var layout = ByDay(table, options, warnings) ?? SeriesLayout.Find(table, options, warnings);
        return new FlowTable(layout, layout.Time.Resolve(layout.Table, options.Table.DateOrder, stepMinutes: 1));
    }

    /// <summary>Whether it has about a row for each detector and time, at a regular step of at most an hour.</summary>
    public static bool IsRecognised(string file, byte[] bytes, SeriesOptions options) => InputException.IsAvoidedBy(() =>
    {
        var table = Read(file, bytes, options with { Table = options.Table with { HeadOnly = true } }, []);
        var isNamed = options.Count is not null || options.ValueNames.Contains(table.Layout.Value.Key);
        var (minutes, share) = Step([table]);
        if (UsualNames.CountLikeness(table.Layout.Value.Key) == 2 || table.Layout.Uniqueness(time => time.Ticks) < 0.8
            || (isNamed ? !Array.Exists(table.Times, time => time?.TimeOfDay > TimeSpan.Zero) && table.Layout.Series.Values.Length < 100 : minutes is 0 or > 60 || share < 0.8))
        {
            throw table.Layout.Table.Error("it is not traffic.");
        }
    });

    /// <summary>The commonest gap between times, or 0 if there is one time, and the share of gaps that it has.</summary>
    public static (int Minutes, double Share) Step(IEnumerable<FlowTable> tables)
    {
        // Each detector's own times, since clocks that differ by a minute or two would otherwise look like a shorter step.
        int[] gaps = [.. tables.SelectMany(table => table.Layout.Series.Codes.Zip(table.Layout.Time.Column.Codes, (code, time) => (Name: table.Layout.Series.Values[code], Time: table.Times[time])))
            .GroupBy(reading => reading.Name, reading => reading.Time).Take(20).Select(times => times.OfType<DateTime>().Order().ToArray())
            .SelectMany(times => times.Skip(1).Zip(times, (later, earlier) => (int)Math.Round((later - earlier).TotalMinutes))).Where(gap => gap > 0)];
        return gaps.Length == 0 ? (0, 0) : gaps.CountBy(gap => gap).OrderByDescending(gap => gap.Value).ThenBy(gap => gap.Key).Select(gap => (gap.Key, (double)gap.Value / gaps.Length)).First();
    }

    /// <summary>Of a table with a row per day and a column per step, named by the clock or numbered as V00 to V95 are.</summary>
    private static SeriesLayout? ByDay(Table table, SeriesOptions options, ICollection<string> warnings)
    {
        var (slots, clocks) = Slots(table);
        if (slots.Length < FewestSlots || TimeColumn.Find(table, options.Time, "--time") is not { } date || date.Spellings.Any(spelling => spelling.DayFirst?.TimeOfDay > TimeSpan.Zero))
        {
            return null;
        }

        var (stacked, _, values) = table.Stack(slots, [Detectors(table, options, date.Column, [.. table.Columns.Except([.. slots, .. date.Parts])], warnings), date.Column]);
        var (days, times) = (date.Resolve(table, options.Table.DateOrder, TimeAxis.Day), new ColumnBuilder());
        for (var row = 0; row < stacked.RowCount; row++)
        {
            times.Add(days[stacked.Columns[1].Codes[row]] + clocks[row % slots.Length] is { } time ? $"{time:yyyy-MM-dd HH:mm}" : stacked.Columns[1][row]);
        }

        return new SeriesLayout(stacked, stacked.Columns[0], TimeColumn.Of(times.Build(date.Column.Name)), values);
    }

    private static (Column[] Slots, TimeSpan[] Clocks) Slots(Table table)
    {
        var timed = Array.FindAll(table.Columns, column => TimeSpelling.ClockOf(column.Name) is not null);
        if (timed.Length >= FewestSlots)
        {
            return (timed, Array.ConvertAll(timed, column => TimeSpelling.ClockOf(column.Name) ?? default));
        }

        var numbered = table.Columns.Where(column => column.Key.Length is > 0 and < 12 && char.IsAsciiDigit(column.Key[^1])).GroupBy(column => column.Key.TrimEnd("0123456789".ToCharArray()))
            .MaxBy(stem => stem.Count())?.OrderBy(column => column.Key.Length).ThenBy(column => column.Key, StringComparer.Ordinal).ToArray() ?? [];
        return numbered.Length is 24 or 48 or 96 or 144 or 288 ? (numbered, [.. numbered.Select((_, slot) => TimeSpan.FromDays(1) * slot / numbered.Length)]) : ([], []);
    }

    /// <summary>Where one name stands for two detectors, they are told apart by whichever other column does so.</summary>
    private static Column Detectors(Table table, SeriesOptions options, Column date, Column[] others, ICollection<string> warnings)
    {
        var named = (options.Series is not null ? table.Named(options.Series, "--detector") : table.Usual(options.SeriesNames).MaxBy(column => column.Values.Length)) is { } given
            ? NameSpellings.Unify(table.File, given.AsIds(), date, warnings)
            : new Column("detector", [.. date.Codes.Select(_ => 1)], ["", "flow"]);
        int Distinct(params Column[] columns) => Enumerable.Range(0, table.RowCount).DistinctBy(row => (named.Codes[row], columns[0].Codes[row], columns[^1].Codes[row])).Count();
        var shared = named.Codes.Zip(date.Codes).CountBy(day => day).Where(day => day.Value > 1).Select(day => day.Key.First).ToHashSet();
        if (shared.Count == 0 || Array.Find(others, other => Distinct(date, other) == table.RowCount && 2 * Distinct(other) <= table.RowCount) is not { } extra)
        {
            return named;
        }

        warnings.Add($"{table.File}: {Words.List(shared.Select(code => named.Values[code]), 5)} names more than one detector, so {extra.Name} was added to tell them apart.");
        var names = new ColumnBuilder();
        for (var row = 0; row < table.RowCount; row++)
        {
            names.Add(shared.Contains(named.Codes[row]) ? $"{named[row]} ({extra[row]})" : named[row]);
        }

        return names.Build(named.Name);
    }
}

using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Flow;

namespace RoadRisk.Data.Flow;

/// <summary>A user's files of readings, read and checked.</summary>
internal static class FlowInput
{
    private const int ShortestOutageMinutes = 120, SmallestMissedVolume = 200;

    /// <param name="stored">Those of an earlier fit, which give the detectors' spellings, and the step of files too short to show it.</param>
    public static Readings[] Read(IEnumerable<(string Name, byte[] Bytes)> files, SeriesOptions options, Readings? stored, List<string> choices, List<string> warnings)
    {
        FlowTable[] tables = [.. files.Select(file => FlowTable.Read(file.Name, file.Bytes, options, warnings))];
        var minutes = FlowTable.Step(tables).Minutes is > 0 and var seen ? seen : stored?.Axis.Minutes ?? 0;
        if (minutes is < 5 or > 60 || TimeAxis.Day % minutes != 0)
        {
            throw tables[0].Layout.Table.Error(minutes == 0 ? $"the column {tables[0].Layout.Time.Column.Name} has only one time for each detector, and a fit needs at least a day."
                : $"the readings are {Words.Count(minutes, "minute")} apart. The step must be from 5 to 60 minutes, and divide a day. Add shorter steps together, or name the columns of date and time with --time.");
        }

        if (Array.Find(tables, table => FlowTable.Step([table]) is { Minutes: > 0, Share: > 0.9 } own && own.Minutes != minutes && table.Times.Length > 24) is { } other)
        {
            throw other.Layout.Table.Error($"its step is {FlowTable.Step([other]).Minutes} minutes, and that of the other readings is {minutes}. Put it in a study of its own.");
        }

        var grids = Array.ConvertAll(tables, table => new SeriesGrid(table.Layout, table.Times, options with { Until = null }, new GridRules(minutes, 0, Limits.Detectors, Limits.FlowSteps, Tolerant: true), warnings));
        var spellings = NameSpellings.Across(
            grids.Select(grid => grid.Names.Zip(grid.Values, (name, values) => (name, values.Count(value => value is not null))).ToDictionary()), [.. stored?.Values.Keys.AsEnumerable() ?? []], warnings);
        choices.Add($"Read {Words.Count(grids.SelectMany(grid => grid.Names).Select(name => spellings[name]).Distinct().Count(), "detector")} from {Words.Quote(tables[0].Layout.Value.Name)}, in steps of {minutes} minutes. Each time is the start of its step.");
        return Array.ConvertAll(grids, grid => new Readings(grid.Axis, new(grid.Names.Select(name => spellings[name]).Zip(grid.Values).ToDictionary(), StringComparer.Ordinal)));
    }

    /// <summary>Makes unknown each run of zeros in which the detector would usually have counted hundreds. Returns how many readings that was.</summary>
    /// <param name="origin">Nothing after it has a say in what is fitted.</param>
    public static int DropOutages(double?[] values, int origin, int minutes)
    {
        var (usual, dropped) = (Profiles.Mean(values[..(origin + 1)], TimeAxis.Day / minutes, values.Length), 0);
        for (var first = 0; first < values.Length;)
        {
            var run = values.Skip(first).Take((first <= origin ? origin + 1 : values.Length) - first).TakeWhile(value => value == 0).Count();
            if (run * minutes >= ShortestOutageMinutes && usual[first..(first + run)].Sum() >= SmallestMissedVolume)
            {
                Array.Clear(values, first, run);
                dropped += run;
            }

            first += Math.Max(1, run);
        }

        return dropped;
    }
}

using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Flow;

namespace RoadRisk.Data.Flow;

/// <summary>A user's files of readings, read and checked.</summary>
internal static class FlowInput
{
    /// <summary>A shorter run of zeros may be a real lull in the traffic.</summary>
    private const int ShortestOutageMinutes = 120;

    /// <summary>So may a run of zeros in which fewer vehicles than this were usual.</summary>
    private const int SmallestMissedVolume = 200;

    /// <summary>A file has a step of its own if more than this share of its gaps are of one length.</summary>
    private const double ShareOfRegularGaps = 0.9;

    /// <summary>A file with no more times than this is too short to be refused for its step.</summary>
    private const int TooFewTimesToJudge = 24;

    /// <param name="stored">
    /// Those of an earlier fit, which give the detectors' spellings, and the step of files too short to show it.
    /// </param>
    public static Readings[] Read(
        IEnumerable<(string Name, byte[] Bytes)> files,
        SeriesOptions options,
        Readings? stored,
        List<string> choices,
        List<string> warnings
    )
    {
        FlowTable[] tables = [.. files.Select(file => FlowTable.Read(file.Name, file.Bytes, options, warnings))];
        var minutes = ChooseStep(tables, stored);
        RequireOneStep(tables, minutes);

        var grids = Array.ConvertAll(tables, table => LayGrid(table, minutes, options, warnings));

        var settledNames = stored?.Values.Keys.ToArray() ?? [];
        var spellings = NameSpellings.Across(grids.Select(CountReadings), settledNames, warnings);
        var parts = Array.ConvertAll(grids, grid => ToReadings(grid, spellings));

        var detectors = parts.SelectMany(part => part.Values.Keys).Distinct().Count();
        choices.Add(
            $"Read {Words.Count(detectors, "detector")} from {Words.Quote(tables[0].Layout.Value.Name)}, "
                + $"in steps of {minutes} minutes. Each time is the start of its step."
        );
        return parts;
    }

    /// <summary>
    /// Makes unknown each run of zeros in which the detector would usually have counted hundreds. Returns how many
    /// readings that was.
    /// </summary>
    /// <param name="origin">Nothing after it has a say in what is fitted.</param>
    public static int DropOutages(double?[] values, int origin, int minutes)
    {
        var stepsPerDay = TimeAxis.Day / minutes;
        var usual = Profiles.Mean(Backtester.KnownAt(origin, values), stepsPerDay, values.Length);
        var dropped = 0;
        var first = 0;
        while (first < values.Length)
        {
            // A run is cut at the origin, and its two parts are judged apart.
            var end = first <= origin ? origin + 1 : values.Length;
            var run = CountZeros(values, first, end);
            var isLong = run * minutes >= ShortestOutageMinutes;
            if (isLong && usual[first..(first + run)].Sum() >= SmallestMissedVolume)
            {
                Array.Clear(values, first, run);
                dropped += run;
            }

            first += Math.Max(1, run);
        }

        return dropped;
    }

    /// <summary>The length of the run of zeros that starts at <paramref name="first"/>.</summary>
    private static int CountZeros(double?[] values, int first, int end)
    {
        var next = first;
        while (next < end && values[next] == 0)
        {
            next++;
        }

        return next - first;
    }

    private static int ChooseStep(FlowTable[] tables, Readings? stored)
    {
        var minutes = FlowTable.Step(tables).Minutes;
        if (minutes == 0 && stored is not null)
        {
            minutes = stored.Axis.Minutes;
        }

        if (minutes == 0)
        {
            var layout = tables[0].Layout;
            throw layout.Table.Error(
                $"the column {layout.Time.Column.Name} has only one time for each detector in {layout.Series.Name}, "
                    + "and a fit needs at least a day. If another column names the detectors, give it with --detector."
            );
        }

        if (minutes is < FlowTable.ShortestStep or > FlowTable.LongestStep || TimeAxis.Day % minutes != 0)
        {
            var problem =
                $"the readings are {Words.Count(minutes, "minute")} apart. "
                + $"The step must be from {FlowTable.ShortestStep} to {FlowTable.LongestStep} minutes, "
                + "and divide a day. Add shorter steps together, or name the columns of date and time with --time.";
            throw tables[0].Layout.Table.Error(problem);
        }

        return minutes;
    }

    private static void RequireOneStep(FlowTable[] tables, int minutes)
    {
        foreach (var table in tables)
        {
            var own = FlowTable.Step([table]);
            var hasClearStep = own is { Minutes: > 0, Share: > ShareOfRegularGaps };
            if (hasClearStep && own.Minutes != minutes && table.Times.Length > TooFewTimesToJudge)
            {
                throw table.Layout.Table.Error(
                    $"its step is {own.Minutes} minutes, and that of the other readings is {minutes}. "
                        + "Put it in a study of its own."
                );
            }
        }
    }

    private static SeriesGrid LayGrid(FlowTable table, int minutes, SeriesOptions options, List<string> warnings)
    {
        // --until is for the files together: one of them may well start after it.
        var everyTime = options with { Until = null };
        var rules = new GridRules(minutes, Horizon: 0, Limits.Detectors, Limits.FlowSteps, Tolerant: true);
        return new SeriesGrid(table.Layout, table.Times, everyTime, rules, warnings);
    }

    /// <summary>How many readings each detector has.</summary>
    private static Dictionary<string, int> CountReadings(SeriesGrid grid)
    {
        var counts = grid.Values.Select(readings => readings.Count(reading => reading is not null));
        return grid.Names.Zip(counts).ToDictionary();
    }

    private static Readings ToReadings(SeriesGrid grid, Dictionary<string, string> spellings)
    {
        var byDetector = new SortedDictionary<string, double?[]>(StringComparer.Ordinal);
        foreach (var (name, values) in grid.Names.Zip(grid.Values))
        {
            byDetector.Add(spellings[name], values);
        }

        return new Readings(grid.Axis, byDetector);
    }
}

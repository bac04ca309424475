using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Flow;

/// <summary>One file of readings, with a row per detector and time.</summary>
/// <param name="Times">One for each distinct value of the layout's time column.</param>
internal sealed record FlowTable(SeriesLayout Layout, DateTime?[] Times)
{
    /// <summary>The shortest step that can be fitted, in minutes.</summary>
    public const int ShortestStep = 5;

    /// <summary>The longest step that can be fitted, in minutes.</summary>
    public const int LongestStep = 60;

    /// <summary>
    /// In a table of traffic, at least this share of the rows are the first of their detector and time.
    /// </summary>
    private const double LeastUniqueness = 0.8;

    /// <summary>Values with no telling name are traffic only if this share of the gaps are of one length.</summary>
    private const double LeastRegularity = 0.8;

    /// <summary>With this many detectors, a file's first rows may all be from midnight.</summary>
    private const int ManyDetectors = 100;

    /// <summary>The first few detectors are enough to show the step.</summary>
    private const int DetectorsForStep = 20;

    /// <summary>What <see cref="UsualNames.CountLikeness"/> gives a name that says crashes.</summary>
    private const int SaysCrashes = 2;

    /// <summary>Best first.</summary>
    private static readonly string[] DetectorNames =
    [
        "detector",
        "detectorid",
        "sensor",
        "sensorid",
        "location",
        "station",
        "stationid",
        "site",
        "siteid",
        "sitename",
        "approach",
        "counter",
        "scatsnumber",
        "series",
        "id",
        "zählstelle",
    ];

    /// <summary>Best first.</summary>
    private static readonly string[] FlowNames =
    [
        "flow",
        "volume",
        "totalcarriagewayflow",
        "totalflow",
        "totalvolume",
        "trafficvolume",
        "trafficflow",
        "traffic",
        "vehicles",
        "vehiclecount",
        "kfz",
        "value",
    ];

    public static SeriesOptions Usual { get; } =
        new("detector", DetectorNames) { ValueNames = FlowNames, HasClock = true };

    public static FlowTable Read(string file, byte[] bytes, SeriesOptions options, ICollection<string> warnings)
    {
        var table = SeriesLayout.ReadTable(file, bytes, options, warnings);
        var layout = RowPerDayTable.Stack(table, options, warnings) ?? SeriesLayout.Find(table, options, warnings);
        var times = layout.Time.Resolve(layout.Table, options.Table, stepMinutes: 1);
        return new FlowTable(layout, times);
    }

    /// <summary>Whether it has about a row for each detector and time, at a regular step of at most an hour.</summary>
    public static bool IsRecognised(string file, byte[] bytes, SeriesOptions options)
    {
        var headOnly = options with { Table = options.Table with { HeadOnly = true } };
        return Recognition.Passes(() => Read(file, bytes, headOnly, warnings: []).IsTraffic(options));
    }

    /// <summary>
    /// The commonest gap between times, or 0 if there is one time, and the share of gaps that it has.
    /// </summary>
    public static (int Minutes, double Share) Step(IEnumerable<FlowTable> tables)
    {
        // Each detector's own times, since clocks that differ by a minute or two would otherwise look like a shorter
        // step.
        var timesByDetector = tables
            .SelectMany(table => table.DetectorAndTimeOfEachRow())
            .GroupBy(row => row.Detector, row => row.Time);
        int[] gaps = [.. timesByDetector.Take(DetectorsForStep).SelectMany(GapsInMinutes)];
        if (gaps.Length == 0)
        {
            return (Minutes: 0, Share: 0);
        }

        var tally = gaps.CountBy(gap => gap);
        var (minutes, count) = tally.OrderByDescending(gap => gap.Value).ThenBy(gap => gap.Key).First();
        return (minutes, (double)count / gaps.Length);
    }

    /// <summary>From each time to the next, leaving out repeats.</summary>
    private static IEnumerable<int> GapsInMinutes(IEnumerable<DateTime?> times)
    {
        var ordered = times.OfType<DateTime>().Order().ToArray();
        for (var i = 1; i < ordered.Length; i++)
        {
            var gap = (int)Math.Round((ordered[i] - ordered[i - 1]).TotalMinutes);
            if (gap > 0)
            {
                yield return gap;
            }
        }
    }

    private IEnumerable<(string Detector, DateTime? Time)> DetectorAndTimeOfEachRow() =>
        Layout.Time.Column.Codes.Select((time, row) => (Layout.Series[row], Times[time]));

    private bool IsTraffic(SeriesOptions options)
    {
        var saysCrashes = UsualNames.CountLikeness(Layout.Value.Key) == SaysCrashes;
        if (saysCrashes || Layout.Uniqueness(time => time.Ticks) < LeastUniqueness)
        {
            return false;
        }

        var isNamedAsTraffic = options.Count is not null || options.ValueNames.Contains(Layout.Value.Key);
        if (isNamedAsTraffic)
        {
            var hasTimeOfDay = Array.Exists(Times, time => time?.TimeOfDay > TimeSpan.Zero);
            return hasTimeOfDay || Layout.Series.Values.Length >= ManyDetectors;
        }

        var (minutes, share) = Step([this]);
        return minutes is > 0 and <= LongestStep && share >= LeastRegularity;
    }
}

using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Reports.Crashes;

/// <summary>The tables that prepare writes, in the form that the analyses read.</summary>
internal sealed class CrashTables(Preparation prepared)
{
    public const string CrashesFile = "crashes.csv";
    public const string SitesFile = "sites.csv";
    public const string MonthsFile = "months.csv";
    public const string PlacesFile = "zone_places.csv";
    public const string DaysFile = "days.csv";
    public const string NotesFile = "rows.csv";

    /// <summary>With this many crashes in a year, chance moves a share of them by about three points at most.</summary>
    private const int FewestToCompare = 300;

    /// <summary>A change in the share of crashes at junctions that is far beyond chance.</summary>
    private const double SuspectJump = 0.15;

    private static readonly string[] CrashColumns =
    [
        "id",
        "date",
        "severity",
        "lon",
        "lat",
        "road",
        "snap_m",
        "site",
        "zone",
    ];

    private static readonly string[] SiteColumns =
    [
        "site",
        "year",
        "crashes",
        "kind",
        "legs",
        "length_m",
        "road_class",
        "speed_limit",
        "traffic",
        "name",
        "lon",
        "lat",
    ];

    /// <summary>Null if the table of sites can be made.</summary>
    public string? WhyNoSites
    {
        get
        {
            if (prepared.Network is null)
            {
                return "Hotspots and road forecasts need a road network. Give one with --network.";
            }

            return Coverage.WholeYears().Length == 0 ? "Hotspots need at least one whole year of records." : null;
        }
    }

    /// <summary>Null if the table of months can be made.</summary>
    public string? WhyNoMonths =>
        WholeMonths.Any() ? null : prepared.WhyOnlyYears() ?? "Zone forecasts need whole months of records.";

    public bool HasPlaces => prepared.Zones.Values.All(place => place is not null);

    private Coverage Coverage => prepared.Coverage;

    private IEnumerable<int> WholeMonths => Enumerable.Range(0, Coverage.Counts.Length).Where(Coverage.IsWholeMonth);

    private IEnumerable<Crash> Snapped => prepared.Counted.Where(crash => crash.Snap is not null);

    /// <summary>
    /// Real risk does not move between junctions and links from one year to the next, but a change in how positions
    /// are recorded does.
    /// </summary>
    public IEnumerable<string> RecordingChanges()
    {
        var shares = Snapped
            .GroupBy(crash => crash.Date.Year)
            .Where(year => year.Count() >= FewestToCompare)
            .Select(year => (Year: year.Key, Share: year.Average(crash => IsAtJunction(crash) ? 1.0 : 0)))
            .ToArray();

        var jumps = new List<string>();
        foreach (var (before, after) in shares.Zip(shares.Skip(1)))
        {
            if (Math.Abs(after.Share - before.Share) > SuspectJump)
            {
                var from = Figures.WholePercent(before.Share);
                var to = Figures.WholePercent(after.Share);
                jumps.Add($"from {from} to {to} in {after.Year}");
            }
        }

        if (jumps.Count == 0)
        {
            return [];
        }

        var warning =
            $"The share of crashes at junctions jumped {Words.List(jumps)}, "
            + "so positions were probably recorded differently. Sites' counts do not compare across that, "
            + "and hotspots --model eb, which averages all years, may do better.";
        return [warning];
    }

    public static byte[] NotesCsv(IEnumerable<RowNote> notes)
    {
        var rows = notes.Select(
            object?[] (note) => [note.File, note.Row, note.Id, Json.Word(note.Outcome), note.Reason]
        );
        return ForecastTable.Csv(["file", "row", "id", "outcome", "reason"], rows);
    }

    public byte[] Crashes() => ForecastTable.Csv(CrashColumns, prepared.Crashes.Select(CrashRow));

    /// <summary>Every site in every whole year, with or without a crash.</summary>
    public byte[] Sites()
    {
        var sites = prepared.Network?.Sites ?? [];
        var years = Coverage.WholeYears();
        var counts = Snapped.CountBy(crash => (crash.Snap?.Site, crash.Date.Year)).ToDictionary();

        IEnumerable<object?[]> RowsOf(Site site, int index) =>
            years.Select(year => SiteRow(site, year, counts.GetValueOrDefault((index, year))));

        return ForecastTable.Csv(SiteColumns, sites.SelectMany(RowsOf));
    }

    /// <summary>Every zone in every whole month.</summary>
    public byte[] Months()
    {
        var counts = prepared.Counted.CountBy(crash => (crash.Zone, MonthOf(crash.Date))).ToDictionary();

        IEnumerable<object?[]> RowsOf(int month)
        {
            var label = Coverage.Months.Label(month);
            foreach (var zone in prepared.Zones.Keys)
            {
                yield return [label, zone, counts.GetValueOrDefault((zone, month))];
            }
        }

        return ForecastTable.Csv(["month", "zone", "crashes"], WholeMonths.SelectMany(RowsOf));
    }

    public byte[] Places()
    {
        var rows = prepared.Zones.Select(
            object?[] (zone) => [zone.Key, Degrees(zone.Value?.Lon), Degrees(zone.Value?.Lat)]
        );
        return ForecastTable.Csv(["zone", "lon", "lat"], rows);
    }

    /// <summary>
    /// Every crash counts here, with or without a position. The days of a gap in the records are left empty.
    /// </summary>
    public byte[] Days()
    {
        var counts = prepared.Counted.CountBy(crash => crash.Date).ToDictionary();
        var isGap = Enumerable.Range(0, Coverage.Counts.Length).Select(Coverage.IsGap).ToArray();

        object?[] RowOf(DateOnly day)
        {
            int? crashes = isGap[MonthOf(day)] ? null : counts.GetValueOrDefault(day);
            return [$"{day:yyyy-MM-dd}", crashes];
        }

        var length = Coverage.Last.DayNumber - Coverage.First.DayNumber + 1;
        var days = Enumerable.Range(0, length).Select(Coverage.First.AddDays);
        return ForecastTable.Csv(["date", "crashes"], days.Select(RowOf));
    }

    /// <summary>How many rows met each fate. The first line is the crashes.</summary>
    public ForecastTable Tally()
    {
        List<object?[]> rows =
        [
            ["used", "a crash", prepared.Crashes.Length],
        ];
        var fates = prepared.Notes.CountBy(note => (note.Outcome, note.Reason));
        foreach (var (fate, count) in fates.OrderBy(tally => tally.Key.Outcome))
        {
            rows.Add([Json.Word(fate.Outcome), fate.Reason, count]);
        }

        return new ForecastTable(["outcome", "reason", "rows"], rows);
    }

    private object?[] CrashRow(Crash crash)
    {
        string? road = null;
        string? site = null;
        double? metresAway = null;
        if (crash.Snap is { } snap)
        {
            road = prepared.Network?.Roads[snap.Road].Id;
            site = prepared.Network?.Sites[snap.Site].Id;
            metresAway = Math.Round(snap.Metres, 1);
        }

        var date = CrashDate.Text(crash);
        var lon = Degrees(crash.Place?.Lon);
        var lat = Degrees(crash.Place?.Lat);
        return [crash.Id, date, Json.Word(crash.Severity), lon, lat, road, metresAway, site, crash.Zone];
    }

    private static object?[] SiteRow(Site site, int year, int crashes) =>
        [
            site.Id,
            year,
            crashes,
            site.Legs > 0 ? "junction" : "link",
            site.Legs,
            Math.Round(site.Metres, 1),
            site.Main.Class,
            site.Main.SpeedLimit,
            site.Main.Traffic,
            site.Name,
            Degrees(site.Place.Lon),
            Degrees(site.Place.Lat),
        ];

    private bool IsAtJunction(Crash crash) => crash.Snap is { } snap && prepared.Network?.Sites[snap.Site].Legs > 0;

    private int MonthOf(DateOnly day) => Coverage.Months.IndexOf(day.ToDateTime(TimeOnly.MinValue));

    /// <summary>To about ten centimetres.</summary>
    private static double? Degrees(double? value) => value is { } degrees ? Math.Round(degrees, 6) : null;
}

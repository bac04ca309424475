using RoadRisk.Models.Crashes;

namespace RoadRisk.Reports.Crashes;

/// <summary>The tables that prepare writes, in the form that the analyses read.</summary>
internal sealed class CrashTables(Preparation prepared)
{
    public const string CrashesFile = "crashes.csv", SitesFile = "sites.csv", MonthsFile = "months.csv", PlacesFile = "zone_places.csv", DaysFile = "days.csv", NotesFile = "rows.csv";

    private Coverage Coverage => prepared.Coverage;

    private IEnumerable<int> WholeMonths => Enumerable.Range(0, Coverage.Counts.Length).Where(Coverage.IsWholeMonth);

    /// <summary>Each of these is null if its table can be made, and otherwise says why not.</summary>
    public string? WhyNoSites => prepared.Network is null ? "Hotspots and road forecasts need a road network. Give one with --network."
        : Coverage.WholeYears().Length == 0 ? "Hotspots need at least one whole year of records." : null;

    public string? WhyNoMonths => WholeMonths.Any() ? null : "Zone forecasts need whole months of records.";

    public bool HasPlaces => prepared.Zones.Values.All(place => place is not null);

    /// <summary>Real risk does not move between junctions and links from one year to the next, but a change in how positions are recorded does.</summary>
    public IEnumerable<string> RecordingChanges()
    {
        const double FewestCrashes = 300, LargestChange = 0.15;
        var shares = prepared.Crashes.Where(crash => crash.Snap is not null).GroupBy(crash => crash.Date.Year).Where(year => year.Count() >= FewestCrashes)
            .Select(year => (Year: year.Key, Share: year.Average(crash => prepared.Network?.Sites[crash.Snap?.Site ?? 0].Legs > 0 ? 1.0 : 0))).ToArray();
        string[] jumps = [.. shares.Zip(shares.Skip(1)).Where(pair => Math.Abs(pair.Second.Share - pair.First.Share) > LargestChange).Select(pair => $"from {100 * pair.First.Share:F0}% to {100 * pair.Second.Share:F0}% in {pair.Second.Year}")];
        return jumps.Length == 0 ? [] : [$"The share of crashes at junctions jumped {Models.Words.List(jumps)}, so positions were probably recorded differently. Sites' counts do not compare across that, and hotspots --model eb, which averages all years, may do better."];
    }

    public static byte[] NotesCsv(IEnumerable<RowNote> notes) =>
        ForecastTable.Csv(["file", "row", "id", "outcome", "reason"], notes.Select(note => (object?[])[note.File, note.Row, note.Id, Json.Word(note.Outcome), note.Reason]));

    public byte[] Crashes() => ForecastTable.Csv(["id", "date", "severity", "lon", "lat", "road", "snap_m", "site", "zone"], prepared.Crashes.Select(crash => (object?[])
    [
        crash.Id, crash.Date.ToString(crash.HasDay ? "yyyy-MM-dd" : "yyyy-MM"), Json.Word(crash.Severity), Degrees(crash.Place?.Lon), Degrees(crash.Place?.Lat),
        crash.Snap is { } on ? prepared.Network?.Roads[on.Road].Id : null, crash.Snap is { } by ? Math.Round(by.Metres, 1) : null, crash.Snap is { } at ? prepared.Network?.Sites[at.Site].Id : null, crash.Zone,
    ]));

    /// <summary>Every site in every whole year, with or without a crash.</summary>
    public byte[] Sites()
    {
        var (sites, years) = (prepared.Network?.Sites ?? [], Coverage.WholeYears());
        var counts = prepared.Crashes.Where(crash => crash.Snap is not null).CountBy(crash => (crash.Snap?.Site, crash.Date.Year)).ToDictionary();
        return ForecastTable.Csv(["site", "year", "crashes", "kind", "legs", "length_m", "road_class", "speed_limit", "traffic", "name", "lon", "lat"], sites.SelectMany((site, index) => years.Select(year => (object?[])
        [
            site.Id, year, counts.GetValueOrDefault((index, year)), site.Legs > 0 ? "junction" : "link", site.Legs, Math.Round(site.Metres, 1),
            site.Main.Class, site.Main.SpeedLimit, site.Main.Traffic, site.Name, Degrees(site.Place.Lon), Degrees(site.Place.Lat),
        ])));
    }

    public byte[] Months()
    {
        var counts = prepared.Crashes.CountBy(crash => (crash.Zone, Coverage.Months.IndexOf(crash.Date.ToDateTime(default)))).ToDictionary();
        return ForecastTable.Csv(["month", "zone", "crashes"], WholeMonths.SelectMany(month => prepared.Zones.Keys.Select(zone => (object?[])[Coverage.Months.Label(month), zone, counts.GetValueOrDefault((zone, month))])));
    }

    public byte[] Places() => ForecastTable.Csv(["zone", "lon", "lat"], prepared.Zones.Select(zone => (object?[])[zone.Key, Degrees(zone.Value?.Lon), Degrees(zone.Value?.Lat)]));

    /// <summary>Every crash counts here, with or without a position. The days of a gap in the records are left empty.</summary>
    public byte[] Days()
    {
        var (counts, gaps) = (prepared.Crashes.CountBy(crash => crash.Date).ToDictionary(), Coverage.Counts.Select((_, month) => Coverage.IsGap(month)).ToArray());
        return ForecastTable.Csv(["date", "crashes"], Enumerable.Range(0, Coverage.Last.DayNumber - Coverage.First.DayNumber + 1).Select(Coverage.First.AddDays).Select(day =>
            (object?[])[$"{day:yyyy-MM-dd}", gaps[Coverage.Months.IndexOf(day.ToDateTime(default))] ? null : counts.GetValueOrDefault(day)]));
    }

    /// <summary>How many rows met each fate. The first line is the crashes.</summary>
    public ForecastTable Tally() => new(["outcome", "reason", "rows"],
    [
        ["used", "a crash", prepared.Crashes.Length],
        .. prepared.Notes.CountBy(note => (note.Outcome, note.Reason)).OrderBy(kind => kind.Key.Outcome).Select(kind => (object?[])[Json.Word(kind.Key.Outcome), kind.Key.Reason, kind.Value]),
    ]);

    private static double? Degrees(double? value) => value is { } degrees ? Math.Round(degrees, 6) : null;
}

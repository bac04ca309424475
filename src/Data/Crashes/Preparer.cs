using NetTopologySuite.Geometries;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>The step from what agencies have to what the analyses need: read, merge, snap and zone.</summary>
internal static class Preparer
{
    /// <exception cref="InputException">The files cannot be used as they are.</exception>
    public static Preparation Run(IReadOnlyList<(string Name, byte[] Bytes)> files, (string Name, byte[] Bytes)? network, (string Name, byte[] Bytes)? zones, CrashOptions options)
    {
        List<string> choices = [], warnings = [];
        var roads = network is var (networkName, networkBytes) ? new NetworkReader(networkName, networkBytes, options, choices, warnings) : null;
        var snapper = roads is null ? null : new Snapper(roads.Network);
        var shapes = zones is var (zonesName, zonesBytes) ? new ZoneFile(zonesName, zonesBytes, options.Crs, options.Table.Encoding, warnings).Locate([], "") : [];
        var region = snapper?.Extent.Copy() ?? new Envelope();
        shapes.Values.ToList().ForEach(shape => region.ExpandToInclude(shape.EnvelopeInternal));

        var collector = Collect(files, options, region.IsNull ? null : region, choices, warnings);
        Crash[] crashes = [.. collector.Crashes.OrderBy(crash => crash.Date)];
        void Note(Func<Crash, bool> which, RowOutcome outcome, string reason) => collector.Notes.AddRange(crashes.Where(which).Select(crash => new RowNote(crash.File, crash.Row, crash.Id, outcome, reason)));
        if (snapper is not null)
        {
            Parallel.ForEach(crashes, crash => crash.Snap = crash.Place is { } place ? snapper.Nearest(place, options.SnapMetres) : null);
            Note(crash => crash is { Place: not null, Snap: null }, RowOutcome.Unsnapped, $"more than {options.SnapMetres} m from any road");
            CheckSnapping(crashes, network?.Name, snapper.Extent, options.SnapMetres, warnings);
        }

        var source = options.DatesOnly ? null : Zoning.Assign(crashes, options.Zone, shapes, roads, snapper);
        choices.AddRange(source is null ? [] : [$"Zones come from {source}."]);
        Note(crash => source is not null && crash.Zone is null, RowOutcome.Unzoned, "in no zone");

        static DateOnly? Day(DateTime? time) => time is { } known ? DateOnly.FromDateTime(known) : null;
        var coverage = Coverage.Of(crashes, Day(options.Since?.Start), Day(options.Until?.End.AddTicks(-1)));
        return new Preparation(
            [.. files.Select(file => file.Name)], collector.Rows, crashes, [.. collector.Notes], coverage, roads?.Network,
            source is null ? [] : Zoning.Places(crashes, shapes, fromPolygons: source == Zoning.Polygons), [.. choices], [.. warnings, .. Irregularities(coverage, crashes)], PartPeriods(coverage));
    }

    private static CrashCollector Collect(IReadOnlyList<(string Name, byte[] Bytes)> files, CrashOptions options, Envelope? region, List<string> choices, List<string> warnings)
    {
        var collector = new CrashCollector(options, region, choices, warnings);
        foreach (var (index, (name, bytes)) in files.Index())
        {
            if (files.Take(index).FirstOrDefault(earlier => earlier.Bytes.AsSpan().SequenceEqual(bytes)).Name is { } original)
            {
                warnings.Add($"{name} is a copy of {original}, and was not read again.");
                continue;
            }

            foreach (var table in CrashTable.Open(name, bytes, options, warnings))
            {
                collector.Add(table);
            }
        }

        collector.Finish();
        return collector.Crashes.Count > 0 ? collector : throw new InputException($"{Words.List(files.Select(file => file.Name))}: no crash is left, since every row is {collector.Notes[0].Reason}.");
    }

    private static void CheckSnapping(Crash[] crashes, string? file, Envelope extent, double metres, List<string> warnings)
    {
        var (located, snapped) = (crashes.Count(crash => crash.Place is not null), crashes.Count(crash => crash.Snap is not null));
        if (snapped == 0)
        {
            throw new InputException(crashes.FirstOrDefault(crash => crash.Place is not null)?.Place is { } place
                ? $"No crash lies within {metres} m of a road in {file}. The roads are around {extent.Centre.Y:F3}° N {extent.Centre.X:F3}° E, and the first crash is at {place.Lat:F3}° N {place.Lon:F3}° E. Check the two files, and --crs."
                : $"No crash has a position, so none can be put on the roads of {file}. Name the columns with --x and --y.");
        }

        var inside = crashes.Count(crash => crash is { Place: { } place, Snap: null } && extent.Contains(place.Lon, place.Lat));
        warnings.AddRange(snapped < 0.8 * located
            ? [$"Only {snapped:N0} of {Words.Count(located, "located crash")} lie within {metres} m of a road. Of the rest, {located - snapped - inside:N0} are outside the area of {file}."]
            : []);
    }

    private static string[] PartPeriods(Coverage coverage)
    {
        var span = $"The records run from {coverage.First:yyyy-MM-dd} to {coverage.Last:yyyy-MM-dd}";
        return
        [
            .. Words.About(Enumerable.Range(coverage.First.Year, coverage.Last.Year - coverage.First.Year + 1).Except(coverage.WholeYears()), years => $"{span}. Counts by year leave out {years}, since part of a year would look like a safe one."),
            .. Words.About(Months(coverage, month => !coverage.IsWholeMonth(month) && !coverage.IsGap(month)), parts => $"{span}. Counts by month leave out {parts}, as incomplete."),
        ];
    }

    private static string[] Irregularities(Coverage coverage, Crash[] crashes) =>
    [
        .. Words.About(Months(coverage, coverage.IsGap), gaps => $"There is no crash at all in {gaps}. That is taken as a gap in the records, and not as zero."),
        .. Words.About(Months(coverage, coverage.IsThin), thin => $"There are under half the usual crashes in {thin}. They are counted as they are; check that the records are complete."),
        .. Words.About(crashes.Where(crash => crash.Date < coverage.First || crash.Date > coverage.Last).Select(crash => $"{crash.Date:yyyy-MM-dd} in row {crash.Row}"), strays => $"Dates far from all the others are in no count: {strays}."),
    ];

    private static IEnumerable<string> Months(Coverage coverage, Func<int, bool> which) => Enumerable.Range(0, coverage.Counts.Length).Where(which).Select(coverage.Months.Label);
}

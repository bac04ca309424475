using NetTopologySuite.Geometries;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>The step from what agencies have to what the analyses need: read, merge, snap and zone.</summary>
internal sealed class Preparer
{
    /// <summary>If a smaller share of the located crashes is on a road, the network may not cover them.</summary>
    private const double UsualSnappedShare = 0.8;

    private readonly CrashOptions options;
    private readonly List<string> choices = [];
    private readonly List<string> warnings = [];
    private readonly NetworkReader? roads;
    private readonly Snapper? snapper;
    private readonly SortedDictionary<string, Geometry> zoneShapes = [];
    private readonly CrashCollector collector;

    /// <summary>Reads the roads and the zones, which show where the crashes should be.</summary>
    private Preparer((string Name, byte[] Bytes)? network, (string Name, byte[] Bytes)? zones, CrashOptions options)
    {
        this.options = options;
        if (network is { } networkFile)
        {
            roads = new NetworkReader(networkFile.Name, networkFile.Bytes, options, choices, warnings);
            snapper = new Snapper(roads.Network);
        }

        if (zones is { } zonesFile)
        {
            var zoneFile = new ZoneFile(zonesFile.Name, zonesFile.Bytes, options.Crs, options.Table.Encoding, warnings);
            zoneShapes = zoneFile.Locate(wanted: [], source: "");
        }

        collector = new CrashCollector(options, Region(), choices, warnings);
    }

    /// <exception cref="InputException">The files cannot be used as they are.</exception>
    public static Preparation Run(
        IReadOnlyList<(string Name, byte[] Bytes)> files,
        (string Name, byte[] Bytes)? network,
        (string Name, byte[] Bytes)? zones,
        CrashOptions options
    )
    {
        var preparer = new Preparer(network, zones, options);
        return preparer.Prepare(files, network?.Name);
    }

    private static DateOnly? DayOf(DateTime? time) => time is { } known ? DateOnly.FromDateTime(known) : null;

    /// <summary>The name of an earlier file with the same bytes, if there is one.</summary>
    private static string? OriginalOf(int index, IReadOnlyList<(string Name, byte[] Bytes)> files)
    {
        foreach (var (name, bytes) in files.Take(index))
        {
            if (bytes.AsSpan().SequenceEqual(files[index].Bytes))
            {
                return name;
            }
        }

        return null;
    }

    private static string Spell(double lat, double lon) => $"{lat:F3}° N {lon:F3}° E";

    private Preparation Prepare(IReadOnlyList<(string Name, byte[] Bytes)> files, string? networkName)
    {
        var crashes = Collect(files);
        if (snapper is not null)
        {
            SnapToRoads(crashes, snapper);
            CheckSnapping(crashes, networkName, snapper.Extent);
        }

        var zones = options.DatesOnly ? [] : AssignZones(crashes);

        var firstDay = DayOf(options.Since?.Start);
        var lastDay = DayOf(options.Until?.End.AddTicks(-1));
        var coverage = Coverage.Of(crashes, firstDay, lastDay);
        return new Preparation(
            Files: [.. files.Select(file => file.Name)],
            Rows: collector.Rows,
            Crashes: crashes,
            Notes: [.. collector.Notes],
            Coverage: coverage,
            Network: roads?.Network,
            Zones: zones,
            Choices: [.. choices],
            Warnings: [.. warnings, .. CoverageWarnings.Irregularities(coverage, crashes)],
            PartPeriods: CoverageWarnings.PartPeriods(coverage)
        );
    }

    /// <summary>The box round the roads and the zones. Null if there are neither.</summary>
    private Envelope? Region()
    {
        var region = snapper?.Extent.Copy() ?? new Envelope();
        foreach (var shape in zoneShapes.Values)
        {
            region.ExpandToInclude(shape.EnvelopeInternal);
        }

        return region.IsNull ? null : region;
    }

    /// <summary>The crashes of all the files, by date.</summary>
    private Crash[] Collect(IReadOnlyList<(string Name, byte[] Bytes)> files)
    {
        foreach (var (index, file) in files.Index())
        {
            if (OriginalOf(index, files) is { } original)
            {
                warnings.Add($"{file.Name} is a copy of {original}, and was not read again.");
                continue;
            }

            foreach (var table in CrashTable.Open(file.Name, file.Bytes, options, warnings))
            {
                collector.Add(table);
            }
        }

        collector.Finish();
        if (collector.Crashes.Count == 0)
        {
            var names = Words.List(files.Select(file => file.Name));
            throw new InputException($"{names}: no crash is left, since every row is {collector.Notes[0].Reason}.");
        }

        return [.. collector.Crashes.OrderBy(crash => crash.Date)];
    }

    private void SnapToRoads(Crash[] crashes, Snapper roadIndex)
    {
        void Snap(Crash crash)
        {
            if (crash.Place is { } place)
            {
                crash.Snap = roadIndex.Nearest(place, options.SnapMetres);
            }
        }

        Parallel.ForEach(crashes, Snap);

        var reason = $"more than {options.SnapMetres} m from any road";
        foreach (var crash in crashes.Where(crash => crash is { Place: not null, Snap: null }))
        {
            collector.Note(crash, RowOutcome.Unsnapped, reason);
        }
    }

    /// <summary>Stops if no crash is on a road, and warns if many are not.</summary>
    private void CheckSnapping(Crash[] crashes, string? networkName, Envelope extent)
    {
        var snapped = crashes.Count(crash => crash.Snap is not null);
        if (snapped == 0)
        {
            throw NothingSnapped(crashes, networkName, extent);
        }

        var located = crashes.Count(crash => crash.Place is not null);
        if (snapped < UsualSnappedShare * located)
        {
            var unsnapped = crashes.Where(crash => crash.Snap is null).Select(crash => crash.Place).OfType<Place>();
            var outside = unsnapped.Count(place => !extent.Contains(place.Lon, place.Lat));
            warnings.Add(
                $"Only {snapped:N0} of {Words.Count(located, "located crash")} lie within {options.SnapMetres} m "
                    + $"of a road. Of the rest, {outside:N0} are outside the area of {networkName}."
            );
        }
    }

    private InputException NothingSnapped(Crash[] crashes, string? networkName, Envelope extent)
    {
        var first = crashes.Select(crash => crash.Place).OfType<Place>().FirstOrDefault();
        if (first is null)
        {
            return new InputException(
                $"No crash has a position, so none can be put on the roads of {networkName}. "
                    + "Name the columns with --x and --y."
            );
        }

        return new InputException(
            $"No crash lies within {options.SnapMetres} m of a road in {networkName}. "
                + $"The roads are around {Spell(extent.Centre.Y, extent.Centre.X)}, "
                + $"and the first crash is at {Spell(first.Lat, first.Lon)}. Check the two files, and --crs."
        );
    }

    /// <summary>Returns each zone's position.</summary>
    private SortedDictionary<string, Place?> AssignZones(Crash[] crashes)
    {
        var source = Zoning.Assign(crashes, options.Zone, zoneShapes, roads, snapper);
        choices.Add($"Zones come from {source}.");
        foreach (var crash in crashes.Where(crash => crash.Zone is null))
        {
            collector.Note(crash, RowOutcome.Unzoned, "in no zone");
        }

        return Zoning.Places(crashes, zoneShapes, fromPolygons: source == Zoning.Polygons);
    }
}

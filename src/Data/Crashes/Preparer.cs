using NetTopologySuite.Geometries;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Crashes.Times;
using RoadRisk.Data.Geo;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>The step from what agencies have to what the analyses need: read, merge, snap and zone.</summary>
internal sealed class Preparer
{
    private readonly CrashOptions options;
    private readonly List<string> choices = [];
    private readonly List<string> warnings = [];
    private readonly NetworkReader? roads;
    private readonly Snapper? snapper;
    private readonly SortedDictionary<string, Geometry> zoneShapes = [];

    /// <summary>Reads the roads and the zones, which show where the crashes should be.</summary>
    private Preparer((string Name, byte[] Bytes)? network, (string Name, byte[] Bytes)? zones, CrashOptions options)
    {
        var systems = new List<Crs?>();
        if (network is { } networkFile)
        {
            roads = new NetworkReader(networkFile.Name, networkFile.Bytes, options, choices, warnings);
            snapper = new Snapper(roads.Network);
            systems.Add(roads.SavedIn);
        }

        if (zones is { } zonesFile)
        {
            var zoneFile = CrashZones.Open(zonesFile.Name, zonesFile.Bytes, options, warnings);
            zoneShapes = zoneFile.Locate(wanted: [], source: "");
            systems.Add(zoneFile.SavedIn);
        }

        var surroundings = Region() is { } region
            ? new Surroundings(region, [.. systems.OfType<Crs>()], roads?.Network)
            : null;
        this.options = options with { Surroundings = surroundings };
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

    private static Crash[] Without(Crash[] strays, Crash[] crashes)
    {
        var unwanted = strays.ToHashSet();
        return strays.Length == 0 ? crashes : Array.FindAll(crashes, crash => !unwanted.Contains(crash));
    }

    private Preparation Prepare(IReadOnlyList<(string Name, byte[] Bytes)> files, string? networkName)
    {
        var (crashes, rows, notes) = CrashSources.Read(files, options, choices, warnings);
        if (!options.DatesOnly)
        {
            PositionChecks.Apply(crashes, options, notes, warnings);
        }

        if (snapper is not null)
        {
            new CrashSnapping(snapper, options, warnings).Snap(crashes, networkName, notes);
        }

        var zoning = new CrashZones(zoneShapes, roads, snapper, options);
        var zones = options.DatesOnly ? [] : zoning.Assign(crashes, notes, choices, warnings);

        var firstDay = DayOf(options.Since?.Start);
        var lastDay = DayOf(options.Until?.End.AddTicks(-1));
        var strays = StrayDates.Among(crashes, firstDay, lastDay);
        var counted = Without(strays, crashes);
        notes.AddRange(strays.Select(stray => RowNote.About(stray, RowOutcome.Uncounted, StrayDates.Reason)));
        warnings.AddRange(CoverageWarnings.Strays(strays));

        var coverage = Coverage.Of(counted, firstDay, lastDay);
        warnings.AddRange(CoverageWarnings.Limits(coverage, counted, firstDay, lastDay));
        return new Preparation(
            Files: [.. files.Select(file => file.Name)],
            Rows: rows,
            Crashes: crashes,
            Notes: [.. notes],
            Coverage: coverage,
            Network: roads?.Network,
            Zones: zones,
            Choices: [.. choices],
            Warnings: [.. warnings, .. CoverageWarnings.Irregularities(coverage)],
            PartPeriods: CoverageWarnings.PartPeriods(coverage)
        )
        {
            Counted = counted,
        };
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
}

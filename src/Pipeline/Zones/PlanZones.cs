using NetTopologySuite.Geometries;
using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Crashes;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Zones;

namespace RoadRisk.Pipeline.Zones;

/// <summary>The first parts are the groups. Any further ones are their rehearsals.</summary>
/// <param name="Groups">The names of the zones that are fitted together.</param>
internal sealed record ZonePlan(ZoneSetup Setup, string[][] Groups, int Parts, int Origin, bool IsBacktest, int LastMonth) : IPlan
{
    public Fan Fan() => new(Parts, Setup.Chains);
}

/// <summary>Reads and checks the months and the zones, and splits them into the groups that are fitted together.</summary>
internal sealed class PlanZones(Backend backend) : PlanStep<ZonePlan>(backend)
{
    private const int FewestMonthsToRehearse = 18;

    /// <summary>Bounds the forecast draws that one chain holds in memory.</summary>
    private const long MaxPathValues = 20_000_000;

    protected override async Task<(ZonePlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var (files, settings) = (await InputsAsync(manifest), StudySettings.Read<ZoneSettings>(manifest.Settings));
        var prepared = CrashFiles.Prepare(files, settings.Prepare);
        var (months, places, reading) = prepared is null ? (files[0], files.ElementAtOrDefault(1), settings.ForReader()) : FromRecords(prepared, files, settings);
        var input = new ZoneInput((months.Name, months.Bytes), places is null ? null : (places.Name, places.Bytes), reading);
        input.Choices.InsertRange(0, [.. CrashFiles.Choices(prepared), .. prepared?.Choices[^1..] ?? []]);
        input.Warnings.InsertRange(0, prepared?.Warnings.Concat(prepared.PartPeriods) ?? []);
        var (grid, horizon) = (input.Grid, reading.Horizon);
        var whole = new ZoneJob(
            input.Panel, settings.Model, settings.ModelScale(), settings.Priors ?? new ZonePriors(), settings.Origins(grid, horizon), horizon, settings.Seed, settings.Chains, settings.Draws);
        CheckScale(input, whole);

        var groups = ZoneGroups.Of(whole);
        if (groups.Max(group => group.Panel.Zones.Length) * horizon * (settings.Draws + 250L * whole.Origins.Length) > MaxPathValues)
        {
            throw new InputException($"These zones, months ahead and draws are over the limit of {MaxPathValues:N0} forecast values in a chain. Lower --horizon or --draws, or give a later --until.");
        }

        // With no later month to check against, everything is fitted again without the last ones.
        var held = Math.Min(horizon, Math.Min(ZonePanel.Season, grid.Origin + 1 - FewestMonthsToRehearse));
        var earlier = whole with { Origins = [grid.Origin - held], Horizon = held };
        ZoneJob[] rehearsals = grid.Last > grid.Origin || held < 1 ? []
            : ZoneGroups.Of(earlier with { Panel = input.Panel with { Zones = Array.FindAll(input.Panel.Zones, zone => zone.Known(grid.Origin - held).Any()) } });

        Describe(input, whole, groups, hasPlaces: places is not null);
        var setup = new ZoneSetup(
            months.Name, settings.Model, whole.Scale, settings.Seed, settings.Chains, grid.Axis, input.Panel.IsCounts, [.. input.Panel.Covariates.Select(covariate => covariate.Name)],
            groups.SelectMany(group => group.Panel.Zones).ToDictionary(zone => zone.Name, zone => zone.Values), Features(input, groups), [.. input.Choices], [.. input.Warnings]);
        string[][] names = [.. groups.Select(group => Array.ConvertAll(group.Panel.Zones, zone => zone.Name))];
        return (new ZonePlan(setup, names, groups.Length + rehearsals.Length, grid.Origin, settings.Backtest, grid.Last), [.. groups, .. rehearsals]);
    }

    /// <summary>The user's own zones file draws the better map, where it has every zone. It is read as prepare read it.</summary>
    private static (UserFile Months, UserFile? Places, ZoneOptions Reading) FromRecords(Preparation prepared, UserFile[] files, ZoneSettings settings)
    {
        var (tables, records) = (new CrashTables(prepared), (settings.Prepare ?? new CrashSettings()).ForReader());
        var own = files.SingleOrDefault(file => file.Role == CrashFiles.Zones && InputException.IsAvoidedBy(() => new ZoneFile(file.Name, file.Bytes, records.Crs, records.Table.Encoding, []).Locate([.. prepared.Zones.Keys], "")));
        var reading = (settings with { Zone = null, Time = null, Sheet = null, Encoding = null }).ForReader() with { Crs = records.Crs, PlacesEncoding = own is null ? null : records.Table.Encoding };
        return tables.WhyNoMonths is { } reason ? throw new InputException(reason)
            : (new UserFile(ZoneAnalysis.Months, CrashTables.MonthsFile, tables.Months()), own ?? (tables.HasPlaces ? new UserFile(ZoneAnalysis.Places, CrashTables.PlacesFile, tables.Places()) : null), reading);
    }

    private static void CheckScale(ZoneInput input, ZoneJob job)
    {
        foreach (var (zone, values) in input.Grid.Values.Index().Where(_ => job.Scale == ZoneScale.Log))
        {
            if (Array.IndexOf(values, 0.0, 0, job.Origins[^1] + 1) is >= 0 and var month)
            {
                throw input.Grid.Error(zone, month, input.Grid.Layout.Value, "0 has no logarithm. Leave out --scale log, or use --model auto.");
            }
        }
    }

    private static void Describe(ZoneInput input, ZoneJob job, ZoneJob[] groups, bool hasPlaces)
    {
        var (origin, outside) = (job.Origins[0], Array.FindAll(job.Panel.Zones, zone => !UnmodelledZones.IsModelled(zone, job)));
        void Warn(IEnumerable<Zone> zones, string problem) => input.Warnings.AddRange(Words.Had(zones.Select(zone => zone.Name), "zone", problem));
        Warn(outside.Where(zone => !zone.Known(origin).Any()), job.Method == ZoneMethod.Single
            ? "no data to fit, and so got no forecast."
            : $"no data to fit. Such forecasts are interpolated from the other zones{(job.Panel.Zones[0].Exposure is null ? "" : " at their typical exposure")}, are very uncertain, and are not in the total.");
        Warn(outside.Where(zone => zone.Known(origin).Any()), "almost no crashes, too few to find a season or a drift, and got a steady rate.");
        input.Warnings.AddRange(origin + 1 < 2 * ZonePanel.Season ? [$"With {origin + 1} months, under two years, the season can hardly be told from chance."] : []);
        if (job.Method != ZoneMethod.Single && job.Panel.Zones.Length > 1)
        {
            input.Choices.AddRange(hasPlaces ? [] : ["With no --zones file, every pair of zones is taken as equally alike."]);
            input.Choices.AddRange(groups.Length == 1 ? [] : [$"Fitted the zones in {groups.Length} groups of at most {ZoneGroups.MaxZones}. The total's interval leaves out how the groups move together."]);
        }

        input.Choices.AddRange(job.Method == ZoneMethod.Single && groups.Length > 1 ? ["Each zone is fitted alone, so the total's interval leaves out how they move together."] : []);
    }

    private static MapFeature[] Features(ZoneInput input, ZoneJob[] groups)
    {
        var (forecast, extent) = (groups.SelectMany(group => group.Panel.Zones).Select(zone => zone.Name).ToHashSet(), new Envelope());
        input.Shapes.Values.ToList().ForEach(shape => extent.ExpandToInclude(shape.EnvelopeInternal));
        return [.. input.Shapes.Where(zone => forecast.Contains(zone.Key)).Select(zone => zone.Value.Dimension == Dimension.Surface
            ? new MapFeature(zone.Key, Outline.Of(zone.Value, extent.Diameter / 2000))
            : MapFeature.At(zone.Key, new Place(zone.Value.Centroid.X, zone.Value.Centroid.Y)))];
    }
}

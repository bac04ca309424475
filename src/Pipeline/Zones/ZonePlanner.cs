using NetTopologySuite.Geometries;
using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Series;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Zones;

namespace RoadRisk.Pipeline.Zones;

/// <summary>Makes a job of each group of zones, and of each group's rehearsal.</summary>
internal sealed class ZonePlanner(ZoneSource source, ZoneSettings settings)
{
    /// <summary>A rehearsal is left at least a year and a half to fit.</summary>
    private const int FewestMonthsToRehearse = 18;

    /// <summary>Bounds the forecast draws that one chain holds in memory.</summary>
    private const long MaxPathValues = 20_000_000;

    /// <summary>Outlines are simplified to this fraction of the map's diagonal, which is under a pixel.</summary>
    private const double StepsAcrossMap = 2000;

    private ZoneInput Input => source.Input;

    private SeriesGrid Grid => source.Input.Grid;

    public (ZonePlan Plan, ZoneJob[] Parts) Plan()
    {
        var whole = WholeJob();
        CheckScale(whole);

        var groups = ZoneGroups.Of(whole);
        CheckSize(whole, groups);
        ZoneJob[] parts = [.. groups, .. Rehearsals(whole)];

        WarnOfThinData(whole);
        DescribeGroups(whole, groups.Length);
        var plan = new ZonePlan(
            Setup: SetupOf(whole, groups),
            Groups: Array.ConvertAll(groups, group => NamesOf(group.Panel.Zones)),
            Parts: parts.Length,
            Origin: Grid.Origin,
            IsBacktest: settings.Backtest,
            LastMonth: Grid.Last
        );
        return (plan, parts);
    }

    private static string[] NamesOf(IEnumerable<Zone> zones) => [.. zones.Select(zone => zone.Name)];

    private ZoneJob WholeJob()
    {
        var horizon = settings.HorizonOrDefault();
        return new ZoneJob(
            Panel: Input.Panel,
            Method: settings.Model,
            Scale: settings.ModelScale(),
            Priors: settings.Priors ?? new ZonePriors(),
            Origins: ForecastOrigins.Of(Grid, settings.Backtest, stride: horizon),
            Horizon: horizon,
            Seed: settings.Seed,
            Chains: settings.Chains,
            Draws: settings.Draws
        );
    }

    /// <summary>
    /// They hold out as long as the forecast is, up to a year, and leave out zones with nothing before that.
    /// </summary>
    private ZoneJob[] Rehearsals(ZoneJob whole)
    {
        var spare = Grid.Origin + 1 - FewestMonthsToRehearse;
        var stretch = Math.Min(whole.Horizon, Math.Min(ZonePanel.Season, spare));
        if (Grid.Backtester.Rehearsal(stretch) is not { } rehearsal)
        {
            return [];
        }

        var zones = Array.FindAll(whole.Panel.Zones, zone => zone.Known(rehearsal.Origin).Any());
        var panel = whole.Panel with { Zones = zones };
        return ZoneGroups.Of(whole with { Panel = panel, Origins = [rehearsal.Origin], Horizon = stretch });
    }

    private void CheckScale(ZoneJob job)
    {
        if (job.Scale != ZoneScale.Log)
        {
            return;
        }

        foreach (var (zone, values) in Grid.Values.Index())
        {
            var month = Array.IndexOf(Backtester.KnownAt(job.Origins[^1], values), 0.0);
            if (month >= 0)
            {
                const string Problem = "0 has no logarithm. Leave out --scale log, or use --model auto.";
                throw Grid.Error(zone, month, Grid.Layout.Value, Problem);
            }
        }
    }

    private static void CheckSize(ZoneJob whole, ZoneJob[] groups)
    {
        var mostZones = groups.Max(group => group.Panel.Zones.Length);
        var paths = whole.Draws + (long)ZoneChain.RolledDraws * whole.Origins.Length;
        if (mostZones * whole.Horizon * paths > MaxPathValues)
        {
            throw new InputException(
                $"These zones, months ahead and draws are over the limit of {MaxPathValues:N0} forecast values in a "
                    + "chain. Lower --horizon or --draws, or give a later --until."
            );
        }
    }

    private void WarnOfThinData(ZoneJob job)
    {
        var origin = job.Origins[0];
        var unmodelled = job.Panel.Zones.Where(zone => !UnmodelledZones.IsModelled(zone, job)).ToArray();
        var empty = unmodelled.Where(zone => !zone.Known(origin).Any());
        var sparse = unmodelled.Where(zone => zone.Known(origin).Any());
        Warn(empty, FateOfEmptyZones(job));
        Warn(sparse, "almost no crashes, too few to find a season or a drift, and got a steady rate.");

        var months = origin + 1;
        if (months < 2 * ZonePanel.Season)
        {
            Input.Warnings.Add($"With {months} months, under two years, the season can hardly be told from chance.");
        }
    }

    private static string FateOfEmptyZones(ZoneJob job)
    {
        if (job.Method == ZoneMethod.Single)
        {
            return "no data to fit, and so got no forecast.";
        }

        var exposure = job.Panel.Zones[0].Exposure is null ? "" : " at their typical exposure";
        return $"no data to fit. Such forecasts are interpolated from the other zones{exposure}, "
            + "are very uncertain, and are not in the total.";
    }

    private void Warn(IEnumerable<Zone> zones, string problem) =>
        Input.Warnings.AddRange(Words.Had(NamesOf(zones), "zone", problem));

    private void DescribeGroups(ZoneJob job, int groups)
    {
        var isJoint = job.Method != ZoneMethod.Single && job.Panel.Zones.Length > 1;
        if (isJoint && !source.HasPlaces)
        {
            Input.Choices.Add("With no --zones file, every pair of zones is taken as equally alike.");
        }

        if (isJoint && groups != 1)
        {
            Input.Choices.Add(
                $"Fitted the zones in {groups} groups of at most {ZoneGroups.MaxZones}. "
                    + "The total's interval leaves out how the groups move together."
            );
        }

        if (job.Method == ZoneMethod.Single && groups > 1)
        {
            Input.Choices.Add("Each zone is fitted alone, so the total's interval leaves out how they move together.");
        }
    }

    private ZoneSetup SetupOf(ZoneJob whole, ZoneJob[] groups)
    {
        var zones = groups.SelectMany(group => group.Panel.Zones);
        var values = zones.ToDictionary(zone => zone.Name, zone => zone.Values);
        return new ZoneSetup(
            File: source.File,
            Method: whole.Method,
            Scale: whole.Scale,
            Seed: whole.Seed,
            Chains: whole.Chains,
            Axis: Grid.Axis,
            IsCounts: whole.Panel.IsCounts,
            Covariates: [.. whole.Panel.Covariates.Select(covariate => covariate.Name)],
            Values: values,
            Features: MapFeatures(isForecast: values.ContainsKey),
            Choices: [.. Input.Choices],
            Warnings: [.. Input.Warnings]
        );
    }

    private MapFeature[] MapFeatures(Func<string, bool> isForecast)
    {
        var extent = new Envelope();
        foreach (var shape in Input.Shapes.Values)
        {
            extent.ExpandToInclude(shape.EnvelopeInternal);
        }

        var forecast = Input.Shapes.Where(zone => isForecast(zone.Key));
        return [.. forecast.Select(zone => FeatureOf(zone.Key, zone.Value, extent.Diameter / StepsAcrossMap))];
    }

    private static MapFeature FeatureOf(string zone, Geometry shape, double tolerance) =>
        shape.Dimension == Dimension.Surface
            ? new MapFeature(zone, Outline.Of(shape, tolerance))
            : MapFeature.At(zone, new Place(shape.Centroid.X, shape.Centroid.Y));
}

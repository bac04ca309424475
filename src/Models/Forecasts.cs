using RoadRisk.Models.Daily;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Models.Zones;

namespace RoadRisk.Models;

/// <summary>The forecast of one time, with its central 95% interval.</summary>
public sealed class Prediction
{
    internal Prediction(Estimate estimate, bool converged) => (Mean, Lower, Upper, Converged) = (estimate.Mean, estimate.Lower, estimate.Upper, converged);

    public double Mean { get; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>False if it rests on chains that fell short of R-hat 1.01 or 400 effective draws.</summary>
    public bool Converged { get; }
}

/// <summary>The default models on plain arrays, in the calling thread. Null is an unknown count. The command line has every option.</summary>
public static class Forecasts
{
    private const int Chains = 4, Draws = 1000, MaxHorizon = 732;

    /// <summary>Next year's crashes at each site.</summary>
    /// <param name="sites">Each site's counts, over the same consecutive years.</param>
    public static IReadOnlyDictionary<string, Prediction> Hotspots(IReadOnlyDictionary<string, int?[]> sites, long seed = 1)
    {
        var (names, counts) = Checked(sites, fewest: 1, horizon: 1);
        var (origin, panel) = (counts[0].Length - 2, new SitePanel(names, 0, counts[0].Length, [.. counts.SelectMany(site => site.Select(count => (int?)count))]));
        var apm = Apm.Fit(panel, new ApmDesign([], null), origin);
        SiteHistory[] histories = [.. names.Select((_, site) => panel.History(site, apm.Expected, origin, 1))];
        var model = HotspotModel.Fit(HotspotMethod.Auto, histories, apm.Dispersion);
        var (sampler, forecaster) = (model.ForSites(), new SiteForecaster(model, 0, seed, Chains, Draws));
        return histories.Select(site => forecaster.Forecast(site, SiteDraws.Join([.. Enumerable.Range(0, Chains).Select(chain => sampler.Sample(site, new RandomStream(seed, site.Id, chain), Draws))]), [null], withChart: false))
            .ToDictionary(site => site.Site, site => new Prediction(new Estimate(site.Years[0].Mean, site.Years[0].Lower, site.Years[0].Upper), site.Convergence.IsReached()));
    }

    /// <summary>The months after the last, in each zone.</summary>
    /// <param name="zones">Each zone's counts, over the same consecutive months from that of <paramref name="first"/>.</param>
    public static IReadOnlyDictionary<string, Prediction[]> Months(DateOnly first, IReadOnlyDictionary<string, int?[]> zones, int horizon = 12, long seed = 1)
    {
        var (names, counts) = Checked(zones, fewest: 6, horizon);
        var panel = new ZonePanel([.. names.Zip(counts, (name, values) => new Zone(name, null, values, null, []))], first.Year * ZonePanel.Season + first.Month - 1, IsCounts: true, []);
        return ZoneGroups.Of(new ZoneJob(panel, ZoneMethod.Auto, ZoneScale.Root, new ZonePriors(), [counts[0].Length - horizon - 1], horizon, seed, Chains, Draws))
            .Select(job => (Job: job, Draws: Sample(chain => ZoneChain.Run(job, chain, Draws))))
            .Select(group => GroupSummary.Of(group.Job, group.Draws, GroupSummary.MixingOf(group.Draws, Chains)))
            .SelectMany(group => group.Zones.Select(zone => (zone.Name, Predictions(zone.Forecasts[0], group.Mixing)))).ToDictionary();
    }

    /// <summary>The days after the last of at least 28.</summary>
    public static Prediction[] Days(DateOnly first, int?[] counts, int horizon = 28, long seed = 1)
    {
        var values = Checked(new Dictionary<string, int?[]> { [""] = counts }, DailyJob.FewestDays, horizon).Counts[0];
        var model = new CountModel(new DailyJob("", first, values, [], [counts.Length - 1], horizon, DailyMethod.Auto, new SearchLimits(), seed));
        return Array.ConvertAll(model.Paths(counts.Length - 1, Chains * Draws, new RandomStream(seed, "", 0)), day => new Prediction(new SampleDistribution(day).Estimate(), converged: true));
    }

    /// <summary>The day after the last of one detector's volumes, which start at midnight and cover at least a day.</summary>
    /// <param name="stepMinutes">From 5 to 60, and dividing a day.</param>
    public static Prediction[] Flow(DateOnly first, int stepMinutes, int?[] volumes, long seed = 1)
    {
        var season = stepMinutes is >= 5 and <= 60 && TimeAxis.Day % stepMinutes == 0 ? TimeAxis.Day / stepMinutes : throw new ArgumentOutOfRangeException(nameof(stepMinutes), "It must be from 5 to 60, and divide a day.");
        var (choice, detector) = (new FlowChoice(FlowVariant.Smooth, IsUnivariate: true), new Detector("", Checked(new Dictionary<string, int?[]> { [""] = volumes }, season, season).Counts[0], []));
        var job = new FlowJob([detector], new TimeAxis(first.ToDateTime(default), stepMinutes), volumes.Length - 1, volumes.Length - 1, season, [1, season], [], choice, seed, Chains, Draws);
        var draws = Sample(chain => FlowChain.Run(job, choice, chain, Draws));
        return Predictions(FlowForecaster.Forecast(job, FlowPosterior.Of(job, choice, draws), [job.Origin])[0].Scored(season).Single(), Mixing.Of(draws[0].Parameters, Chains));
    }

    private static Inference.Draws[] Sample(Func<int, Inference.Draws[]> chain) => Inference.Draws.JoinEach([.. Enumerable.Range(0, Chains).Select(chain)]);

    private static Prediction[] Predictions(SeriesForecast forecast, Mixing mixing) => Array.ConvertAll(forecast.Steps, step => new Prediction(step.Forecast, mixing.Unconverged().Length == 0));

    /// <summary>In order of name, and run on through the horizon.</summary>
    private static (string[] Names, double?[][] Counts) Checked(IReadOnlyDictionary<string, int?[]> series, int fewest, int horizon)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(horizon);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(horizon, MaxHorizon);
        if (series.Values.DistinctBy(counts => counts.Length).Count() != 1 || series.Values.Any(counts => counts.Min() < 0 || counts.Count(count => count is not null) < fewest) || !series.Values.Any(counts => counts.Max() > 0))
        {
            throw new ArgumentException($"The series must be equally long, each with at least {fewest} known counts, none negative and not all zero.");
        }

        string[] names = [.. series.Keys.Order(StringComparer.Ordinal)];
        return (names, Array.ConvertAll(names, name => (double?[])[.. series[name], .. new double?[horizon]]));
    }
}

using RoadRisk.Models.Daily;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Models.Zones;

namespace RoadRisk.Models;

/// <summary>
/// The default models on plain arrays, in the calling thread. Null is an unknown count. The command line has every
/// option.
/// </summary>
public static class Forecasts
{
    /// <summary>Several, so that R-hat can compare them.</summary>
    private const int Chains = 4;

    private const int DrawsPerChain = 1000;

    private const int FewestMonths = 6;
    private const int ShortestStepMinutes = 5;
    private const int LongestStepMinutes = 60;

    /// <summary>The name of a series that is forecast alone.</summary>
    private const string Unnamed = "";

    /// <summary>Next year's crashes at each site.</summary>
    /// <param name="sites">Each site's counts, over the same consecutive years.</param>
    public static IReadOnlyDictionary<string, Prediction> Hotspots(
        IReadOnlyDictionary<string, int?[]> sites,
        long seed = 1
    )
    {
        const int Horizon = 1;
        var (names, counts) = Checked(sites, fewest: 1, Horizon);
        var years = counts[0].Length;
        var origin = years - Horizon - 1;
        int?[] cells = [.. counts.SelectMany(site => site.Select(count => (int?)count))];
        var panel = new SitePanel(names, FirstYear: 0, years, cells);

        var apm = Apm.Fit(panel, new ApmDesign(Terms: []), origin);
        SiteHistory[] histories = [.. names.Select((_, site) => panel.History(site, apm.Expected, origin, Horizon))];
        var model = HotspotModel.Fit(HotspotMethod.Auto, histories, apm.Dispersion);
        var sampler = model.ForSites();
        var forecaster = new SiteForecaster(model, threshold: 0, seed, Chains, DrawsPerChain);

        var predictions = new Dictionary<string, Prediction>();
        foreach (var site in histories)
        {
            var streams = EachChain(chain => new RandomStream(seed, site.Id, chain));
            var chains = Array.ConvertAll(streams, random => sampler.Sample(site, random, DrawsPerChain));
            var forecast = forecaster.Forecast(site, SiteDraws.Join(chains), heldOut: [null], withChart: false);
            var nextYear = forecast.Years[0];
            var estimate = new Estimate(nextYear.Mean, nextYear.Lower, nextYear.Upper);
            predictions.Add(forecast.Site, new Prediction(estimate, forecast.Convergence.IsReached()));
        }

        return predictions;
    }

    /// <summary>The months after the last, in each zone.</summary>
    /// <param name="zones">
    /// Each zone's counts, over the same consecutive months from that of <paramref name="first"/>.
    /// </param>
    public static IReadOnlyDictionary<string, Prediction[]> Months(
        DateOnly first,
        IReadOnlyDictionary<string, int?[]> zones,
        int horizon = 12,
        long seed = 1
    )
    {
        var (names, counts) = Checked(zones, FewestMonths, horizon);
        var series = names.Zip(counts, (name, values) => new Zone(name, Place: null, values, Exposure: null, []));
        var firstMonth = first.Year * ZonePanel.Season + first.Month - 1;
        var job = new ZoneJob(
            Panel: new ZonePanel([.. series], firstMonth, IsCounts: true, Covariates: []),
            Method: ZoneMethod.Auto,
            Scale: ZoneScale.Root,
            Priors: new ZonePriors(),
            Origins: [counts[0].Length - horizon - 1],
            Horizon: horizon,
            Seed: seed,
            Chains: Chains,
            Draws: DrawsPerChain
        );

        var predictions = new Dictionary<string, Prediction[]>();
        foreach (var group in ZoneGroups.Of(job))
        {
            var draws = Draws.JoinEach(EachChain(chain => ZoneChain.Run(group, chain, DrawsPerChain)));
            var summary = GroupSummary.Of(group, draws, GroupSummary.MixingOf(draws, Chains));
            foreach (var zone in summary.Zones)
            {
                predictions.Add(zone.Name, Predictions(zone.Forecasts[0], summary.Mixing));
            }
        }

        return predictions;
    }

    /// <summary>The days after the last of at least 28.</summary>
    public static Prediction[] Days(DateOnly first, int?[] counts, int horizon = 28, long seed = 1)
    {
        var values = CheckedAlone(counts, DailyJob.FewestDays, horizon);
        var origin = counts.Length - 1;
        var job = new DailyJob(
            Series: Unnamed,
            First: first,
            Values: values,
            Terms: [],
            Origins: [origin],
            Horizon: horizon,
            Method: DailyMethod.Auto,
            Limits: new SearchLimits(),
            Seed: seed
        );

        // The paths are independent draws, so there are no chains to converge.
        var random = new RandomStream(seed, Unnamed, chain: 0);
        var paths = new CountModel(job).Paths(origin, Chains * DrawsPerChain, random);
        return Array.ConvertAll(paths, day => new Prediction(new SampleDistribution(day).Estimate(), converged: true));
    }

    /// <summary>
    /// The day after the last of one detector's volumes, which start at midnight and cover at least a day.
    /// </summary>
    /// <param name="stepMinutes">From 5 to 60, and dividing a day.</param>
    public static Prediction[] Flow(DateOnly first, int stepMinutes, int?[] volumes, long seed = 1)
    {
        if (stepMinutes is < ShortestStepMinutes or > LongestStepMinutes || TimeAxis.Day % stepMinutes != 0)
        {
            throw new ArgumentOutOfRangeException(
                nameof(stepMinutes),
                $"It must be from {ShortestStepMinutes} to {LongestStepMinutes}, and divide a day."
            );
        }

        var stepsPerDay = TimeAxis.Day / stepMinutes;
        var values = CheckedAlone(volumes, fewest: stepsPerDay, horizon: stepsPerDay);
        var origin = volumes.Length - 1;
        var choice = new FlowChoice(FlowVariant.Smooth, IsUnivariate: true);
        var job = new FlowJob(
            Detectors: [new Detector(Unnamed, values, Upstream: [])],
            Axis: new TimeAxis(first.ToDateTime(TimeOnly.MinValue), stepMinutes),
            Origin: origin,
            LastScored: origin,
            Horizon: stepsPerDay,
            Lags: [1, stepsPerDay],
            Trials: [],
            Choice: choice,
            Seed: seed,
            Chains: Chains,
            Draws: DrawsPerChain
        );

        var draws = Draws.JoinEach(EachChain(chain => FlowChain.Run(job, choice, chain, DrawsPerChain)));
        var posterior = FlowPosterior.Of(job, choice, draws);
        var detector = FlowForecaster.Forecast(job, posterior, [origin])[0];
        var forecast = detector.Scored(stepsPerDay).Single();
        return Predictions(forecast, Mixing.Of(draws[0].Parameters, Chains));
    }

    private static T[] EachChain<T>(Func<int, T> ofChain) => [.. Enumerable.Range(0, Chains).Select(ofChain)];

    private static Prediction[] Predictions(SeriesForecast forecast, Mixing mixing)
    {
        var converged = mixing.Unconverged().Length == 0;
        return Array.ConvertAll(forecast.Steps, step => new Prediction(step.Forecast, converged));
    }

    private static double?[] CheckedAlone(int?[] counts, int fewest, int horizon)
    {
        var series = new Dictionary<string, int?[]> { [Unnamed] = counts };
        return Checked(series, fewest, horizon).Counts[0];
    }

    /// <summary>In order of name, and run on through the horizon with unknown counts.</summary>
    private static (string[] Names, double?[][] Counts) Checked(
        IReadOnlyDictionary<string, int?[]> series,
        int fewest,
        int horizon
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(horizon);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(horizon, DailyJob.MaxHorizon);
        if (!CanBeFitted(series.Values, fewest))
        {
            throw new ArgumentException(
                $"The series must be equally long, each with at least {fewest} known counts, "
                    + "none negative and not all zero."
            );
        }

        double?[] RunOn(string name) => [.. series[name], .. new double?[horizon]];

        string[] names = [.. series.Keys.Order(StringComparer.Ordinal)];
        return (names, Array.ConvertAll(names, RunOn));
    }

    private static bool CanBeFitted(IEnumerable<int?[]> series, int fewest)
    {
        var areEquallyLong = series.DistinctBy(counts => counts.Length).Count() == 1;
        var hasNegative = series.Any(counts => counts.Min() < 0);
        var hasEnough = series.All(counts => counts.Count(count => count is not null) >= fewest);
        var hasPositive = series.Any(counts => counts.Max() > 0);
        return areEquallyLong && !hasNegative && hasEnough && hasPositive;
    }
}

using RoadRisk.Models.Algebra;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Flow;

/// <summary>Makes every detector's forecasts from the groups' posteriors, and scores them.</summary>
internal static class FlowSeries
{
    /// <param name="groups">One for each of the setup's jobs.</param>
    public static SeriesResult Of(FlowSetup setup, FlowSummary[] groups)
    {
        var originCount = setup.IsBacktest ? setup.Last - setup.Origin : 1;
        int[] origins = [.. Enumerable.Range(setup.Origin, originCount)];
        (FlowJob Job, FlowSummary Summary)[] fits = [.. setup.Jobs.Zip(groups)];

        var modelled = fits.SelectMany(fit => FlowForecaster.Forecast(fit.Job, fit.Summary.Posterior, origins));
        var all = Scored(setup, modelled.Concat(Steady(setup, origins)));

        SeriesForecast[] rehearsal = [];
        if (setup.Last <= setup.Origin)
        {
            var horizon = setup.Jobs[0].Horizon;
            rehearsal = Scored(setup, fits.SelectMany(fit => Rehearsed(fit.Job, fit.Summary, horizon)));
        }

        var stuck = fits.Where(fit => fit.Summary.Mixing.Unconverged().Length > 0);
        var unconverged = stuck.SelectMany(fit => fit.Job.Targets());
        return new SeriesResult(
            setup.Jobs[0].Axis,
            Baseline: "the same time yesterday",
            Forecasts: Array.FindAll(all, forecast => forecast.Origin == setup.Origin),
            Rehearsal: rehearsal,
            Backtest: setup.IsBacktest ? all : [],
            Unconverged: [.. unconverged.Select(detector => detector.Name)]
        );
    }

    /// <summary>A detector with no model but a day's readings is forecast to go on giving the first of them.</summary>
    private static IEnumerable<DetectorForecast> Steady(FlowSetup setup, int[] origins)
    {
        var job = setup.Jobs[0];
        foreach (var detector in setup.Unfitted)
        {
            var readings = Backtester.KnownAt(setup.Origin, detector.Values).OfType<double>().ToArray();
            if (readings.Length >= job.Season())
            {
                var means = Dense.Of(origins.Length, job.Horizon, (_, _) => readings[0]);
                var noSpread = new Dense(origins.Length, job.Horizon);
                yield return new DetectorForecast(detector, origins, means, noSpread);
            }
        }
    }

    /// <summary>Forecasts of the last fitted days, one after another, from the fit that had not seen them.</summary>
    private static DetectorForecast[] Rehearsed(FlowJob job, FlowSummary summary, int horizon)
    {
        if (summary.Rehearsal is not { } earlier)
        {
            return [];
        }

        var origins = new List<int>();
        for (var origin = earlier.Origin; origin < job.Origin; origin += horizon)
        {
            origins.Add(origin);
        }

        return FlowForecaster.Forecast(job, earlier, [.. origins]);
    }

    /// <summary>In order of origin, and then of name.</summary>
    private static SeriesForecast[] Scored(FlowSetup setup, IEnumerable<DetectorForecast> detectors)
    {
        var season = setup.Jobs[0].Season();
        var byName = detectors.OrderBy(forecast => forecast.Detector.Name, StringComparer.Ordinal);
        return [.. byName.SelectMany(forecast => forecast.Scored(season)).OrderBy(forecast => forecast.Origin)];
    }
}

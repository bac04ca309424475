using RoadRisk.Models.Algebra;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Flow;

/// <summary>
/// One detector's predictive means and standard deviations, with a row for each origin and a column for each step
/// ahead.
/// </summary>
internal sealed record DetectorForecast(Detector Detector, int[] Origins, Dense Means, Dense Sds)
{
    public NonNegativeNormal Predictive(int row, int step) => new(Means[row, step], Sds[row, step]);

    /// <param name="season">The simple method repeats the last reading at that time of day.</param>
    public IEnumerable<SeriesForecast> Scored(int season)
    {
        for (var row = 0; row < Origins.Length; row++)
        {
            var steps = new StepForecast[Means.Columns];
            for (var step = 0; step < steps.Length; step++)
            {
                steps[step] = ScoredStep(row, step, season);
            }

            yield return new SeriesForecast(Detector.Name, Origins[row], steps);
        }
    }

    private StepForecast ScoredStep(int row, int step, int season)
    {
        var origin = Origins[row];
        var time = origin + 1 + step;
        var predictive = Predictive(row, step);
        return new StepForecast(
            Forecast: predictive.Estimate(),
            Baseline: SeriesForecast.SeasonEarlier(Detector.Values, time, origin, season),
            Outcome: Detector.Values.ElementAtOrDefault(time) is { } observed ? predictive.Score(observed) : null
        );
    }
}

/// <summary>
/// Forecasts averaged over the posterior. Each draw is run through the readings up to each origin, so new readings
/// need no new fit.
/// </summary>
internal static class FlowForecaster
{
    /// <param name="origins">In order, from the last fitted time on.</param>
    public static DetectorForecast[] Forecast(FlowJob job, FlowPosterior posterior, int[] origins)
    {
        // The profiles and scales must be those that the posterior was fitted with.
        var asFitted = job with { Origin = posterior.Origin };

        List<DetectorForecast> forecasts = [];
        foreach (var (block, packedDraws) in job.Blocks(posterior.Choice).Zip(posterior.Blocks))
        {
            var moments = new PredictiveMoments(asFitted, block, posterior.Choice.Variant, origins);
            foreach (var draw in VarmaState.For(block, job.Lags).Unpack(packedDraws))
            {
                moments.Add(draw);
            }

            forecasts.AddRange(moments.Forecasts());
        }

        return [.. forecasts];
    }
}

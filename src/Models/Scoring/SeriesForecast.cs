using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Scoring;

/// <summary>The forecast of one time.</summary>
/// <param name="Baseline">The simple method's forecast, where it has one.</param>
/// <param name="Outcome">Null unless what happened is known.</param>
internal sealed record StepForecast(Estimate Forecast, double? Baseline, Outcome? Outcome);

/// <summary>The forecasts of one series from one origin, which every analysis over time shares.</summary>
/// <param name="Origin">The last time seen, as an index into the analysis's times.</param>
internal sealed record SeriesForecast(string Series, int Origin, StepForecast[] Steps)
{
    /// <summary>The chain number of the stream that randomises the PIT, which no sampler uses.</summary>
    private const int PitStream = -1;

    /// <param name="paths">The draws of each step ahead.</param>
    /// <param name="values">
    /// The whole series, which may end before the forecast does. Those after the origin reach only the scores.
    /// </param>
    /// <param name="season">The simple method repeats the last value seen at this point of the season.</param>
    public static SeriesForecast Of(string series, int origin, float[][] paths, double?[] values, int season)
    {
        var random = new RandomStream(seed: 0, $"{origin}/{series}", PitStream);
        var steps = new StepForecast[paths.Length];
        for (var step = 0; step < steps.Length; step++)
        {
            var time = origin + 1 + step;
            var forecast = new SampleDistribution(paths[step]);
            var baseline = SeasonEarlier(values, time, origin, season);
            Outcome? outcome = null;
            if (values.ElementAtOrDefault(time) is { } observed)
            {
                outcome = forecast.Score(observed, random.Uniform());
            }

            steps[step] = new StepForecast(forecast.Estimate(), baseline, outcome);
        }

        return new SeriesForecast(series, origin, steps);
    }

    /// <summary>The latest value known at the origin that lies a whole number of seasons before the time.</summary>
    public static double? SeasonEarlier(double?[] values, int time, int origin, int season)
    {
        for (var earlier = time - season; earlier >= 0; earlier -= season)
        {
            if (earlier <= origin && earlier < values.Length && values[earlier] is { } value)
            {
                return value;
            }
        }

        return null;
    }
}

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
    /// <param name="paths">The draws of each step ahead.</param>
    /// <param name="values">The whole series, which may end before the forecast does. Those after the origin reach only the scores.</param>
    /// <param name="season">The simple method repeats the last value seen at this point of the season.</param>
    public static SeriesForecast Of(string series, int origin, float[][] paths, double?[] values, int season)
    {
        var random = new RandomStream(0, $"{origin}/{series}", -1);
        return new SeriesForecast(series, origin, [.. paths.Select((draws, step) =>
        {
            var (forecast, time) = (new SampleDistribution(draws), origin + 1 + step);
            return new StepForecast(forecast.Estimate(), SeasonEarlier(values, time, origin, season), values.ElementAtOrDefault(time) is { } observed ? forecast.Score(observed, random.Uniform()) : null);
        })]);
    }

    public static double? SeasonEarlier(double?[] values, int time, int origin, int season)
    {
        for (time -= season; time >= 0; time -= season)
        {
            if (time <= origin && time < values.Length && values[time] is { } value)
            {
                return value;
            }
        }

        return null;
    }
}

/// <summary>A model's hold-out scores beside the simple method's, on the times that both could forecast.</summary>
/// <param name="First">The first time that was scored.</param>
/// <param name="Baseline">Null if it could forecast none, and the model is then scored on all.</param>
/// <param name="MaeMinusBaselineError">Its standard error over blocks of time, which allows for series and near times being alike.</param>
internal sealed record SeriesScores(int First, int Last, int Forecasts, Scores Model, Scores? Baseline, double? MaeMinusBaseline, double? MaeMinusBaselineError)
{
    private const int Blocks = 12;

    /// <summary>Null where nothing is known of what happened.</summary>
    public static SeriesScores? Of(IEnumerable<SeriesForecast> forecasts)
    {
        var known = forecasts.SelectMany(series => series.Steps.SelectMany((step, index) => step.Outcome is { } outcome ? [(Time: series.Origin + 1 + index, Model: outcome, step.Baseline)] : Array.Empty<(int Time, Outcome Model, double? Baseline)>())).ToArray();
        var paired = Array.FindAll(known, step => step.Baseline is not null);
        if ((paired.Length > 0 ? paired : known) is not { Length: > 0 } scored)
        {
            return null;
        }

        static Scores Score(IEnumerable<Outcome> outcomes) => Scores.Of([[.. outcomes]]) with { TopCapture = null };
        var (first, last) = (scored.Min(step => step.Time), scored.Max(step => step.Time));
        var scores = new SeriesScores(first, last, scored.Length, Score(scored.Select(step => step.Model)), null, null, null);
        if (paired.Length == 0)
        {
            return scores;
        }

        var blocks = paired.GroupBy(step => (long)(step.Time - first) * Blocks / (last - first + 1)).ToArray();
        var (difference, error) = Scores.PairedDifference([.. blocks.Select(block =>
            block.Sum(step => Math.Abs(step.Model.Mean - step.Model.Observed) - Math.Abs(step.Baseline.GetValueOrDefault() - step.Model.Observed)) * blocks.Length / paired.Length)]);
        return scores with
        {
            Baseline = Score(paired.Select(step => Outcome.OfPoint(step.Baseline.GetValueOrDefault(), step.Model.Observed))),
            MaeMinusBaseline = difference,
            MaeMinusBaselineError = blocks.Length >= Blocks / 2 ? error : null,
        };
    }
}

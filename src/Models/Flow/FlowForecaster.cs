using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Flow;

/// <summary>One detector's predictive means and standard deviations, with a row for each origin and a column for each step ahead.</summary>
internal sealed record DetectorForecast(Detector Detector, int[] Origins, Dense Means, Dense Sds)
{
    /// <param name="season">The simple method repeats the last reading at that time of day.</param>
    public IEnumerable<SeriesForecast> Scored(int season) => Origins.Select((origin, row) => new SeriesForecast(Detector.Name, origin, [.. Enumerable.Range(0, Means.Columns).Select(step =>
    {
        var (forecast, time) = (new NonNegativeNormal(Means[row, step], Sds[row, step]), origin + 1 + step);
        return new StepForecast(forecast.Estimate(), SeriesForecast.SeasonEarlier(Detector.Values, time, origin, season), Detector.Values.ElementAtOrDefault(time) is { } observed ? forecast.Score(observed) : null);
    })]));
}

/// <summary>Forecasts averaged over the posterior. Each draw is run through the readings up to each origin, so new readings need no new fit.</summary>
internal static class FlowForecaster
{
    /// <param name="origins">In order, from the last fitted time on.</param>
    public static DetectorForecast[] Forecast(FlowJob job, FlowPosterior posterior, int[] origins) =>
        [.. job.Blocks(posterior.Choice).Zip(posterior.Blocks).SelectMany(block => Forecast(job with { Origin = posterior.Origin }, block.First, posterior.Choice.Variant, block.Second, origins))];

    private static IEnumerable<DetectorForecast> Forecast(FlowJob job, Detector[] block, FlowVariant variant, float[] packed, int[] origins)
    {
        var (width, horizon, stationary, draws) = (block.Length, job.Horizon, new Stationary(job, block, variant, origins[^1] + 1 + job.Horizon), 0);
        var (sums, squares, noise) = (new Dense(origins.Length, horizon * width), new Dense(origins.Length, horizon * width), new double[(horizon + job.Season()) * width]);
        foreach (var state in VarmaState.For(block, job.Lags).Unpack(packed))
        {
            AddMeans(stationary, state, origins, sums, squares);
            AddNoise(stationary, state, noise);
            draws++;
        }

        return block.Index().Where(detector => detector.Item.IsForecast).Select(member =>
        {
            var (i, detector) = member;

            // A detector that has been silent is as unsure of its next step as it would be that much further ahead.
            var silences = Array.ConvertAll(origins, origin => Enumerable.Range(0, job.Season()).TakeWhile(back => detector.Values.ElementAtOrDefault(origin - back) is null).Count());
            var means = Dense.Of(origins.Length, horizon, (row, step) => sums[row, step * width + i] / draws);
            return new DetectorForecast(detector, origins, means, Dense.Of(origins.Length, horizon, (row, step) => Math.Sqrt(
                Math.Max(0, squares[row, step * width + i] / draws - means[row, step] * means[row, step])
                + noise[(step + silences[row]) * width + i] / draws * Math.Pow(stationary.Scales[(origins[row] + 1 + step) * width + i], 2))));
        });
    }

    /// <summary>An unknown reading, like a future one, is replaced by its forecast, with an error of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMeans(Stationary stationary, VarmaState state, int[] origins, Dense sums, Dense squares)
    {
        var (width, phi, theta, start) = (state.Width, state.Phi(), state.Theta(), stationary.Start);
        var (readings, centred, errors) = (new double[stationary.Readings.Length], new double[stationary.Readings.Length], new double[stationary.Readings.Length]);
        void Run(int first, int end, bool isSeen)
        {
            for (var (at, i) = (first, 0); at < end; at++, i = i + 1 == width ? 0 : i + 1)
            {
                var reading = isSeen ? stationary.Readings[at] : double.NaN;
                if (at < start)
                {
                    readings[at] = double.IsNaN(reading) ? stationary.Profile[at] : reading;
                    continue;
                }

                var expected = theta.Past(errors, at, i) - phi.Past(centred, at, i) + (at - start < state.Start.Length ? state.Start[at - start] : 0);
                var forecast = stationary.Base(readings, at) + stationary.Scales[at] * (state.Mean[i] + expected);
                (readings[at], errors[at]) = double.IsNaN(reading) ? (forecast, 0) : (reading, (reading - forecast) / stationary.Scales[at]);
                centred[at] = expected + errors[at];
            }
        }

        var squared = new double[sums.Columns];
        for (var (row, seen) = (0, 0); row < origins.Length; row++)
        {
            Run(seen, seen = (origins[row] + 1) * width, isSeen: true);
            Run(seen, seen + sums.Columns, isSeen: false);
            Lanes.AddScaled(sums.Row(row), readings.AsSpan(seen, sums.Columns), 1);
            Lanes.Multiply(squared, readings.AsSpan(seen, sums.Columns), readings.AsSpan(seen, sums.Columns));
            Lanes.AddScaled(squares.Row(row), squared, 1);
        }
    }

    /// <summary>The variance that the errors to come add at each step, from the responses to each independent shock.</summary>
    private static void AddNoise(Stationary stationary, VarmaState state, double[] noise)
    {
        for (var shock = 0; shock < state.Width; shock++)
        {
            var response = new double[noise.Length];
            for (var i = 0; i < state.Width; i++)
            {
                response[i] = state.NoiseFactor[i, shock];
            }

            response = state.Theta().Apply(response);
            state.Phi().Solve(response);
            stationary.Integrate(response);
            for (var at = 0; at < noise.Length; at++)
            {
                noise[at] += response[at] = response[at] * response[at] + (at < state.Width ? 0 : response[at - state.Width]);
            }
        }
    }
}

using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>
/// The mean and variance of a block's posterior predictive, summed up a draw at a time. The variance is that of the
/// draws' means, plus the mean of what the errors to come add. Arrays hold each step's detectors side by side.
/// </summary>
internal sealed class PredictiveMoments
{
    private readonly Detector[] block;
    private readonly int[] origins;
    private readonly int width;
    private readonly int horizon;
    private readonly int season;
    private readonly Stationary stationary;

    // Of each draw's forecasts, with a row for each origin.
    private readonly Dense sums;
    private readonly Dense sumsOfSquares;

    /// <summary>
    /// Of the variance that the errors to come add, in squared scales. It runs a day past the horizon, for detectors
    /// that have been silent.
    /// </summary>
    private readonly double[] noiseSums;
    private int draws;

    /// <param name="origins">In order, from the last fitted time on.</param>
    public PredictiveMoments(FlowJob job, Detector[] block, FlowVariant variant, int[] origins)
    {
        this.block = block;
        this.origins = origins;
        width = block.Length;
        horizon = job.Horizon;
        season = job.Season();
        stationary = new Stationary(job, block, variant, length: origins[^1] + 1 + horizon);

        sums = new Dense(origins.Length, horizon * width);
        sumsOfSquares = new Dense(origins.Length, horizon * width);
        noiseSums = new double[(horizon + season) * width];
    }

    public void Add(VarmaState draw)
    {
        AddMeans(draw);
        AddNoise(draw);
        draws++;
    }

    /// <summary>Of each detector that is forecast, and is not here only as another's upstream.</summary>
    public IEnumerable<DetectorForecast> Forecasts() =>
        Enumerable.Range(0, width).Where(detector => block[detector].IsForecast).Select(ForecastOf);

    private DetectorForecast ForecastOf(int detector)
    {
        var means = new Dense(origins.Length, horizon);
        var sds = new Dense(origins.Length, horizon);
        for (var row = 0; row < origins.Length; row++)
        {
            // A detector that has been silent is as unsure of its next step as it would be that much further ahead.
            var silence = SilentSteps(block[detector], origins[row]);
            for (var step = 0; step < horizon; step++)
            {
                var column = step * width + detector;
                var mean = sums[row, column] / draws;
                var varianceOfMeans = Math.Max(0, sumsOfSquares[row, column] / draws - mean * mean);

                var scale = stationary.Scales[(origins[row] + 1 + step) * width + detector];
                var noise = noiseSums[(step + silence) * width + detector] / draws * Math.Pow(scale, 2);

                means[row, step] = mean;
                sds[row, step] = Math.Sqrt(varianceOfMeans + noise);
            }
        }

        return new DetectorForecast(block[detector], origins, means, sds);
    }

    /// <summary>How many steps in a row have no reading, back from the origin and up to a day.</summary>
    private int SilentSteps(Detector detector, int origin)
    {
        var steps = 0;
        while (steps < season && detector.Values.ElementAtOrDefault(origin - steps) is null)
        {
            steps++;
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMeans(VarmaState draw)
    {
        var filter = new ReadingFilter(stationary, draw);
        var squares = new double[sums.Columns];
        for (var row = 0; row < origins.Length; row++)
        {
            var forecasts = filter.ForecastFrom(origins[row], horizon);
            Lanes.AddScaled(sums.Row(row), forecasts, 1);
            TensorPrimitives.Multiply(forecasts, forecasts, destination: squares);
            Lanes.AddScaled(sumsOfSquares.Row(row), squares, 1);
        }
    }

    /// <summary>
    /// The errors are made of independent shocks, one for each column of Σ's factor. Each adds the running sum of its
    /// squared responses to the variance.
    /// </summary>
    private void AddNoise(VarmaState draw)
    {
        for (var shock = 0; shock < width; shock++)
        {
            var response = ResponseTo(shock, draw);
            for (var at = 0; at < noiseSums.Length; at++)
            {
                var varianceStepBefore = at < width ? 0 : response[at - width];
                var variance = response[at] * response[at] + varianceStepBefore;
                noiseSums[at] += variance;

                // The response here is not needed again, so its place holds the running sum.
                response[at] = variance;
            }
        }
    }

    /// <summary>What one unit of a shock does to the readings at each step from its own, in scales.</summary>
    private double[] ResponseTo(int shock, VarmaState draw)
    {
        var errors = new double[noiseSums.Length];
        for (var detector = 0; detector < width; detector++)
        {
            errors[detector] = draw.NoiseFactor[detector, shock];
        }

        var response = draw.Theta().Apply(errors);
        draw.Phi().Solve(response);
        stationary.Integrate(response);
        return response;
    }
}

using MathNet.Numerics.Distributions;

namespace RoadRisk.Tests.Models.Hotspots;

/// <summary>The paper's equations as printed, with library densities, summed over a grid in log a, b and τ.</summary>
internal static class PaperGrid
{
    /// <summary>How many values the grid has of a, and of b.</summary>
    private const int Steps = 90;

    // The paper's priors, stated here again so that the check does not rest on the code that it checks.
    private const double FadeShape = 2;
    private const double FadeRate = 20;
    private const double TrendVariance = 0.1;

    /// <summary>Even in log τ, from 0.0015 to 1.5.</summary>
    public static readonly (double Tau, double LogWeight)[] FineFades = [.. Enumerable.Range(0, 36).Select(FineFade)];

    /// <summary>
    /// Those of reference/halle_exact_2012.csv: 32 equally likely values under the prior, of which the largest is 0.31.
    /// </summary>
    public static readonly (double Tau, double LogWeight)[] ReferenceFades = [.. EquallyLikelyFades(32)];

    /// <summary>The posterior mean of next year's rate, and the probability of a trend.</summary>
    /// <param name="expected">Has one more year than the counts.</param>
    public static (double Rate, double Trending) Posterior(
        int?[] counts,
        double[] expected,
        double dispersion,
        (double Low, double High) effects,
        (double Low, double High) trends,
        (double Tau, double LogWeight)[] fades
    )
    {
        var trendGrid = TrendGrid(trends.Low, trends.High);
        var points = new List<Point>();
        foreach (var effect in EffectGrid(effects.Low, effects.High))
        {
            // The grid is even in log a, which brings the Jacobian a.
            var logEffectPrior = Gamma.PDFLn(dispersion, dispersion, effect) + Math.Log(effect);
            foreach (var fade in fades)
            {
                foreach (var trend in trendGrid)
                {
                    var logPrior = logEffectPrior + trend.LogPrior + fade.LogWeight;
                    var logLikelihood = LogLikelihood(counts, expected, effect, trend.Value, fade.Tau);
                    var nextRate = effect * expected[^1] * Math.Exp(trend.Value);
                    points.Add(new Point(nextRate, trend.IsTrending, LogWeight: logPrior + logLikelihood));
                }
            }
        }

        var peak = points.Max(point => point.LogWeight);
        double Weight(Point point) => Math.Exp(point.LogWeight - peak);

        var total = points.Sum(Weight);
        var rate = points.Sum(point => point.NextRate * Weight(point)) / total;
        var trending = points.Where(point => point.IsTrending).Sum(Weight) / total;
        return (rate, trending);
    }

    private static (double Tau, double LogWeight) FineFade(int index)
    {
        var tau = Math.Exp(-6.5 + 0.2 * index);
        return (tau, Gamma.PDFLn(FadeShape, FadeRate, tau) + Math.Log(tau));
    }

    private static IEnumerable<(double Tau, double LogWeight)> EquallyLikelyFades(int count)
    {
        var probabilities = Enumerable.Range(0, count).Select(i => (i + 0.5) / count);
        return probabilities.Select(probability => (Gamma.InvCDF(FadeShape, FadeRate, probability), 0.0));
    }

    private static IEnumerable<double> EffectGrid(double low, double high) =>
        Enumerable.Range(0, Steps).Select(i => low * Math.Pow(high / low, i / (Steps - 1.0)));

    /// <summary>The slab's midpoints and then the spike. Each of the two has half the prior, which cancels.</summary>
    private static List<GridTrend> TrendGrid(double low, double high)
    {
        var step = (high - low) / Steps;
        var grid = new List<GridTrend>();
        for (var i = 0; i < Steps; i++)
        {
            var trend = low + (i + 0.5) * step;
            var logPrior = Normal.PDFLn(0, Math.Sqrt(TrendVariance), trend) + Math.Log(step);
            grid.Add(new GridTrend(trend, logPrior, IsTrending: true));
        }

        grid.Add(new GridTrend(Value: 0, LogPrior: 0, IsTrending: false));
        return grid;
    }

    /// <summary>The latest count is Poisson, and older ones are negative binomial with an inflated variance.</summary>
    private static double LogLikelihood(int?[] counts, double[] expected, double effect, double trend, double tau)
    {
        var sum = 0.0;
        for (var year = 0; year < counts.Length; year++)
        {
            if (counts[year] is not { } count)
            {
                continue;
            }

            var ago = counts.Length - 1 - year;
            var rate = effect * expected[year] * Math.Exp(-trend * ago);
            if (ago == 0)
            {
                sum += Poisson.PMFLn(rate, count);
            }
            else
            {
                var inflation = Math.Exp(ago * tau);
                sum += NegativeBinomial.PMFLn(rate / (inflation - 1), 1 / inflation, count);
            }
        }

        return sum;
    }

    private readonly record struct GridTrend(double Value, double LogPrior, bool IsTrending);

    private readonly record struct Point(double NextRate, bool IsTrending, double LogWeight);
}

using MathNet.Numerics.Distributions;

namespace RoadRisk.Tests.Models.Hotspots;

/// <summary>The paper's equations as printed, with library densities, summed over a grid in log a, b and τ.</summary>
internal static class PaperGrid
{
    /// <summary>Even in log τ, from 0.0015 to 1.5.</summary>
    public static readonly (double Tau, double LogWeight)[] FineFades =
        [.. Enumerable.Range(0, 36).Select(i => Math.Exp(-6.5 + 0.2 * i)).Select(tau => (tau, Gamma.PDFLn(2, 20, tau) + Math.Log(tau)))];

    /// <summary>Those of reference/halle_exact_2012.csv: 32 equally likely values under the prior, of which the largest is 0.31.</summary>
    public static readonly (double Tau, double LogWeight)[] ReferenceFades = [.. Enumerable.Range(0, 32).Select(i => (Gamma.InvCDF(2, 20, (i + 0.5) / 32), 0.0))];

    /// <summary>The posterior mean of next year's rate, and the probability of a trend.</summary>
    /// <param name="expected">Has one more year than the counts.</param>
    public static (double Rate, double Trending) Posterior(
        int?[] counts, double[] expected, double dispersion, (double Low, double High) effects, (double Low, double High) trends, (double Tau, double LogWeight)[] fades)
    {
        const int Steps = 90;
        var step = (trends.High - trends.Low) / Steps;
        var slopes = Enumerable.Range(0, Steps).Select(i => trends.Low + (i + 0.5) * step).Select(b => (B: b, LogPrior: Normal.PDFLn(0, Math.Sqrt(0.1), b) + Math.Log(step), Trending: 1)).Append((B: 0, LogPrior: 0, Trending: 0));
        var points = (
            from a in Enumerable.Range(0, Steps).Select(i => effects.Low * Math.Pow(effects.High / effects.Low, i / (Steps - 1.0)))
            from fade in fades
            from slope in slopes
            let logLikelihood = counts.Select((count, year) =>
            {
                var ago = counts.Length - 1 - year;
                var (rate, inflation) = (a * expected[year] * Math.Exp(-slope.B * ago), Math.Exp(ago * fade.Tau));
                return count is not { } y ? 0 : ago == 0 ? Poisson.PMFLn(rate, y) : NegativeBinomial.PMFLn(rate / (inflation - 1), 1 / inflation, y);
            }).Sum()
            select (Rate: a * expected[^1] * Math.Exp(slope.B), slope.Trending, LogWeight: logLikelihood + slope.LogPrior + fade.LogWeight + Gamma.PDFLn(dispersion, dispersion, a) + Math.Log(a))).ToArray();
        var peak = points.Max(point => point.LogWeight);
        var total = points.Sum(point => Math.Exp(point.LogWeight - peak));
        return (points.Sum(point => point.Rate * Math.Exp(point.LogWeight - peak)) / total, points.Sum(point => point.Trending * Math.Exp(point.LogWeight - peak)) / total);
    }
}

using MathNet.Numerics.Distributions;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>Whether a model has left a pattern in its errors one day ahead.</summary>
/// <param name="Autocorrelation">At lags of 1, 2, 3… days.</param>
/// <param name="LjungBox">The chance of so much autocorrelation in independent residuals.</param>
internal sealed record ResidualCheck(float[] Residuals, double[] Autocorrelation, double LjungBox)
{
    /// <summary>Three weeks, so that a weekly pattern shows three times.</summary>
    private const int Lags = 21;

    /// <summary>Residuals that are all alike then have no autocorrelation, in place of 0 / 0.</summary>
    private const double SmallestSumOfSquares = 1e-300;

    /// <param name="residuals">NaN where the day is unknown.</param>
    /// <param name="fittedLags">The degrees of freedom that the model has spent on autocorrelation.</param>
    public static ResidualCheck Of(double[] residuals, int fittedLags)
    {
        var count = residuals.Count(double.IsFinite);
        var correlations = Autocorrelations(residuals);
        var terms = correlations.Select((correlation, index) => correlation * correlation / (count - index - 1));
        var statistic = count * (count + 2.0) * terms.Sum();

        return new ResidualCheck(
            Residuals: Array.ConvertAll(residuals, residual => (float)residual),
            Autocorrelation: correlations,
            LjungBox: 1 - ChiSquared.CDF(Lags - fittedLags, statistic)
        );
    }

    private static double[] Autocorrelations(double[] residuals)
    {
        var mean = residuals.Where(double.IsFinite).Average();
        var centred = Array.ConvertAll(residuals, residual => double.IsFinite(residual) ? residual - mean : 0);
        var sumOfSquares = Math.Max(SmallestSumOfSquares, Lanes.Dot(centred, centred));

        var correlations = new double[Lags];
        for (var lag = 1; lag <= Lags; lag++)
        {
            var later = centred.AsSpan(lag);
            var earlier = centred.AsSpan(0, centred.Length - lag);
            correlations[lag - 1] = Lanes.Dot(later, earlier) / sumOfSquares;
        }

        return correlations;
    }
}

namespace RoadRisk.Models.Daily;

/// <param name="P">The number of autoregressive (AR) coefficients.</param>
/// <param name="Q">The number of moving-average (MA) coefficients.</param>
internal sealed record ArmaOrder(int P, int Q)
{
    /// <summary>Short of 1, where the process would have a unit root and no stationary covariance.</summary>
    private const double LargestPartial = 0.9995;

    public int Count() => P + Q;

    /// <summary>
    /// The AR and then the MA coefficients, from free numbers that stand for partial autocorrelations. They are always
    /// stationary and invertible.
    /// </summary>
    public double[] Coefficients(double[] free)
    {
        var ar = FromPartials(free.AsSpan(0, P));
        var ma = Array.ConvertAll(FromPartials(free.AsSpan(P)), value => -value);
        return [.. ar, .. ma];
    }

    public override string ToString() => $"ARMA({P},{Q})";

    /// <summary>The Durbin–Levinson recursion.</summary>
    private static double[] FromPartials(ReadOnlySpan<double> free)
    {
        var coefficients = new double[free.Length];
        var earlier = new double[free.Length];
        for (var lag = 0; lag < free.Length; lag++)
        {
            coefficients.CopyTo(earlier, 0);
            coefficients[lag] = LargestPartial * Math.Tanh(free[lag]);
            for (var j = 0; j < lag; j++)
            {
                coefficients[j] -= coefficients[lag] * earlier[lag - 1 - j];
            }
        }

        return coefficients;
    }
}

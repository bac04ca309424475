using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>A fitted model of one daily series.</summary>
internal interface IDailyModel
{
    Design Design { get; }

    /// <summary>
    /// One for each term of the design. They add to the log of the mean if <see cref="IsLogLinear"/>, and otherwise to
    /// the mean.
    /// </summary>
    double[] Coefficients { get; }

    Dense Covariance { get; }

    bool IsLogLinear { get; }

    /// <summary>What it estimates beside the coefficients.</summary>
    Parameter[] Parameters { get; }

    /// <summary>Each fitted day's error one day ahead, in standard deviations. NaN where the day is unknown.</summary>
    double[] Residuals { get; }

    /// <summary>For each day after the origin, its value on each joint path. Origins must come in order.</summary>
    float[][] Paths(int origin, int count, RandomStream random);
}

/// <param name="StdError">Null where there is none.</param>
internal sealed record Parameter(string Term, double Estimate, double? StdError)
{
    /// <summary>A variance that is zero or NaN gives no standard error.</summary>
    public static Parameter FromVariance(string term, double estimate, double variance) =>
        new(term, estimate, variance > 0 ? Math.Sqrt(variance) : null);
}

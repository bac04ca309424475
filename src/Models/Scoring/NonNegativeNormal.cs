using MathNet.Numerics.Distributions;

namespace RoadRisk.Models.Scoring;

/// <summary>
/// A normal forecast of something that cannot be negative, with whatever falls below zero put at zero.
/// </summary>
internal readonly record struct NonNegativeNormal(double Centre, double Sd)
{
    /// <summary>With the centre this many standard deviations above zero, a billionth of the mass is below.</summary>
    private const double ClearOfZero = 6;

    /// <summary>Scores divide by the standard deviation, so a forecast with none is given this one.</summary>
    private const double SmallestSd = 1e-9;

    /// <summary>How many standard deviations the 95% interval reaches to each side.</summary>
    private static readonly double Reach = Normal.InvCDF(0, 1, Outcome.UpperTail);

    public double Mean()
    {
        var reachesZero = Sd > 0 && Centre < ClearOfZero * Sd;
        if (!reachesZero)
        {
            return Math.Max(0, Centre);
        }

        var z = Centre / Sd;
        return Math.Max(0, Centre * Cdf(z) + Sd * Density(z));
    }

    /// <summary>Where nearly all the mass is at zero, the interval is stretched to hold the mean.</summary>
    public Estimate Estimate()
    {
        var mean = Mean();
        return new Estimate(mean, Lower: Math.Max(0, Centre - Reach * Sd), Upper: Math.Max(mean, Centre + Reach * Sd));
    }

    /// <summary>An outcome of zero takes the middle of the mass there as its PIT.</summary>
    public Outcome Score(double observed)
    {
        var estimate = Estimate();
        var sd = Math.Max(Sd, SmallestSd);
        var z = (observed - Centre) / sd;
        var zero = -Centre / sd;
        return new Outcome(
            Observed: observed,
            Mean: estimate.Mean,
            Crps: sd * (StandardCrps(z) - StandardCrpsBelow(zero)),
            LogScore: null,
            Covered: estimate.Covers(observed),
            Pit: observed > 0 ? Cdf(z) : Cdf(z) / 2
        );
    }

    /// <summary>The CRPS of a standard normal for the outcome <paramref name="z"/>.</summary>
    private static double StandardCrps(double z) => z * (2 * Cdf(z) - 1) + 2 * Density(z) - 1 / Math.Sqrt(Math.PI);

    /// <summary>The part of that score's integral below a limit, which putting the mass at the limit removes.</summary>
    private static double StandardCrpsBelow(double limit)
    {
        var mass = Cdf(limit);
        return limit * mass * mass + 2 * Density(limit) * mass - Cdf(Math.Sqrt(2) * limit) / Math.Sqrt(Math.PI);
    }

    private static double Cdf(double z) => Normal.CDF(0, 1, z);

    private static double Density(double z) => Normal.PDF(0, 1, z);
}

using MathNet.Numerics.Distributions;

namespace RoadRisk.Models.Scoring;

/// <summary>A normal forecast of something that cannot be negative, with whatever falls below zero put at zero.</summary>
internal readonly record struct NonNegativeNormal(double Centre, double Sd)
{
    private static readonly double Reach = Normal.InvCDF(0, 1, Outcome.UpperTail);

    public double Mean() => Sd > 0 && Centre < 6 * Sd ? Math.Max(0, Centre * Below(Centre / Sd) + Sd * Normal.PDF(0, 1, Centre / Sd)) : Math.Max(0, Centre);

    public Estimate Estimate() => new(Mean(), Math.Max(0, Centre - Reach * Sd), Math.Max(Mean(), Centre + Reach * Sd));

    /// <summary>An outcome of zero takes the middle of the mass there as its PIT.</summary>
    public Outcome Score(double observed)
    {
        var (estimate, sd) = (Estimate(), Math.Max(Sd, 1e-9));
        var (z, zero) = ((observed - Centre) / sd, -Centre / sd);

        // The normal's CRPS, less the part of its integral that lies below zero.
        var whole = z * (2 * Below(z) - 1) + 2 * Normal.PDF(0, 1, z) - 1 / Math.Sqrt(Math.PI);
        var negative = zero * Below(zero) * Below(zero) + 2 * Normal.PDF(0, 1, zero) * Below(zero) - Below(Math.Sqrt(2) * zero) / Math.Sqrt(Math.PI);
        return new Outcome(observed, estimate.Mean, sd * (whole - negative), null, estimate.Lower <= observed && observed <= estimate.Upper, Below(z) / (observed > 0 ? 1 : 2));
    }

    private static double Below(double z) => Normal.CDF(0, 1, z);
}

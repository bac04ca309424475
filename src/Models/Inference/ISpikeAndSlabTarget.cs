namespace RoadRisk.Models.Inference;

/// <summary>
/// A posterior in a few dimensions whose first coordinate has a spike-and-slab prior:
/// normal around zero with probability <see cref="SlabShare"/>, and exactly zero otherwise.
/// </summary>
internal interface ISpikeAndSlabTarget
{
    /// <summary>The prior probability that the first coordinate is not zero.</summary>
    double SlabShare { get; }

    /// <summary>The standard deviation of that normal.</summary>
    double SlabSd { get; }

    /// <summary>A rough centre and a generous spread for each coordinate, from which warm-up starts.</summary>
    (double Centre, double Sd)[] Guess { get; }

    /// <summary>
    /// The unnormalised log density of <paramref name="count"/> points, a multiple of 8, leaving out the first
    /// coordinate's prior. <paramref name="points"/> has an array per coordinate. Outside the support the result is
    /// anything that is not finite.
    /// </summary>
    void LogDensity(double[][] points, int count, double[] result);
}

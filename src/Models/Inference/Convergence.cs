namespace RoadRisk.Models.Inference;

/// <summary>The diagnostics of one quantity. Each is NaN where the draws are constant.</summary>
internal readonly record struct Convergence(double Rhat, double EssBulk, double EssTail)
{
    /// <summary>The largest R-hat at which Vehtari et al. (2021) would use a sample.</summary>
    public const double RhatLimit = 1.01;

    /// <summary>The effective sample size that they ask for, below which R-hat itself is unreliable.</summary>
    public const double EssLimit = 400;

    /// <summary>
    /// How many times the chains of an unconverged quantity are doubled in length before it is marked instead.
    /// </summary>
    public const int MaxExtensions = 3;

    public bool IsReached() => Rhat <= RhatLimit && EssBulk >= EssLimit;
}

using RoadRisk.Models.Scoring;

namespace RoadRisk.Models;

/// <summary>The forecast of one time, with its central 95% interval.</summary>
public sealed class Prediction
{
    internal Prediction(Estimate estimate, bool converged)
    {
        Mean = estimate.Mean;
        Lower = estimate.Lower;
        Upper = estimate.Upper;
        Converged = converged;
    }

    public double Mean { get; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>False if it rests on chains that fell short of R-hat 1.01 or 400 effective draws.</summary>
    public bool Converged { get; }
}

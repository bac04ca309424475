namespace RoadRisk.Models.Inference;

/// <summary>Tunes the step size of <see cref="NoUTurnSampler"/> in warm-up (Hoffman and Gelman 2014).</summary>
internal sealed class DualAveraging
{
    /// <summary>A little above the usual 0.8: steps are then shorter, and diverge less often.</summary>
    private const double TargetAcceptance = 0.87;

    /// <summary>The paper's γ. The smaller it is, the further a shortfall moves the step from the anchor.</summary>
    private const double Shrinkage = 0.05;

    /// <summary>The paper's t₀, which softens the first updates.</summary>
    private const int Delay = 10;

    /// <summary>The paper's κ: how fast early steps fade from the average.</summary>
    private const double Decay = 0.75;

    /// <summary>A likely step for coordinates that are divided by a guess of their standard deviations.</summary>
    private const double FirstAnchorStep = 0.5;

    /// <summary>A restart aims at this multiple of the average step, since better scales allow longer ones.</summary>
    private const double RestartBoost = 2;

    /// <summary>The paper's μ: the log step towards which the tuning is shrunk.</summary>
    private double anchor = Math.Log(FirstAnchorStep);

    /// <summary>The running mean of how far acceptance fell short of the target.</summary>
    private double shortfall;

    private double logStep;
    private double logStepAverage;
    private int updates;

    /// <summary>The step to try next.</summary>
    public double LatestStep => Math.Exp(logStep);

    /// <summary>The step to keep when warm-up ends, which is steadier than the latest.</summary>
    public double AverageStep => Math.Exp(logStepAverage);

    /// <param name="acceptance">The mean acceptance probability over the last transition's leapfrog steps.</param>
    public void Update(double acceptance)
    {
        updates++;
        shortfall += (TargetAcceptance - acceptance - shortfall) / (updates + Delay);
        logStep = anchor - shortfall * Math.Sqrt(updates) / Shrinkage;
        logStepAverage += (logStep - logStepAverage) * Math.Pow(updates, -Decay);
    }

    /// <summary>Starts again near the average step, for when the scales have changed.</summary>
    public void Restart()
    {
        anchor = logStepAverage + Math.Log(RestartBoost);
        shortfall = 0;
        updates = 0;
    }
}

namespace RoadRisk.Models.Scoring;

/// <summary>A mean with its central 95% interval.</summary>
internal readonly record struct Estimate(double Mean, double Lower, double Upper)
{
    public bool Covers(double value) => Lower <= value && value <= Upper;
}

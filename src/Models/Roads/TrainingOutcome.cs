namespace RoadRisk.Models.Roads;

/// <param name="Training">The mean loss of the epoch's steps.</param>
/// <param name="Validation">The log loss of "any crash" on the validation part.</param>
internal sealed record Epoch(double Training, double Validation);

/// <summary>What is known of a set of weights.</summary>
/// <param name="Until">The last day that they have seen.</param>
/// <param name="Validation">Their log loss on the validation part, beside <paramref name="EbValidation"/>.</param>
internal sealed record WeightsInfo(
    int ModelVersion,
    RoadMethod Method,
    DateOnly Until,
    bool HasWeather,
    Epoch[] Curve,
    double Validation,
    double EbValidation
)
{
    public const int Version = 1;

    public bool BeatsEb() => Validation < EbValidation;
}

/// <summary>What the trainer writes last.</summary>
/// <param name="Scores">
/// The forecasting model's first, then any comparison models'. Empty where nothing could be scored.
/// </param>
internal sealed record TrainingOutcome(WeightsInfo Weights, RoadScores[] Scores, string Device);

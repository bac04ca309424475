using RoadRisk.Models.Flow;

namespace RoadRisk.Reports.Flow;

/// <summary>All that is known of a run before anything is sampled.</summary>
/// <param name="Origin">
/// Where the forecast starts, which is after the jobs' own origin if they come from a stored fit.
/// </param>
/// <param name="Last">The last time with a reading.</param>
/// <param name="Unfitted">The detectors with too few readings for a model, or readings that never vary.</param>
internal sealed record FlowSetup(
    string File,
    string Model,
    int Origin,
    int Last,
    bool IsBacktest,
    FlowJob[] Jobs,
    Detector[] Unfitted,
    string[] Choices,
    string[] Warnings
);

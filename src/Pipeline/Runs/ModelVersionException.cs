namespace RoadRisk.Pipeline.Runs;

/// <summary>A run was queued for one version of its model, and reached a worker that has another.</summary>
internal sealed class ModelVersionException()
    : LastingException("Another release of RoadRisk queued this run, and its model differs. Start the study again.");

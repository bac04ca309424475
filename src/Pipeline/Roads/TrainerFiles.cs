using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Roads;

/// <summary>The names through which the pipeline and the trainer pass a job.</summary>
internal sealed record TrainerFiles(RunRef Run)
{
    public string Job => Run.PartInput(0);

    public string Heartbeat => Run.File("trainer/heartbeat.json");

    /// <summary>Written by the trainer, or by the pipeline if it has saved ones.</summary>
    public string Weights => Run.File("trainer/weights.json");

    /// <summary>Written last.</summary>
    public string Outcome => Run.File("trainer/outcome.json");

    public string Checkpoint(string model) => Run.File($"trainer/{model}-checkpoint.json");

    public string Scores(string model) => Run.File($"trainer/{model}-scores.json");

    /// <summary>Among the draws, so that it is deleted with them.</summary>
    public string Forecast(int origin) => Run.File($"draws/forecast-{origin:D4}.bin");
}

/// <summary>The environment variables of the trainer.</summary>
internal static class TrainerSettings
{
    public const string Run = "ROADRISK_RUN", Device = "ROADRISK_DEVICE", Folder = "ROADRISK_FOLDER", Storage = "ROADRISK_STORAGE", BlobUri = "ROADRISK_BLOB_URI", ClientId = "AZURE_CLIENT_ID";
    public const string EndsWithInput = "ROADRISK_ENDS_WITH_INPUT";

    /// <summary>Tells one start of a run's job from another.</summary>
    public const string Attempt = "ROADRISK_ATTEMPT";
}

/// <param name="Error">Why it gave up, if it did.</param>
internal sealed record Heartbeat(DateTimeOffset Time, double Progress, string? Error)
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
}

internal sealed record SavedWeights(WeightsInfo Info, byte[] Weights);

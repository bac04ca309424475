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
    /// <summary>The study's id and the run's, with a slash between.</summary>
    public const string Run = "ROADRISK_RUN";

    /// <summary>"cuda" asks for a GPU.</summary>
    public const string Device = "ROADRISK_DEVICE";

    // The store is a folder, a connection string, or an address that a managed identity may use.
    public const string Folder = "ROADRISK_FOLDER";
    public const string Storage = "ROADRISK_STORAGE";
    public const string BlobUri = "ROADRISK_BLOB_URI";
    public const string ClientId = "AZURE_CLIENT_ID";

    /// <summary>Set for a child process, which must end when its parent does.</summary>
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

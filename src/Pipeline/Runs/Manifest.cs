using System.Text.Json;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Runs;

internal enum RunStatus
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>An activity's input that belongs to a run.</summary>
internal interface IRunMessage
{
    RunRef Run { get; }
}

/// <summary>Names a run in messages.</summary>
/// <param name="Study">The study's id.</param>
/// <param name="Instance">The orchestration that is working on it.</param>
internal sealed record RunRef(string Study, string Run, string Analysis, string Instance) : IRunMessage
{
    RunRef IRunMessage.Run => this;

    public static string ManifestOf(string study, string run) => $"runs/{study}/{run}/manifest.json";

    public string Manifest() => ManifestOf(Study, Run);

    public string Input(InputFile file) => $"runs/{Study}/{Run}/inputs/{SafeNames.ForStoredFile(file.Name)}";

    /// <summary>The name of one of the analysis's own files.</summary>
    public string File(string path) => $"runs/{Study}/{Run}/{Analysis}/{path}";

    /// <summary>Written last by the planning step, after the input of each part.</summary>
    public string Plan() => File("plan.json");

    public string PartInput(int part) => File($"plan/{part:D5}.json");

    public string PartResult(int part) => File($"parts/{part:D5}.json");
}

/// <param name="Role">What the analysis uses it as, such as "sites".</param>
internal sealed record InputFile(string Role, string Name, long Bytes, string Sha256);

/// <param name="BadInput">The fault is in the files or the settings, so running it again cannot help.</param>
internal sealed record RunError(string Message, bool BadInput);

/// <summary>
/// manifest.json: what a run is of, and how far it has got. The table of runs is a copy of parts of it.
/// </summary>
/// <param name="Settings">With the seed.</param>
/// <param name="Requested">When it was last asked for, which decides the study's latest run.</param>
internal sealed record Manifest(
    string Study,
    string Run,
    string Analysis,
    int ModelVersion,
    InputFile[] Inputs,
    JsonElement Settings,
    string Instance,
    DateTimeOffset Requested
)
{
    /// <summary>The <see cref="Data.Readers.Version"/> of the release that queued it.</summary>
    public int ReadersVersion { get; init; } = 1;

    public RunStatus Status { get; init; }

    /// <summary>Rises with each change.</summary>
    public int Revision { get; init; }

    public DateTimeOffset? Started { get; init; }

    /// <summary>When the input had been read and checked, and the fan-out began.</summary>
    public DateTimeOffset? Planned { get; init; }

    public DateTimeOffset? Finished { get; init; }

    /// <summary>How many parts the fan-out will write, once that is known.</summary>
    public int? Parts { get; init; }

    /// <summary>The share of them that is done, for work that leaves no parts to count.</summary>
    public double? Reported { get; init; }

    /// <summary>Its result is a fallback, so asking for it again makes a new run.</summary>
    public bool IsStopgap { get; init; }

    public string? Headline { get; init; }

    public RunError? Error { get; init; }

    public RunRef Ref() => new(Study, Run, Analysis, Instance);

    /// <summary>Whether the caller with this claim queued it, and so must start its orchestration.</summary>
    public bool IsClaimedBy(string claim) => Instance == $"{Run}-{claim}";

    public bool IsActive() => Status is RunStatus.Queued or RunStatus.Running;
}

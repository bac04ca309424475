using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.DurableTask;
using RoadRisk.Data.Roles;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline;

/// <summary>The service's timers.</summary>
internal enum Cadence
{
    Annual,
    Monthly,
}

/// <summary>
/// What the shared pipeline needs to know of an analysis. Registering one in <see cref="Analyses"/> gives it every
/// trigger.
/// </summary>
internal abstract class Analysis
{
    /// <summary>Lower-case letters. It also names the analysis's folder, table and section of study.json.</summary>
    public abstract string Name { get; }

    /// <summary>Its heading on the front page.</summary>
    public abstract string Title { get; }

    /// <summary>Raised whenever the same input would give other files, so that stored runs are not reused.</summary>
    public abstract int ModelVersion { get; }

    /// <summary>Which timer refreshes it.</summary>
    public abstract Cadence Cadence { get; }

    /// <summary>What files would let a study run it, such as "a table of crashes by site and year".</summary>
    public abstract string Needs { get; }

    /// <summary>The result file that a later run can forecast from without fitting again, if it has one.</summary>
    public virtual string? FitFile => null;

    /// <summary>Its orchestrators and activities.</summary>
    public abstract IEnumerable<TaskDefinition> Tasks { get; }

    /// <summary>Its record of settings, which derives from <see cref="AnalysisSettings"/>.</summary>
    public abstract Type SettingsType { get; }

    /// <summary>The options that its settings declare.</summary>
    public IReadOnlyList<DeclaredOption> Options => DeclaredOptions.Of(SettingsType);

    /// <summary>Its settings carry those of prepare.</summary>
    public bool TakesCrashRecords => SettingsType.IsAssignableTo(typeof(CrashAnalysisSettings));

    /// <summary>Checks the user's settings and fills in the defaults.</summary>
    /// <exception cref="Data.InputException">A setting is unknown or out of range.</exception>
    public abstract JsonElement Settle(JsonObject settings);

    /// <summary>Whether its main input could be this file.</summary>
    public abstract bool Recognises(string file, byte[] bytes, JsonElement settings);

    /// <summary>Whether it would take this file beside its main input.</summary>
    public virtual bool RecognisesExtra(string file, byte[] bytes) => false;

    /// <summary>Whether a fit of this age is still good enough to forecast from.</summary>
    public abstract bool KeepsFit(JsonElement settings, TimeSpan age, bool isTimer);

    /// <summary>The files of a study that it would run on; none if the study has nothing for it.</summary>
    public abstract Task<UserFile[]> ChooseFilesAsync(StudyFiles files, JsonElement settings);

    /// <summary>
    /// Reads the chosen files as a run would, and fits nothing. Null where they are crash records, which are for
    /// prepare to read.
    /// </summary>
    public abstract Contents? Read(UserFile[] files, JsonElement settings, ReadingLog log);

    /// <summary>Plans, fans out and aggregates, ending with <see cref="RunResult.SaveAsync"/>.</summary>
    public abstract Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run);

    /// <summary>
    /// The posterior draws of one site or series, a row each. Null if there are none, or they have been deleted.
    /// </summary>
    public virtual Task<ForecastTable?> DrawsAsync(IArtifactStore store, RunRef run, string series) =>
        Task.FromResult<ForecastTable?>(null);
}

/// <summary>Turns the stored JSON back into the analysis's own record of settings.</summary>
internal abstract class Analysis<TSettings> : Analysis
    where TSettings : AnalysisSettings
{
    public sealed override Type SettingsType => typeof(TSettings);

    public sealed override JsonElement Settle(JsonObject settings) => StudySettings.Settle<TSettings>(settings, Name);

    public sealed override bool Recognises(string file, byte[] bytes, JsonElement settings) =>
        Recognises(file, bytes, StudySettings.Read<TSettings>(settings));

    public sealed override Task<UserFile[]> ChooseFilesAsync(StudyFiles files, JsonElement settings) =>
        ChooseFilesAsync(files, StudySettings.Read<TSettings>(settings));

    public sealed override bool KeepsFit(JsonElement settings, TimeSpan age, bool isTimer) =>
        KeepsFit(StudySettings.Read<TSettings>(settings), age, isTimer);

    public sealed override Contents? Read(UserFile[] files, JsonElement settings, ReadingLog log)
    {
        if (TakesCrashRecords && files[0].Role == CrashFiles.Crashes)
        {
            return null;
        }

        return Read(files, StudySettings.Read<TSettings>(settings) with { Log = log });
    }

    /// <summary>An analysis that takes only crash records has nothing of its own to read.</summary>
    protected virtual Contents? Read(UserFile[] files, TSettings settings) => null;

    protected virtual bool KeepsFit(TSettings settings, TimeSpan age, bool isTimer) => false;

    protected abstract bool Recognises(string file, byte[] bytes, TSettings settings);

    protected abstract Task<UserFile[]> ChooseFilesAsync(StudyFiles files, TSettings settings);
}

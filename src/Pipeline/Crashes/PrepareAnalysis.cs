using Microsoft.DurableTask;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Crashes;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>
/// Publishes the cleaned crashes, the count tables and the data-quality page. It forecasts nothing, so it has one step.
/// </summary>
internal sealed class PrepareAnalysis : Analysis<CrashSettings>
{
    public const string Section = "prepare";

    public override string Name => Section;

    public override string Title => "Data quality";

    public override int ModelVersion => 1;

    public override Cadence Cadence => Cadence.Monthly;

    public override string Needs => "crash records, with a row per crash or casualty";

    public override IEnumerable<TaskDefinition> Tasks =>
        [TaskDefinition.Activity(backend => new PrepareCrashes(backend))];

    public override Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run) =>
        context.CallStepAsync<bool>(nameof(PrepareCrashes), run);

    public override bool RecognisesExtra(string file, byte[] bytes) => NetworkReader.IsRecognised(file, bytes);

    protected override Contents? Read(UserFile[] files, CrashSettings settings)
    {
        if (CrashFiles.Prepare(files, settings) is not { } prepared)
        {
            return null;
        }

        var digest = new QualityReport(prepared).Publish().Digest;
        return new Contents(digest.Headline, digest.Choices, digest.Warnings);
    }

    protected override bool Recognises(string file, byte[] bytes, CrashSettings settings)
    {
        var isNamed = settings.File is not null && settings.File.Contains(file);
        return isNamed || CrashTable.IsRecognised(file, bytes, settings.ForReader());
    }

    protected override Task<UserFile[]> ChooseFilesAsync(StudyFiles files, CrashSettings settings) =>
        CrashFiles.ChooseAsync(files, settings, withNetwork: true, withZones: true);
}

internal sealed class PrepareCrashes(Backend backend) : RunStep<RunRef, bool>(backend)
{
    protected override async Task<bool> WorkAsync(RunRef run, Manifest manifest)
    {
        if (await Store.FindAsync<RunResult>(RunResult.NameIn(run)) is not null)
        {
            return true;
        }

        var files = await InputsAsync(manifest);
        var settings = StudySettings.Read<CrashSettings>(manifest.Settings);
        if (CrashFiles.Prepare(files, settings) is { } prepared)
        {
            var publication = new QualityReport(prepared).Publish();
            await RunResult.SaveAsync(Backend, run, publication, dataUntil: prepared.Coverage.Last.AddDays(1));
        }

        return true;
    }
}

using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Runs;

/// <summary>Every way in which work starts, the same on every host.</summary>
internal sealed class Launcher(Backend backend, IEngine engine)
{
    private readonly RunBook runs = new(backend);

    /// <summary>
    /// Someone asked for it, so a run that was cancelled, failed by accident or lost its orchestration starts again.
    /// </summary>
    public async Task<Manifest> StartAsync(RunRequest request)
    {
        var claim = NewId();
        var manifest = await runs.SubmitAsync(request, claim, mayRestart: present => !present.IsActive());

        var isClaimedByAnother = manifest.IsActive() && !manifest.IsClaimedBy(claim);
        if (isClaimedByAnother && !await engine.IsRunningAsync(manifest.Instance))
        {
            var lost = manifest.Instance;
            manifest = await runs.SubmitAsync(request, claim, mayRestart: present => present.Instance == lost);
        }

        if (manifest.IsActive() && manifest.IsClaimedBy(claim))
        {
            await OrchestrateAsync(manifest);
        }

        return manifest;
    }

    /// <param name="path">Of the file that changed, below <c>uploads/</c>.</param>
    public Task OnUploadAsync(string path, TimeSpan quiet)
    {
        if (!StudyFiles.IsInput(path))
        {
            return Task.CompletedTask;
        }

        var check = new StudyCheck(Study.OfUpload(path), Timer: null, quiet.TotalSeconds);
        return engine.StartAsync(StudyOrchestration.Name, $"upload-{NewId()}", check);
    }

    /// <summary>Returns the id of the orchestration that checks every study.</summary>
    public async Task<string> OnTimerAsync(Cadence timer, bool isLate)
    {
        backend.Log.TimerFired(timer, isLate);
        var instance = $"timer-{NewId()}";
        await engine.StartAsync(RefreshOrchestration.Name, instance, timer);
        return instance;
    }

    /// <summary>For an engine that has lost its state: carries on with every run that was unfinished.</summary>
    public async Task ResumeAsync()
    {
        foreach (var study in await backend.Artifacts.FoldersAsync("runs/"))
        {
            foreach (var run in await backend.Artifacts.FoldersAsync($"runs/{study}/"))
            {
                await ResumeRunAsync(study, run);
            }
        }
    }

    private static string NewId() => Guid.NewGuid().ToString("N");

    /// <summary>A damaged run is only logged, so that the others still resume.</summary>
    private async Task ResumeRunAsync(string study, string run)
    {
        try
        {
            var manifest = await runs.FindAsync(study, run);
            if (manifest is not null && manifest.IsActive())
            {
                await OrchestrateAsync(manifest);
            }
        }
        catch (StoreException error)
        {
            backend.Log.StudyNotice(study, run, error.Message);
        }
    }

    private Task OrchestrateAsync(Manifest manifest) =>
        engine.StartAsync(RunOrchestration.Name, manifest.Instance, manifest.Ref());
}

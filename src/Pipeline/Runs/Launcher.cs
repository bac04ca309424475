using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Runs;

/// <summary>Every way in which work starts, the same on every host.</summary>
internal sealed class Launcher(Backend backend, IEngine engine)
{
    /// <summary>Someone asked for it, so a run that was cancelled, failed by accident or lost its orchestration starts again.</summary>
    public async Task<Manifest> StartAsync(RunRequest request)
    {
        var (runs, claim) = (new RunBook(backend), NewId());
        var manifest = await runs.SubmitAsync(request, claim, present => !present.IsActive());
        if (manifest.IsActive() && !manifest.IsClaimedBy(claim) && manifest.Instance is var lost && !await engine.IsRunningAsync(lost))
        {
            manifest = await runs.SubmitAsync(request, claim, present => present.Instance == lost);
        }

        if (manifest.IsActive() && manifest.IsClaimedBy(claim))
        {
            await engine.StartAsync(RunOrchestration.Name, manifest.Instance, manifest.Ref());
        }

        return manifest;
    }

    /// <param name="path">Of the file that changed, below <c>uploads/</c>.</param>
    public Task OnUploadAsync(string path, TimeSpan quiet) => StudyFiles.IsInput(path)
        ? engine.StartAsync(StudyOrchestration.Name, $"upload-{NewId()}", new StudyCheck(Study.OfUpload(path), null, quiet.TotalSeconds))
        : Task.CompletedTask;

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
                try
                {
                    if (await new RunBook(backend).FindAsync(study, run) is { } manifest && manifest.IsActive())
                    {
                        await engine.StartAsync(RunOrchestration.Name, manifest.Instance, manifest.Ref());
                    }
                }
                catch (StoreException error)
                {
                    backend.Log.StudyNotice(study, run, error.Message);
                }
            }
        }
    }

    private static string NewId() => Guid.NewGuid().ToString("N");
}

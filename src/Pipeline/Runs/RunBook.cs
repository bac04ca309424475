using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Runs;

/// <summary>Every change of a run's status. Each is one atomic update of the manifest, and may be repeated.</summary>
internal sealed class RunBook(Backend backend)
{
    private const int MaxMessageLength = 8000;

    public Task<Manifest?> FindAsync(string study, string run) => backend.Artifacts.FindAsync<Manifest>(RunRef.ManifestOf(study, run));

    /// <summary>
    /// Records a request. The caller starts the orchestration if the manifest that comes back is queued under its own
    /// <paramref name="claim"/>. A run that has succeeded becomes the latest again, and one with bad input stays failed.
    /// </summary>
    /// <param name="claim">Unique to the caller, and the same when it retries.</param>
    /// <param name="mayRestart">Whether to take over a run that is unfinished, was cancelled, or failed for some other reason.</param>
    public async Task<Manifest> SubmitAsync(RunRequest request, string claim, Func<Manifest, bool> mayRestart)
    {
        var fresh = request.ToManifest(claim);
        while (await FindAsync(fresh.Study, fresh.Run) is { IsStopgap: true } stopgap && (request with { After = stopgap.Run }).ToManifest(claim) is var next
            && ((stopgap.Finished < request.Requested && mayRestart(stopgap)) || await FindAsync(next.Study, next.Run) is not null))
        {
            fresh = next;
        }

        foreach (var (file, input) in request.Files.Zip(fresh.Inputs))
        {
            if (!await backend.Artifacts.ExistsAsync(fresh.Ref().Input(input)))
            {
                await backend.Artifacts.CreateAsync(fresh.Ref().Input(input), file.Bytes);
            }
        }

        fresh = request.Refusal is null ? fresh : Failed(fresh, new RunError(request.Refusal, BadInput: true));
        return await ChangeAsync(fresh.Ref(), present =>
        {
            var next = present is null || (present is { Status: not RunStatus.Succeeded, Error: not { BadInput: true } } && present.Instance != fresh.Instance && mayRestart(present)) ? fresh : present;
            var requested = present?.Requested > request.Requested ? present.Requested : request.Requested;
            return next.Requested == requested ? next : next with { Requested = requested };
        });
    }

    public Task BeginAsync(RunRef run) =>
        ChangeActiveAsync(run, present => present.Status == RunStatus.Queued ? present with { Status = RunStatus.Running, Started = backend.Clock.GetUtcNow() } : present);

    public Task PlanAsync(RunRef run, int parts) =>
        ChangeActiveAsync(run, present => present.Parts is null ? present with { Parts = parts, Planned = backend.Clock.GetUtcNow() } : present);

    public Task ReportAsync(RunRef run, double share) => ChangeActiveAsync(run, present => share >= present.Reported.GetValueOrDefault(-1) + 0.02 ? present with { Reported = share } : present);

    public Task SucceedAsync(RunRef run, string headline, bool isStopgap = false) =>
        ChangeActiveAsync(run, present => present with { Status = RunStatus.Succeeded, Headline = headline, IsStopgap = isStopgap, Finished = backend.Clock.GetUtcNow() });

    /// <summary>An orchestration that has been replaced cannot fail the run for its successor, unless the input is at fault.</summary>
    public Task FailAsync(RunRef run, RunError error) => ChangeActiveAsync(run, present => error.BadInput || present.Instance == run.Instance ? Failed(present, error) : present);

    /// <summary>Steps that have begun finish; the rest find the run cancelled and stop.</summary>
    public Task<Manifest> CancelAsync(RunRef run) => ChangeActiveAsync(run, present => present with { Status = RunStatus.Cancelled, Finished = backend.Clock.GetUtcNow() });

    /// <summary>In case it reached the manifest and not the tables.</summary>
    public Task CompleteLastChangeAsync(RunRef run) => ChangeActiveAsync(run, present => present);

    /// <summary>From 0 to 1. It is counted in the store, so it is right whichever workers did the work.</summary>
    public async Task<double> ProgressAsync(Manifest manifest)
    {
        const double Planning = 0.05, FanOut = 0.9;
        if (!manifest.IsActive() || manifest.Parts is not { } parts)
        {
            return manifest.Status == RunStatus.Succeeded ? 1 : 0;
        }

        var folder = manifest.Ref().File("");
        var written = (await backend.Artifacts.ListAsync(folder)).Count(file => file.Name.AsSpan(folder.Length) is var path && (path.StartsWith("draws/") || path.StartsWith("parts/")));
        return Planning + FanOut * (manifest.Reported ?? Math.Min(1, (double)written / Math.Max(1, parts)));
    }

    private Manifest Failed(Manifest manifest, RunError error) => manifest with
    {
        Status = RunStatus.Failed,
        Error = error.Message.Length > MaxMessageLength ? error with { Message = error.Message[..MaxMessageLength] } : error,
        Finished = backend.Clock.GetUtcNow(),
    };

    private Task<Manifest> ChangeActiveAsync(RunRef run, Func<Manifest, Manifest> change) =>
        ChangeAsync(run, present => present is null ? throw new StoreException($"{run.Manifest()} has been deleted. Start the run again.") : present.IsActive() ? change(present) : present);

    /// <summary>The tables follow even when nothing changed, so that a retry completes a change that was cut short.</summary>
    private async Task<Manifest> ChangeAsync(RunRef run, Func<Manifest?, Manifest> change)
    {
        var manifest = await backend.Artifacts.ChangeAsync<Manifest>(run.Manifest(), present =>
            change(present) is var next && ReferenceEquals(next, present) ? next : next with { Revision = (present?.Revision ?? 0) + 1 });
        await backend.Tables.SaveRunAsync(new RunEntry(
            manifest.Study, manifest.Run, manifest.Analysis, manifest.Status, manifest.Requested, manifest.Finished, manifest.Error?.Message ?? manifest.Headline, manifest.Revision));
        if (manifest.Status == RunStatus.Succeeded)
        {
            await backend.Tables.PromoteAsync(new LatestRun(manifest.Study, manifest.Analysis, manifest.Run, manifest.Requested));
        }

        return manifest;
    }
}

using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Runs;

/// <summary>Every change of a run's status. Each is one atomic update of the manifest, and may be repeated.</summary>
internal sealed class RunBook(Backend backend)
{
    /// <summary>The message is copied to the table of runs, and Table storage limits the size of a text.</summary>
    private const int MaxMessageLength = 8000;

    /// <summary>A smaller gain in reported progress is not worth a write of the manifest.</summary>
    private const double ReportingStep = 0.02;

    // The shares of a run's progress that planning and the fan-out stand for. The rest is for aggregating.
    private const double PlanningShare = 0.05;
    private const double FanOutShare = 0.9;

    private IArtifactStore Store => backend.Artifacts;

    private DateTimeOffset Now => backend.Clock.GetUtcNow();

    public Task<Manifest?> FindAsync(string study, string run) =>
        Store.FindAsync<Manifest>(RunRef.ManifestOf(study, run));

    /// <summary>
    /// Records a request. The caller starts the orchestration if the manifest that comes back is queued under its own
    /// <paramref name="claim"/>. A run that has succeeded becomes the latest again, and one with bad input stays
    /// failed.
    /// </summary>
    /// <param name="claim">Unique to the caller, and the same when it retries.</param>
    /// <param name="mayRestart">
    /// Whether to take over a run that is unfinished, was cancelled, or failed for some other reason.
    /// </param>
    public async Task<Manifest> SubmitAsync(RunRequest request, string claim, Func<Manifest, bool> mayRestart)
    {
        var fresh = await PastStopgapsAsync(request, claim, mayRestart);
        await CopyInputsAsync(request, fresh);
        if (request.Refusal is not null)
        {
            fresh = Failed(fresh, new RunError(request.Refusal, BadInput: true));
        }

        return await ChangeAsync(fresh.Ref(), present => Reconcile(present, fresh, mayRestart));
    }

    public Task BeginAsync(RunRef run)
    {
        return ChangeActiveAsync(run, Begin);

        Manifest Begin(Manifest present)
        {
            if (present.Status != RunStatus.Queued)
            {
                return present;
            }

            return present with
            {
                Status = RunStatus.Running,
                Started = Now,
            };
        }
    }

    /// <param name="parts">How many files the fan-out will write.</param>
    public Task PlanAsync(RunRef run, int parts)
    {
        return ChangeActiveAsync(run, Plan);

        Manifest Plan(Manifest present) =>
            present.Parts is null ? present with { Parts = parts, Planned = Now } : present;
    }

    /// <param name="share">How much of the fan-out is done, from 0 to 1.</param>
    public Task ReportAsync(RunRef run, double share)
    {
        return ChangeActiveAsync(run, Report);

        Manifest Report(Manifest present)
        {
            // Starting below zero lets the first report through.
            var reported = present.Reported ?? -1;
            return share >= reported + ReportingStep ? present with { Reported = share } : present;
        }
    }

    public Task SucceedAsync(RunRef run, string headline, bool isStopgap = false)
    {
        return ChangeActiveAsync(run, Succeed);

        Manifest Succeed(Manifest present) =>
            present with
            {
                Status = RunStatus.Succeeded,
                Headline = headline,
                IsStopgap = isStopgap,
                Finished = Now,
            };
    }

    /// <summary>
    /// An orchestration that has been replaced cannot fail the run for its successor, unless the input is at fault.
    /// </summary>
    public Task FailAsync(RunRef run, RunError error)
    {
        return ChangeActiveAsync(run, Fail);

        Manifest Fail(Manifest present)
        {
            var mayFail = error.BadInput || present.Instance == run.Instance;
            return mayFail ? Failed(present, error) : present;
        }
    }

    /// <summary>Steps that have begun finish; the rest find the run cancelled and stop.</summary>
    public Task<Manifest> CancelAsync(RunRef run) =>
        ChangeActiveAsync(run, present => present with { Status = RunStatus.Cancelled, Finished = Now });

    /// <summary>In case it reached the manifest and not the tables.</summary>
    public Task CompleteLastChangeAsync(RunRef run) => ChangeActiveAsync(run, present => present);

    /// <summary>From 0 to 1. It is counted in the store, so it is right whichever workers did the work.</summary>
    public async Task<double> ProgressAsync(Manifest manifest)
    {
        if (manifest.Status == RunStatus.Succeeded)
        {
            return 1;
        }

        if (!manifest.IsActive() || manifest.Parts is not { } parts)
        {
            return 0;
        }

        var folder = manifest.Ref().File("");
        var files = await Store.ListAsync(folder);
        var written = files.Count(file => IsFanOutFile(file.Name.AsSpan(folder.Length)));
        var done = manifest.Reported ?? Math.Min(1, (double)written / Math.Max(1, parts));
        return PlanningShare + FanOutShare * done;
    }

    private static bool IsFanOutFile(ReadOnlySpan<char> path) => path.StartsWith("draws/") || path.StartsWith("parts/");

    /// <summary>Chooses between the stored manifest and a request's, and keeps the later time of asking.</summary>
    private static Manifest Reconcile(Manifest? present, Manifest fresh, Func<Manifest, bool> mayRestart)
    {
        if (present is null)
        {
            return fresh;
        }

        var isSettled = present.Status == RunStatus.Succeeded || present.Error is { BadInput: true };
        var restarts = !isSettled && present.Instance != fresh.Instance && mayRestart(present);
        var chosen = restarts ? fresh : present;

        var requested = present.Requested > fresh.Requested ? present.Requested : fresh.Requested;
        return chosen.Requested == requested ? chosen : chosen with { Requested = requested };
    }

    private static RunEntry EntryOf(Manifest manifest) =>
        new(
            Study: manifest.Study,
            Run: manifest.Run,
            Analysis: manifest.Analysis,
            Status: manifest.Status,
            Requested: manifest.Requested,
            Finished: manifest.Finished,
            Message: manifest.Error?.Message ?? manifest.Headline,
            Revision: manifest.Revision
        );

    /// <summary>
    /// The request's manifest. Asking again for a run that ended in a stopgap makes a successor with a new id, so this
    /// follows the line of successors to its end.
    /// </summary>
    private async Task<Manifest> PastStopgapsAsync(RunRequest request, string claim, Func<Manifest, bool> mayRestart)
    {
        var fresh = request.ToManifest(claim);
        while (await FindAsync(fresh.Study, fresh.Run) is { IsStopgap: true } stopgap)
        {
            var nextRequest = request with { After = stopgap.Run };
            var successor = nextRequest.ToManifest(claim);
            var isAskedAgain = stopgap.Finished < request.Requested && mayRestart(stopgap);
            if (!isAskedAgain && await FindAsync(successor.Study, successor.Run) is null)
            {
                break;
            }

            fresh = successor;
        }

        return fresh;
    }

    private async Task CopyInputsAsync(RunRequest request, Manifest manifest)
    {
        foreach (var (file, input) in request.Files.Zip(manifest.Inputs))
        {
            var name = manifest.Ref().Input(input);
            if (!await Store.ExistsAsync(name))
            {
                await Store.CreateAsync(name, file.Bytes);
            }
        }
    }

    private Manifest Failed(Manifest manifest, RunError error)
    {
        if (error.Message.Length > MaxMessageLength)
        {
            error = error with { Message = error.Message[..MaxMessageLength] };
        }

        return manifest with
        {
            Status = RunStatus.Failed,
            Error = error,
            Finished = Now,
        };
    }

    /// <summary>Changes a run that is queued or running, and leaves one that has ended as it is.</summary>
    private Task<Manifest> ChangeActiveAsync(RunRef run, Func<Manifest, Manifest> change)
    {
        return ChangeAsync(run, ChangeIfActive);

        Manifest ChangeIfActive(Manifest? present)
        {
            if (present is null)
            {
                throw new StoreException($"{run.Manifest()} has been deleted. Start the run again.");
            }

            return present.IsActive() ? change(present) : present;
        }
    }

    /// <summary>
    /// The tables follow even when nothing changed, so that a retry completes a change that was cut short.
    /// </summary>
    /// <param name="change">Returns its argument to leave the manifest as it is.</param>
    private async Task<Manifest> ChangeAsync(RunRef run, Func<Manifest?, Manifest> change)
    {
        var manifest = await Store.ChangeAsync<Manifest>(run.Manifest(), Revise);
        await backend.Tables.SaveRunAsync(EntryOf(manifest));
        if (manifest.Status == RunStatus.Succeeded)
        {
            var latest = new LatestRun(manifest.Study, manifest.Analysis, manifest.Run, manifest.Requested);
            await backend.Tables.PromoteAsync(latest);
        }

        return manifest;

        Manifest Revise(Manifest? present)
        {
            var next = change(present);
            var revision = present?.Revision ?? 0;
            return ReferenceEquals(next, present) ? next : next with { Revision = revision + 1 };
        }
    }
}

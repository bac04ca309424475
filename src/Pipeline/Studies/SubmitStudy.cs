using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Studies;

/// <param name="Claim">Marks the runs that this check queues as its own to start.</param>
internal sealed record Submission(StudyCheck Check, string Claim);

/// <param name="Runs">Those that the caller must start.</param>
/// <param name="WaitSeconds">If above zero, files are still arriving and nothing was submitted.</param>
/// <param name="IsChecked">The study's status was recorded, so its briefing may have changed.</param>
internal sealed record Submitted(RunRef[] Runs, double WaitSeconds, bool IsChecked = false);

/// <summary>Records the runs that a study's files call for. A run that exists already is not started again.</summary>
internal sealed class SubmitStudy(Backend backend) : Step<Submission, Submitted>(backend)
{
    /// <summary>Added to a wait, so that the next try falls after the end of the quiet period.</summary>
    private const double WaitMarginSeconds = 0.05;

    private static readonly Submitted Nothing = new(Runs: [], WaitSeconds: 0);

    protected override (string? Study, string? Run) Subject(Submission input) => (input.Check.Study.Id(), null);

    protected override async Task<Submitted> WorkAsync(Submission input)
    {
        var check = input.Check;
        var now = Backend.Clock.GetUtcNow();
        var files = await StudyFiles.OfAsync(Store, check.Study);
        if (files.Files.Length == 0)
        {
            return Nothing;
        }

        var wait = SecondsUntilQuiet(check, files, now);
        if (wait > 0)
        {
            return new Submitted(Runs: [], WaitSeconds: wait + WaitMarginSeconds);
        }

        var requests = await RequestsAsync(check, files, now);
        if (check.Timer is not null && requests.Count == 0)
        {
            return Nothing;
        }

        var claimed = await SubmitAllAsync(input, requests, files, now);
        if (requests.Count == 0)
        {
            var names = Words.List(files.Files.Select(files.NameOf));
            var notice = $"There is nothing to analyse in {names}. Upload a table as CSV, TSV or xlsx.";
            files.Notices.Add(notice);
            Backend.Log.StudyNotice(check.Study.Id(), run: null, notice);
        }

        await StudyStatus.RecordAsync(Store, check.Study, now, [.. files.Notices]);
        return new Submitted(claimed, WaitSeconds: 0, IsChecked: true);
    }

    private static DateTimeOffset LastChange(StudyFiles files) => files.Files[0].Modified;

    /// <summary>Never more than the quiet period, even for a file that is dated in the future.</summary>
    private static double SecondsUntilQuiet(StudyCheck check, StudyFiles files, DateTimeOffset now)
    {
        var stillSeconds = (now - LastChange(files)).TotalSeconds;
        return Math.Min(check.QuietSeconds - stillSeconds, check.QuietSeconds);
    }

    private static string Ago(DateTimeOffset time, DateTimeOffset now)
    {
        var days = Math.Max(0, (now - time).Days);
        return Words.Count(days, "day") + " ago";
    }

    /// <summary>An upload concerns every analysis, and a timer only those that it refreshes.</summary>
    private Task<List<RunRequest>> RequestsAsync(StudyCheck check, StudyFiles files, DateTimeOffset now)
    {
        if (check.Timer is null)
        {
            return StudyRequests.OfAsync(Backend, check.Study, files, Analyses.All, now, FitReuse.OnUpload);
        }

        var due = Analyses.All.Where(analysis => analysis.Cadence == check.Timer);
        return StudyRequests.OfAsync(Backend, check.Study, files, due, now, FitReuse.OnTimer);
    }

    /// <summary>Returns the runs that this check has claimed, and gives notice of those that will not run.</summary>
    private async Task<RunRef[]> SubmitAllAsync(
        Submission submission,
        List<RunRequest> requests,
        StudyFiles files,
        DateTimeOffset now
    )
    {
        var isTimer = submission.Check.Timer is not null;

        // A repeated event must not undo a cancellation, but a timer or a later upload tries a stopped run again.
        bool MayRestart(Manifest present) => !present.IsActive() && (isTimer || LastChange(files) > present.Finished);

        var claimed = new List<RunRef>();
        foreach (var request in requests)
        {
            var manifest = await new RunBook(Backend).SubmitAsync(request, submission.Claim, MayRestart);
            if (manifest.IsActive() && manifest.IsClaimedBy(submission.Claim))
            {
                claimed.Add(manifest.Ref());
            }
            else if (!manifest.IsActive() && (isTimer || request.Refusal is not null))
            {
                var notice = await WhyNotRunAsync(manifest, files, now);
                Backend.Log.StudyNotice(request.Study, manifest.Run, request.Refusal ?? notice);
                if (isTimer)
                {
                    files.Notices.Add(notice);
                }
            }
        }

        return [.. claimed];
    }

    /// <summary>For a run that has ended, and whose files have not changed since.</summary>
    private async Task<string> WhyNotRunAsync(Manifest manifest, StudyFiles files, DateTimeOffset now)
    {
        if (manifest.Error is { } error)
        {
            return $"The files have not been mended since {manifest.Analysis} failed: {error.Message}";
        }

        var result = await Store.GetAsync<RunResult>(RunResult.NameIn(manifest.Ref()));
        var inputs = files.Files.Where(file => manifest.Inputs.Any(input => input.Name == files.NameOf(file)));
        var uploaded = inputs.Max(file => file.Modified);
        var lastDay = new DateTimeOffset(result.DataUntil.AddDays(-1), TimeOnly.MinValue, TimeSpan.Zero);
        return $"The data for {manifest.Analysis} is stale: nothing has changed since the last run. "
            + $"It ends on {lastDay:yyyy-MM-dd}, {Ago(lastDay, now)}, and was uploaded {Ago(uploaded, now)}. "
            + "Upload newer data to refresh the result.";
    }
}

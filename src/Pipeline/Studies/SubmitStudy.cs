using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Studies;

internal sealed record Submission(StudyCheck Check, string Claim);

/// <param name="Runs">Those that the caller must start.</param>
/// <param name="WaitSeconds">If above zero, files are still arriving and nothing was submitted.</param>
/// <param name="IsChecked">The study's status was recorded, so its briefing may have changed.</param>
internal sealed record Submitted(RunRef[] Runs, double WaitSeconds, bool IsChecked = false);

/// <summary>Records the runs that a study's files call for. A run that exists already is not started again.</summary>
internal sealed class SubmitStudy(Backend backend) : Step<Submission, Submitted>(backend)
{
    protected override (string? Study, string? Run) Subject(Submission input) => (input.Check.Study.Id(), null);

    protected override async Task<Submitted> WorkAsync(Submission input)
    {
        var ((study, timer, quiet), now) = (input.Check, Backend.Clock.GetUtcNow());
        var files = await StudyFiles.OfAsync(Store, study);
        if (files.Files.Length == 0)
        {
            return new Submitted([], 0);
        }

        if (quiet > 0 && quiet - (now - files.Files[0].Modified).TotalSeconds is > 0 and var wait)
        {
            return new Submitted([], Math.Min(wait, quiet) + 0.05);
        }

        var requests = await StudyRequests.OfAsync(Backend, study, files, Analyses.All.Where(analysis => timer is null || analysis.Cadence == timer), now, timer is null ? FitReuse.OnUpload : FitReuse.OnTimer);
        if (timer is not null && requests.Count == 0)
        {
            return new Submitted([], 0);
        }

        var (claimed, notices) = (new List<RunRef>(), files.Notices);
        foreach (var request in requests)
        {
            // A repeated event must not undo a cancellation, but a timer or a later upload tries a stopped run again.
            var manifest = await new RunBook(Backend).SubmitAsync(request, input.Claim, present => !present.IsActive() && (timer is not null || files.Files[0].Modified > present.Finished));
            if (manifest.IsActive() && manifest.IsClaimedBy(input.Claim))
            {
                claimed.Add(manifest.Ref());
            }
            else if (!manifest.IsActive() && (timer is not null || request.Refusal is not null))
            {
                var notice = manifest.Error is { } error ? $"The files have not been mended since {manifest.Analysis} failed: {error.Message}" : await StaleAsync(manifest, files, now);
                Backend.Log.StudyNotice(study.Id(), manifest.Run, request.Refusal ?? notice);
                notices.AddRange(timer is null ? [] : [notice]);
            }
        }

        if (requests.Count == 0)
        {
            notices.Add($"There is nothing to analyse in {Words.List(files.Files.Select(files.NameOf))}. Upload a table as CSV, TSV or xlsx.");
            Backend.Log.StudyNotice(study.Id(), null, notices[^1]);
        }

        await StudyStatus.RecordAsync(Store, study, now, [.. notices]);
        return new Submitted([.. claimed], 0, IsChecked: true);
    }

    private async Task<string> StaleAsync(Manifest manifest, StudyFiles files, DateTimeOffset now)
    {
        var until = (await Store.GetAsync<RunResult>(RunResult.NameIn(manifest.Ref()))).DataUntil;
        var uploaded = files.Files.Where(file => manifest.Inputs.Any(input => input.Name == files.NameOf(file))).Max(file => file.Modified);
        string Ago(DateTimeOffset time) => $"{Words.Count(Math.Max(0, (now - time).Days), "day")} ago";
        return $"The data for {manifest.Analysis} is stale: nothing has changed since the last run. It ends on {until.AddDays(-1):yyyy-MM-dd}, "
            + $"{Ago(new DateTimeOffset(until.AddDays(-1), default, default))}, and was uploaded {Ago(uploaded)}. Upload newer data to refresh the result.";
    }
}

using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Briefings;

/// <summary>
/// Gathers a study's latest results, what changed since the ones before, and how earlier forecasts turned out.
/// </summary>
internal sealed class BriefingReader(Backend backend, Study study)
{
    /// <summary>How many earlier runs of an analysis the record scores. docs/studies.md gives the figure.</summary>
    private const int ScoredRuns = 12;

    /// <summary>Messages name options as the command line spells them, and a study has no command line.</summary>
    private const string WhereOptionsGo =
        "A study takes options in a study.json among its files. "
        + """--count N is {"zones": {"count": "N"}}, under the analysis's name. """
        + """Those for crash records go under prepare, as in {"prepare": {"crs": "EPSG:27700"}}.""";

    private IArtifactStore Store => backend.Artifacts;

    /// <param name="present">
    /// If given, any other analysis is shown as lacking its files, whatever runs it has had.
    /// </param>
    public async Task<Briefing> ReadAsync(IEnumerable<Analysis>? present = null)
    {
        var runs = await backend.Tables.RunsAsync(study.Id());
        var latest = await backend.Tables.LatestAsync(study.Id());

        var chapters = new List<Chapter>();
        foreach (var analysis in Analyses.All)
        {
            var isPresent = present is null || present.Contains(analysis);
            var history = isPresent ? NewestFirst(runs, analysis) : [];
            chapters.Add(await ChapterAsync(analysis, history, latest));
        }

        var status = await Store.FindAsync<StudyStatus>(StudyStatus.NameOf(study.Id()));
        var notices = status?.Notices ?? [];
        if (chapters.Exists(NamesAnOption))
        {
            notices = [.. notices, WhereOptionsGo];
        }

        return new Briefing(study.Name(), [.. chapters], notices);
    }

    public async Task<byte[]> WorkbookAsync(Briefing briefing)
    {
        var sheets = new List<Sheet>();
        foreach (var chapter in briefing.Chapters.Where(chapter => chapter.Finding?.Highlight is not null))
        {
            var run = RefOf(chapter);
            var result = await Store.GetAsync<RunResult>(RunResult.NameIn(run));

            // A result lists its forecast table first.
            var csv = await Store.RequireAsync(run.File(result.Files[0]));
            sheets.Add(new Sheet(run.Analysis, csv, result.TextColumns));
        }

        return TablesWorkbook.Of(briefing, sheets);
    }

    public RunRef RefOf(Chapter chapter) => new(study.Id(), chapter.Finding?.Run ?? "", chapter.Analysis, Instance: "");

    private static RunRef RefOf(RunEntry run) => new(run.Study, run.Run, run.Analysis, Instance: "");

    private static RunEntry[] NewestFirst(RunEntry[] runs, Analysis analysis) =>
        [.. runs.Where(run => run.Analysis == analysis.Name).OrderByDescending(run => run.Requested)];

    private static DateTimeOffset Published(RunEntry run) => run.Finished ?? run.Requested;

    private static bool NamesAnOption(Chapter chapter) => chapter.Problem is { } problem && problem.Contains(" --");

    /// <summary>Why an analysis's newest run has no result. Null if it has one, or there is no run.</summary>
    private static string? ProblemWith(RunEntry? newest) =>
        newest?.Status switch
        {
            RunStatus.Failed => newest.Message,
            RunStatus.Cancelled => "It was cancelled.",
            RunStatus.Queued or RunStatus.Running => "It has not finished yet.",
            _ => null,
        };

    private static string[] Changes(StoredRun? before, StoredRun now, Highlight? highlight)
    {
        if (before is null)
        {
            return [];
        }

        string[] changedInputs = [.. now.Inputs.Except(before.Inputs).Select(input => input.Name)];
        var isRanking = highlight is { IsRanking: true };
        return Finding.ChangesSince(before.Result.Digest, now.Result.Digest, isRanking, changedInputs);
    }

    /// <param name="history">The analysis's runs, newest first.</param>
    private async Task<Chapter> ChapterAsync(Analysis analysis, RunEntry[] history, LatestRun[] latest)
    {
        Finding? finding = null;
        var current = Array.Find(history, run => latest.Any(pointer => pointer.Run == run.Run));
        if (current is not null)
        {
            var earlier = history.Where(run => run != current && run.Status == RunStatus.Succeeded).Take(ScoredRuns);
            finding = await FindingAsync(current, [.. earlier]);
        }

        var problem = ProblemWith(history.FirstOrDefault());
        return new Chapter(analysis.Name, analysis.Title, analysis.Needs, finding, problem);
    }

    /// <summary>An earlier run whose folder has been deleted is passed over.</summary>
    private async Task<Finding?> FindingAsync(RunEntry current, RunEntry[] earlier)
    {
        var stored = await FindStoredAsync(current);
        if (stored is null)
        {
            return null;
        }

        var highlight = await Store.FindAsync<Highlight>(RunResult.HighlightIn(RefOf(current)));
        var record = await RecordAsync(current, earlier);
        var before = earlier.Length == 0 ? null : await FindStoredAsync(earlier[0]);
        return new Finding(
            Run: current.Run,
            Published: Published(current),
            Inputs: Array.ConvertAll(stored.Inputs, input => input.Name),
            Digest: stored.Result.Digest,
            Highlight: highlight,
            Changes: Changes(before, stored, highlight),
            Record: record
        );
    }

    /// <summary>Scores the earlier runs' forecasts against the outcomes that the current run knows.</summary>
    private async Task<PastForecast[]> RecordAsync(RunEntry current, RunEntry[] earlier)
    {
        var outcomes = earlier.Length == 0 ? null : await FindLedgerAsync(current);
        if (outcomes is null)
        {
            return [];
        }

        var record = new List<PastForecast>();
        foreach (var run in earlier)
        {
            var forecasts = await FindLedgerAsync(run);
            if (forecasts is not null && outcomes.Score(forecasts) is { } score)
            {
                record.Add(new PastForecast(run.Run, Published(run), score));
            }
        }

        return [.. record];
    }

    private Task<Ledger?> FindLedgerAsync(RunEntry run) => Store.FindAsync<Ledger>(RunResult.LedgerIn(RefOf(run)));

    private async Task<StoredRun?> FindStoredAsync(RunEntry run)
    {
        var manifest = await Store.FindAsync<Manifest>(RefOf(run).Manifest());
        if (manifest is null)
        {
            return null;
        }

        var result = await Store.FindAsync<RunResult>(RunResult.NameIn(RefOf(run)));
        if (result is null)
        {
            return null;
        }

        var usersInputs = Array.FindAll(manifest.Inputs, input => input.Role != CarriedFit.Role);
        return new StoredRun(usersInputs, result);
    }

    /// <param name="Inputs">The user's own files, without any fit that was carried over.</param>
    private sealed record StoredRun(InputFile[] Inputs, RunResult Result);
}

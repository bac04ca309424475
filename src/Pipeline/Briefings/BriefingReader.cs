using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Briefings;

/// <summary>Gathers a study's latest results, what changed since the ones before, and how earlier forecasts turned out.</summary>
internal sealed class BriefingReader(Backend backend, Study study)
{
    private const int ScoredRuns = 12;

    private const string WhereOptionsGo = """A study takes options in a study.json among its files. --count N is {"zones": {"count": "N"}}, under the analysis's name. """
        + """Those for crash records go under prepare, as in {"prepare": {"crs": "EPSG:27700"}}.""";

    private IArtifactStore Store => backend.Artifacts;

    /// <param name="present">If given, any other analysis is shown as lacking its files, whatever runs it has had.</param>
    public async Task<Briefing> ReadAsync(IEnumerable<Analysis>? present = null)
    {
        var (runs, latest, chapters) = (await backend.Tables.RunsAsync(study.Id()), await backend.Tables.LatestAsync(study.Id()), new List<Chapter>());
        foreach (var analysis in Analyses.All)
        {
            RunEntry[] own = [.. runs.Where(run => run.Analysis == analysis.Name && present?.Contains(analysis) != false).OrderByDescending(run => run.Requested)];
            var current = Array.Find(own, run => latest.Any(pointer => pointer.Run == run.Run));
            var problem = own.FirstOrDefault() switch
            {
                { Status: RunStatus.Failed } failed => failed.Message,
                { Status: RunStatus.Cancelled } => "It was cancelled.",
                { Status: RunStatus.Queued or RunStatus.Running } => "It has not finished yet.",
                _ => null,
            };
            chapters.Add(new Chapter(analysis.Name, analysis.Title, analysis.Needs, current is null ? null : await FindingAsync(current, [.. own.Where(run => run != current && run.Status == RunStatus.Succeeded).Take(ScoredRuns)]), problem));
        }

        var notices = (await Store.FindAsync<StudyStatus>(StudyStatus.NameOf(study.Id())))?.Notices ?? [];
        return new Briefing(study.Name(), [.. chapters], chapters.Exists(chapter => chapter.Problem?.Contains(" --") == true) ? [.. notices, WhereOptionsGo] : notices);
    }

    public async Task<byte[]> WorkbookAsync(Briefing briefing)
    {
        var sheets = new List<Sheet>();
        foreach (var run in briefing.Chapters.Where(chapter => chapter.Finding?.Highlight is not null).Select(RefOf))
        {
            var result = await Store.GetAsync<RunResult>(RunResult.NameIn(run));
            sheets.Add(new Sheet(run.Analysis, await Store.RequireAsync(run.File(result.Files[0])), result.TextColumns));
        }

        return TablesWorkbook.Of(briefing, sheets);
    }

    public RunRef RefOf(Chapter chapter) => new(study.Id(), chapter.Finding?.Run ?? "", chapter.Analysis, "");

    private static RunRef RefOf(RunEntry run) => new(run.Study, run.Run, run.Analysis, "");

    /// <summary>An earlier run whose folder has been deleted is passed over.</summary>
    private async Task<Finding?> FindingAsync(RunEntry current, RunEntry[] earlier)
    {
        async Task<(InputFile[] Inputs, RunResult Result)?> ReadAsync(RunEntry? run) => run is not null
            && await Store.FindAsync<Manifest>(RefOf(run).Manifest()) is { } manifest && await Store.FindAsync<RunResult>(RunResult.NameIn(RefOf(run))) is { } result
            ? (Array.FindAll(manifest.Inputs, input => input.Role != CarriedFit.Role), result) : null;
        if (await ReadAsync(current) is not var (inputs, result))
        {
            return null;
        }

        var (highlight, ledger, record) = (await Store.FindAsync<Highlight>(RunResult.HighlightIn(RefOf(current))), earlier.Length == 0 ? null : await Store.FindAsync<Ledger>(RunResult.LedgerIn(RefOf(current))), new List<PastForecast>());
        foreach (var run in ledger is null ? [] : earlier)
        {
            record.AddRange(await Store.FindAsync<Ledger>(RunResult.LedgerIn(RefOf(run))) is { } past && ledger?.Score(past) is { } score ? [new PastForecast(run.Run, run.Finished ?? run.Requested, score)] : []);
        }

        var changes = await ReadAsync(earlier.FirstOrDefault()) is not { } before ? []
            : Finding.ChangesSince(before.Result.Digest, result.Digest, highlight?.IsRanking == true, [.. inputs.Except(before.Inputs).Select(input => input.Name)]);
        return new Finding(current.Run, current.Finished ?? current.Requested, Array.ConvertAll(inputs, input => input.Name), result.Digest, highlight, changes, [.. record]);
    }
}

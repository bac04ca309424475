using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Api;

/// <summary>The API's operations on runs and their results.</summary>
internal sealed class RunHandlers(Backend backend, IEngine engine)
{
    /// <summary>Stands for the id of the study's current run.</summary>
    public const string Latest = "latest";

    private const int ProgressDecimals = 3;

    private readonly StudyHandlers studies = new(backend);
    private readonly RunBook runs = new(backend);

    private IArtifactStore Store => backend.Artifacts;

    public async Task<ApiResponse> StartAsync(ApiRequest request)
    {
        var now = backend.Clock.GetUtcNow();
        var study = await studies.FindAsync(request);
        var files = await StudyFiles.OfAsync(Store, study);
        var analyses = NamedAnalysis(request) is { } only ? [only] : Analyses.All;
        var requests = await StudyRequests.OfAsync(backend, study, files, analyses, now);
        if (requests.Count == 0)
        {
            throw ApiException.Conflict("The study has no file for this. Upload a table as CSV, TSV or xlsx.");
        }

        await StudyStatus.RecordAsync(Store, study, now, [.. files.Notices]);
        var started = await Task.WhenAll(requests.Select(LaunchAsync));

        var response = ApiResponse.Of(new StartedRuns(started), HttpStatus.Accepted);
        return response.With("Location", AddressOf(study.Id(), started[0].Run));
    }

    public async Task<ApiResponse> ListAsync(ApiRequest request)
    {
        var paging = Paging.Of(request, ApiLimits.PageItems);
        var study = await studies.FindAsync(request);
        var all = await backend.Tables.RunsAsync(study.Id());

        var ordered = all.OrderByDescending(run => run.Requested).ThenBy(run => run.Analysis, StringComparer.Ordinal);
        RunBrief[] page = [.. paging.Take(ordered).Select(Brief)];
        return ApiResponse.Of(new RunList(Total: all.Length, Next: paging.Next(request.Path, all.Length), page));
    }

    public async Task<ApiResponse> GetAsync(ApiRequest request)
    {
        var manifest = await FindAsync(request);
        return ApiResponse.Of(await DetailAsync(manifest));
    }

    public async Task<ApiResponse> CancelAsync(ApiRequest request)
    {
        var before = await FindAsync(request);
        var after = await runs.CancelAsync(before.Ref());
        if (after.Status != RunStatus.Cancelled)
        {
            throw ApiException.Conflict($"The run has already {Json.Word(after.Status)}.");
        }

        return ApiResponse.Of(await DetailAsync(after));
    }

    public async Task<ApiResponse> ResultsAsync(ApiRequest request)
    {
        var paging = Paging.Of(request, ApiLimits.PageRows);
        var asCsv = WantsCsv(request);
        var (run, result) = await FindResultAsync(request);
        var table = await backend.Tables.RowsAsync(run, result.Columns, paging.Offset, paging.Limit);

        // The link names the run itself, so that a reader who began at "latest" never gets pages of two runs.
        var path = AddressOf(run.Study, run.Run) + "/results";
        var next = paging.Next(path, result.Rows, more: asCsv ? "&format=csv" : "");

        ApiResponse response;
        if (asCsv)
        {
            response = ApiResponse.Ok(MediaTypes.Csv, table.ToCsv());
        }
        else
        {
            var rows = table.Rows.Select(row => table.Columns.Zip(row).ToDictionary());
            var page = new ResultPage(
                Study: run.Study,
                Run: run.Run,
                Total: result.Rows,
                Offset: paging.Offset,
                Next: next,
                Columns: table.Columns,
                Rows: [.. rows]
            );
            response = ApiResponse.Of(page);
        }

        var link = next is null ? null : $"<{next}>; rel=\"next\"";
        return response.With("X-Total-Count", $"{result.Rows}").With("Link", link);
    }

    public async Task<ApiResponse> FileAsync(ApiRequest request, string name)
    {
        var (run, result) = await FindResultAsync(request);
        if (!result.Files.Contains(name))
        {
            throw ApiException.NotFound(
                $"The run has no file {Words.Quote(name)}. Its files are {Words.List(result.Files)}."
            );
        }

        var artifact = run.File(name);
        var response = ApiResponse.Ok(MediaTypes.Of(artifact), await Store.RequireAsync(artifact));
        return name == ResultFile.Report ? response : response.AsDownload(name);
    }

    public async Task<ApiResponse> DrawsAsync(ApiRequest request)
    {
        var series = request.Required("series");
        var (run, _) = await FindResultAsync(request);
        var draws = await Analyses.Named(run.Analysis).DrawsAsync(Store, run, series);
        if (draws is null)
        {
            throw ApiException.NotFound(
                $"The run has no draws for {Words.Quote(series)}. Spell it as the results do. "
                    + "The draws of old runs are deleted."
            );
        }

        return ApiResponse.Ok(MediaTypes.Csv, draws.ToCsv());
    }

    private static string AddressOf(string study, string run) => $"/api/studies/{study}/runs/{run}";

    private static RunBrief Brief(RunEntry run) =>
        new(run.Study, run.Run, run.Analysis, run.Status, run.Requested, run.Finished, run.Message);

    private static bool WantsCsv(ApiRequest request)
    {
        var format = request.Optional("format");
        if (format is null)
        {
            var accepted = request.Header("Accept") ?? "";
            return accepted.Contains("text/csv", StringComparison.OrdinalIgnoreCase);
        }

        if (format is not ("csv" or "json"))
        {
            throw ApiException.BadRequest(
                $"The parameter format cannot be {Words.Quote(format)}. It must be json or csv."
            );
        }

        return format == "csv";
    }

    /// <summary>The analysis that the query names, if it names one.</summary>
    private static Analysis? NamedAnalysis(ApiRequest request)
    {
        var name = request.Optional("analysis");
        if (name is null)
        {
            return null;
        }

        var named = Analyses.All.FirstOrDefault(analysis => analysis.Name == name);
        if (named is null)
        {
            var choices = Words.List(Analyses.All.Select(analysis => analysis.Name));
            throw ApiException.BadRequest($"{Words.Quote(name)} is not an analysis. The choices are {choices}.");
        }

        return named;
    }

    private async Task<RunDetail> LaunchAsync(RunRequest request)
    {
        var manifest = await new Launcher(backend, engine).StartAsync(request);
        return await DetailAsync(manifest);
    }

    /// <summary>The run that the path names.</summary>
    private async Task<Manifest> FindAsync(ApiRequest request)
    {
        var study = await studies.FindAsync(request);
        var id = request.Route["run"];
        if (id == Latest)
        {
            id = await LatestIdAsync(study, NamedAnalysis(request) ?? Analyses.All[0]);
        }

        var manifest = SafeNames.IsId(id) ? await runs.FindAsync(study.Id(), id) : null;
        return manifest ?? throw ApiException.NotFound($"The study has no run {Words.Quote(id)}.");
    }

    private async Task<string> LatestIdAsync(Study study, Analysis analysis)
    {
        var pointers = await backend.Tables.LatestAsync(study.Id());
        var latest = Array.Find(pointers, pointer => pointer.Analysis == analysis.Name);
        return latest?.Run ?? throw ApiException.NotFound($"No {analysis.Name} run of this study has succeeded yet.");
    }

    /// <summary>Nothing of a run is served until all of it is stored.</summary>
    private async Task<(RunRef Run, RunResult Result)> FindResultAsync(ApiRequest request)
    {
        var manifest = await FindAsync(request);
        if (manifest.Status != RunStatus.Succeeded)
        {
            var status = Json.Word(manifest.Status);
            var detail = $"The run has no result: its status is {status}. {manifest.Error?.Message}";
            throw ApiException.Conflict(detail.TrimEnd());
        }

        return (manifest.Ref(), await ResultOfAsync(manifest));
    }

    private Task<RunResult> ResultOfAsync(Manifest manifest) =>
        Store.GetAsync<RunResult>(RunResult.NameIn(manifest.Ref()));

    private async Task<RunDetail> DetailAsync(Manifest manifest)
    {
        var result = manifest.Status == RunStatus.Succeeded ? await ResultOfAsync(manifest) : null;
        var progress = await runs.ProgressAsync(manifest);
        return new RunDetail(
            Study: manifest.Study,
            Run: manifest.Run,
            Analysis: manifest.Analysis,
            Status: manifest.Status,
            Progress: Math.Round(progress, ProgressDecimals),
            Requested: manifest.Requested,
            Started: manifest.Started,
            Finished: manifest.Finished,
            Message: manifest.Error?.Message ?? manifest.Headline,
            Inputs: manifest.Inputs,
            Settings: manifest.Settings,
            Rows: result?.Rows,
            Files: result?.Files ?? [],
            Warnings: result?.Digest.Warnings ?? []
        );
    }
}

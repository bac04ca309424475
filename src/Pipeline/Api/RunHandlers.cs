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

    private readonly StudyHandlers studies = new(backend);
    private readonly RunBook runs = new(backend);

    private IArtifactStore Store => backend.Artifacts;

    public async Task<ApiResponse> StartAsync(ApiRequest request)
    {
        var (now, study) = (backend.Clock.GetUtcNow(), (await studies.FindAsync(request)).Study);
        var files = await StudyFiles.OfAsync(Store, study);
        var requests = await StudyRequests.OfAsync(backend, study, files, request.Optional("analysis") is null ? Analyses.All : [AnalysisOf(request)], now);
        if (requests.Count == 0)
        {
            throw new ApiException(409, "The study has no file for this. Upload a table as CSV, TSV or xlsx.");
        }

        await StudyStatus.RecordAsync(Store, study, now, [.. files.Notices]);
        var started = await Task.WhenAll(requests.Select(async run => await DetailAsync(await new Launcher(backend, engine).StartAsync(run))));
        return ApiResponse.Of(new StartedRuns(started), 202).With("Location", $"/api/studies/{study.Id()}/runs/{started[0].Run}");
    }

    public async Task<ApiResponse> ListAsync(ApiRequest request)
    {
        var (paging, all) = (Paging.Of(request, ApiLimits.PageItems), await backend.Tables.RunsAsync((await studies.FindAsync(request)).Study.Id()));
        var page = paging.Take(all.OrderByDescending(run => run.Requested).ThenBy(run => run.Analysis, StringComparer.Ordinal));
        return ApiResponse.Of(new RunList(
            all.Length, paging.Next(request.Path, all.Length), [.. page.Select(run => new RunBrief(run.Study, run.Run, run.Analysis, run.Status, run.Requested, run.Finished, run.Message))]));
    }

    public async Task<ApiResponse> GetAsync(ApiRequest request) => ApiResponse.Of(await DetailAsync(await FindAsync(request)));

    public async Task<ApiResponse> CancelAsync(ApiRequest request) => await runs.CancelAsync((await FindAsync(request)).Ref()) switch
    {
        { Status: RunStatus.Cancelled } manifest => ApiResponse.Of(await DetailAsync(manifest)),
        var ended => throw new ApiException(409, $"The run has already {Json.Word(ended.Status)}."),
    };

    public async Task<ApiResponse> ResultsAsync(ApiRequest request)
    {
        var paging = Paging.Of(request, ApiLimits.PageRows);
        var asCsv = request.Optional("format") switch
        {
            null => request.Header("Accept")?.Contains("text/csv", StringComparison.OrdinalIgnoreCase) == true,
            "csv" => true,
            "json" => false,
            var other => throw new ApiException(400, $"The parameter format cannot be {Words.Quote(other)}. It must be json or csv."),
        };
        var (run, result) = await ResultAsync(request);
        var table = await backend.Tables.RowsAsync(run, result.Columns, paging.Offset, paging.Limit);

        // The link names the run itself, so that a reader who began at "latest" never gets pages of two runs.
        var next = paging.Next($"/api/studies/{run.Study}/runs/{run.Run}/results", result.Rows, asCsv ? "&format=csv" : "");
        var response = asCsv
            ? new ApiResponse(200, MediaTypes.Csv, table.ToCsv())
            : ApiResponse.Of(new ResultPage(run.Study, run.Run, result.Rows, paging.Offset, next, table.Columns, [.. table.Rows.Select(row => table.Columns.Zip(row).ToDictionary())]));
        return response.With("X-Total-Count", $"{result.Rows}").With("Link", next is null ? null : $"<{next}>; rel=\"next\"");
    }

    public async Task<ApiResponse> FileAsync(ApiRequest request, string name)
    {
        var (run, result) = await ResultAsync(request);
        return result.Files.Contains(name)
            ? new ApiResponse(200, MediaTypes.Of(run.File(name)), await Store.RequireAsync(run.File(name))).With("Content-Disposition", name == ResultFile.Report ? null : $"attachment; filename=\"{name}\"")
            : throw new ApiException(404, $"The run has no file {Words.Quote(name)}. Its files are {Words.List(result.Files)}.");
    }

    public async Task<ApiResponse> DrawsAsync(ApiRequest request)
    {
        var (series, (run, _)) = (request.Required("series"), await ResultAsync(request));
        return await Analyses.Named(run.Analysis).DrawsAsync(Store, run, series) is { } draws
            ? new ApiResponse(200, MediaTypes.Csv, draws.ToCsv())
            : throw new ApiException(404, $"The run has no draws for {Words.Quote(series)}. Spell it as the results do. The draws of old runs are deleted.");
    }

    private static Analysis AnalysisOf(ApiRequest request) => request.Optional("analysis") is not { } name ? Analyses.All[0]
        : Analyses.All.FirstOrDefault(analysis => analysis.Name == name)
            ?? throw new ApiException(400, $"{Words.Quote(name)} is not an analysis. The choices are {Words.List(Analyses.All.Select(analysis => analysis.Name))}.");

    private async Task<Manifest> FindAsync(ApiRequest request)
    {
        var (study, id) = ((await studies.FindAsync(request)).Study.Id(), request.Route["run"]);
        if (id == Latest)
        {
            var analysis = AnalysisOf(request).Name;
            id = Array.Find(await backend.Tables.LatestAsync(study), latest => latest.Analysis == analysis)?.Run ?? throw new ApiException(404, $"No {analysis} run of this study has succeeded yet.");
        }

        return (SafeNames.IsId(id) ? await runs.FindAsync(study, id) : null) ?? throw new ApiException(404, $"The study has no run {Words.Quote(id)}.");
    }

    /// <summary>Nothing of a run is served until all of it is stored.</summary>
    private async Task<(RunRef Run, RunResult Result)> ResultAsync(ApiRequest request) => await FindAsync(request) switch
    {
        { Status: RunStatus.Succeeded } manifest => (manifest.Ref(), await Store.GetAsync<RunResult>(RunResult.NameIn(manifest.Ref()))),
        var other => throw new ApiException(409, $"The run has no result: its status is {Json.Word(other.Status)}. {other.Error?.Message}".TrimEnd()),
    };

    private async Task<RunDetail> DetailAsync(Manifest manifest)
    {
        var result = manifest.Status == RunStatus.Succeeded ? await Store.GetAsync<RunResult>(RunResult.NameIn(manifest.Ref())) : null;
        return new RunDetail(
            manifest.Study, manifest.Run, manifest.Analysis, manifest.Status, Math.Round(await runs.ProgressAsync(manifest), 3), manifest.Requested, manifest.Started, manifest.Finished,
            manifest.Error?.Message ?? manifest.Headline, manifest.Inputs, manifest.Settings, result?.Rows, result?.Files ?? [], result?.Digest.Warnings ?? []);
    }
}

using RoadRisk.Data;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Service;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Api;

/// <summary>The HTTP API, the same on every host. The host has checked the key before a request gets here.</summary>
internal sealed class HttpApi
{
    private const string Study = "/api/studies/{study}", Run = Study + "/runs/{run}";

    private readonly Backend backend;
    private readonly ApiLimits limits;

    public HttpApi(Backend backend, IEngine engine, ApiLimits limits)
    {
        (this.backend, this.limits) = (backend, limits);
        var (studies, runs) = (new StudyHandlers(backend), new RunHandlers(backend, engine));
        var file = new Parameter("file", "The file's name.", IsRequired: true);
        var ofLatest = new Parameter("analysis", $"Whose latest run is meant. The default is {Analyses.All[0].Name}.");
        Routes =
        [
            new("PUT", "/api/uploads", "upload", "Add a file to a study, or replace it. The study runs once its files have stopped changing.", limits.Heavy(studies.UploadAsync))
            {
                Status = 201, Returns = typeof(Upload), TakesFile = true, Query = [new("study", "The study's name, in any script. The reply has its id.", IsRequired: true), file],
            },
            new("GET", "/api/studies", "listStudies", "List the studies.", studies.ListAsync) { Returns = typeof(StudyList), Query = Paging.Parameters(ApiLimits.PageItems) },
            new("GET", Study, "getStudy", "A study's files, notices and latest runs.", studies.GetAsync) { Returns = typeof(StudyDetail) },
            new("GET", Study + "/report", "getBriefing", "The study's front page.", limits.Heavy(request => studies.BriefingAsync(request, ResultFile.Report))) { Media = ["text/html"] },
            new("GET", Study + "/summary", "getBriefingSummary", "The front page's findings as JSON.", limits.Heavy(request => studies.BriefingAsync(request, ResultFile.Summary))) { Media = [MediaTypes.Json] },
            new("GET", Study + "/workbook", "getWorkbook", "Every latest table, as one xlsx workbook.", limits.Heavy(request => studies.BriefingAsync(request, Briefing.Workbook))) { Media = [MediaTypes.Workbook] },
            new("DELETE", Study + "/files", "deleteFile", "Remove a file from a study. Runs keep their own copies.", studies.DeleteFileAsync) { Returns = typeof(StudyDetail), Query = [file] },
            new("POST", Study + "/runs", "start", "Run the study now. A run that exists already is returned, and one that was cancelled carries on.", limits.Heavy(runs.StartAsync))
            {
                Status = 202, Returns = typeof(StartedRuns), Query = [new("analysis", "Run only this one.")],
            },
            new("GET", Study + "/runs", "listRuns", "List a study's runs, newest first.", runs.ListAsync) { Returns = typeof(RunList), Query = Paging.Parameters(ApiLimits.PageItems) },
            new("GET", Run, "getRun", "A run's status, and its progress from 0 to 1.", runs.GetAsync) { Returns = typeof(RunDetail), Query = [ofLatest] },
            new("POST", Run + "/cancel", "cancel", "Stop a run. Its finished work is kept.", runs.CancelAsync) { Returns = typeof(RunDetail) },
            new("GET", Run + "/results", "getResults", "A page of the forecast table.", runs.ResultsAsync)
            {
                Returns = typeof(ResultPage), Media = ["text/csv"], Query = [.. Paging.Parameters(ApiLimits.PageRows), new("format", "json or csv. The default follows the Accept header."), ofLatest],
            },
            new("GET", Run + "/report", "getReport", "The report.", limits.Heavy(request => runs.FileAsync(request, ResultFile.Report))) { Media = ["text/html"], Query = [ofLatest] },
            new("GET", Run + "/files/{name}", "getFile", "One of the files that the run's status lists.", limits.Heavy(request => runs.FileAsync(request, request.Route["name"])))
            {
                Media = ["*/*"], Query = [ofLatest],
            },
            new("GET", Run + "/draws", "getDraws", "The posterior draws of one site or series, with the columns .chain, .iteration and one per parameter.", limits.Heavy(runs.DrawsAsync))
            {
                Media = ["text/csv"], Query = [new("series", "The site or series, as the results spell it.", IsRequired: true), ofLatest],
            },
            new("GET", "/api/openapi.json", "getOpenApi", "This document.", _ => Task.FromResult(ApiResponse.Of(OpenApi.Describe(Routes ?? [])))) { Media = [MediaTypes.Json] },
            new("GET", "/api/page", "getPage", "A web page to upload files, watch progress and open reports.", _ => Task.FromResult(Page())) { Media = ["text/html"] },
        ];
    }

    public Route[] Routes { get; }

    public static ApiResponse Page() => new(200, MediaTypes.Html, ServicePage.Render());

    public async Task<ApiResponse> HandleAsync(ApiRequest request)
    {
        try
        {
            limits.Admit();
            var onPath = Array.FindAll(Routes, route => route.Match(request.Path) is not null);
            if (Array.Find(onPath, route => route.Method.Equals(request.Method, StringComparison.OrdinalIgnoreCase)) is not { } chosen)
            {
                var allowed = string.Join(", ", onPath.Select(route => route.Method));
                return onPath.Length == 0
                    ? ApiResponse.Refusal(404, "There is nothing at this address. /api/openapi.json describes the API.")
                    : ApiResponse.Refusal(405, $"This address takes {allowed}.").With("Allow", allowed);
            }

            return await chosen.Handle(request with { Route = chosen.Match(request.Path) ?? [] });
        }
        catch (ApiException error)
        {
            return ApiResponse.Refusal(error.Status, error.Message);
        }
        catch (InputException error)
        {
            return ApiResponse.Refusal(400, error.Message);
        }
        catch (Exception error)
        {
            // The cause may name the server's paths and addresses, so it goes to the log alone.
            backend.Log.ServiceFault(error, "A request");
            return error is StoreException { IsFull: true } ? ApiResponse.Refusal(507, "The service's disk is full. Earlier files and results are unharmed.")
                : PassingFaults.Include(error) ? ApiResponse.Refusal(503, "The storage did not answer. Try again shortly.")
                : ApiResponse.Refusal(500, "The request failed. The service's log has the cause.");
        }
    }
}

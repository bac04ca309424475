using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Api;

/// <summary>Every operation of the API, in the order in which the OpenAPI document lists them.</summary>
internal sealed class RouteTable(Backend backend, IEngine engine, ApiLimits limits)
{
    private const string StudyPath = "/api/studies/{study}";
    private const string RunPath = StudyPath + "/runs/{run}";

    // The document names media types without their character set.
    private const string Html = "text/html";
    private const string Csv = "text/csv";

    private static readonly Parameter StudyName = new(
        "study",
        "The study's name, in any script. The reply has its id.",
        IsRequired: true
    );

    private static readonly Parameter FileName = new("file", "The file's name.", IsRequired: true);

    private static readonly Parameter AnalysisOfLatest = new(
        "analysis",
        $"Whose latest run is meant. The default is {Analyses.All[0].Name}."
    );

    private static readonly Parameter Format = new("format", "json or csv. The default follows the Accept header.");

    private static readonly Parameter Series = new(
        "series",
        "The site or series, as the results spell it.",
        IsRequired: true
    );

    private readonly StudyHandlers studies = new(backend);
    private readonly RunHandlers runs = new(backend, engine);

    public Route[] All() =>
        [.. OfStudies(), .. OfBriefings(), DeleteFile(), .. OfRuns(), .. OfResults(), .. OfTheService()];

    private Route[] OfStudies() =>
        [
            new("PUT", "/api/uploads")
            {
                Id = "upload",
                Summary = "Add a file to a study, or replace it. The study runs once its files have stopped changing.",
                Handle = limits.Heavy(studies.UploadAsync),
                Query = [StudyName, FileName],
                TakesFile = true,
                Status = HttpStatus.Created,
                Returns = typeof(Upload),
            },
            new("GET", "/api/studies")
            {
                Id = "listStudies",
                Summary = "List the studies.",
                Handle = studies.ListAsync,
                Query = Paging.Parameters(ApiLimits.PageItems),
                Returns = typeof(StudyList),
            },
            new("GET", StudyPath)
            {
                Id = "getStudy",
                Summary = "A study's files, notices and latest runs.",
                Handle = studies.GetAsync,
                Returns = typeof(StudyDetail),
            },
            new("GET", StudyPath + "/inspection")
            {
                Id = "inspect",
                Summary = "What each file and column is taken for, and a study.json that fixes it. Nothing is fitted.",
                Handle = limits.Heavy(studies.InspectAsync),
                Returns = typeof(Inspection),
            },
        ];

    private Route[] OfBriefings() =>
        [
            new("GET", StudyPath + "/report")
            {
                Id = "getBriefing",
                Summary = "The study's front page.",
                Handle = limits.Heavy(studies.FrontPageAsync),
                Media = [Html],
            },
            new("GET", StudyPath + "/summary")
            {
                Id = "getBriefingSummary",
                Summary = "The front page's findings as JSON.",
                Handle = limits.Heavy(studies.SummaryAsync),
                Media = [MediaTypes.Json],
            },
            new("GET", StudyPath + "/workbook")
            {
                Id = "getWorkbook",
                Summary = "Every latest table, as one xlsx workbook.",
                Handle = limits.Heavy(studies.WorkbookAsync),
                Media = [MediaTypes.Workbook],
            },
        ];

    private Route DeleteFile() =>
        new("DELETE", StudyPath + "/files")
        {
            Id = "deleteFile",
            Summary = "Remove a file from a study. Runs keep their own copies.",
            Handle = studies.DeleteFileAsync,
            Query = [FileName],
            Returns = typeof(StudyDetail),
        };

    private Route[] OfRuns() =>
        [
            new("POST", StudyPath + "/runs")
            {
                Id = "start",
                Summary =
                    "Run the study now. A run that exists already is returned, and one that was cancelled carries on.",
                Handle = limits.Heavy(runs.StartAsync),
                Query = [new("analysis", "Run only this one.")],
                Status = HttpStatus.Accepted,
                Returns = typeof(StartedRuns),
            },
            new("GET", StudyPath + "/runs")
            {
                Id = "listRuns",
                Summary = "List a study's runs, newest first.",
                Handle = runs.ListAsync,
                Query = Paging.Parameters(ApiLimits.PageItems),
                Returns = typeof(RunList),
            },
            new("GET", RunPath)
            {
                Id = "getRun",
                Summary = "A run's status, and its progress from 0 to 1.",
                Handle = runs.GetAsync,
                Query = [AnalysisOfLatest],
                Returns = typeof(RunDetail),
            },
            new("POST", RunPath + "/cancel")
            {
                Id = "cancel",
                Summary = "Stop a run. Its finished work is kept.",
                Handle = runs.CancelAsync,
                Returns = typeof(RunDetail),
            },
        ];

    private Route[] OfResults() =>
        [
            new("GET", RunPath + "/results")
            {
                Id = "getResults",
                Summary = "A page of the forecast table.",
                Handle = runs.ResultsAsync,
                Query = [.. Paging.Parameters(ApiLimits.PageRows), Format, AnalysisOfLatest],
                Returns = typeof(ResultPage),
                Media = [Csv],
            },
            new("GET", RunPath + "/report")
            {
                Id = "getReport",
                Summary = "The report.",
                Handle = limits.Heavy(request => runs.FileAsync(request, ResultFile.Report)),
                Query = [AnalysisOfLatest],
                Media = [Html],
            },
            new("GET", RunPath + "/files/{name}")
            {
                Id = "getFile",
                Summary = "One of the files that the run's status lists.",
                Handle = limits.Heavy(request => runs.FileAsync(request, request.Route["name"])),
                Query = [AnalysisOfLatest],
                Media = ["*/*"],
            },
            new("GET", RunPath + "/draws")
            {
                Id = "getDraws",
                Summary =
                    "The posterior draws of one site or series, "
                    + "with the columns .chain, .iteration and one per parameter.",
                Handle = limits.Heavy(runs.DrawsAsync),
                Query = [Series, AnalysisOfLatest],
                Media = [Csv],
            },
        ];

    private Route[] OfTheService() =>
        [
            new("GET", "/api/openapi.json")
            {
                Id = "getOpenApi",
                Summary = "This document.",
                Handle = _ => Task.FromResult(ApiResponse.Ok(MediaTypes.Json, OpenApi.Describe(All()))),
                Media = [MediaTypes.Json],
            },
            new("GET", "/api/page")
            {
                Id = "getPage",
                Summary = "A web page to upload files, watch progress and open reports.",
                Handle = _ => Task.FromResult(HttpApi.Page()),
                Media = [Html],
            },
        ];
}

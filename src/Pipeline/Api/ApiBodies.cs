using System.Text.Json;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Api;

// What the API sends. These names are a contract, and the OpenAPI document is made from them.

/// <summary>RFC 9457.</summary>
internal sealed record Problem(string Type, string Title, int Status, string Detail);

internal sealed record Upload(string Study, string Name, string File, long Bytes);

internal sealed record StudyFile(string Name, long Bytes, DateTimeOffset Modified);

/// <param name="Latest">The current run of each analysis that has one.</param>
internal sealed record StudyBrief(
    string Id,
    string Name,
    DateTimeOffset? Checked,
    string[] Notices,
    Dictionary<string, string> Latest
);

internal sealed record StudyDetail(
    string Id,
    string Name,
    DateTimeOffset? Checked,
    string[] Notices,
    Dictionary<string, string> Latest,
    StudyFile[] Files
);

internal sealed record StudyList(int Total, string? Next, StudyBrief[] Studies);

internal sealed record RunBrief(
    string Study,
    string Run,
    string Analysis,
    RunStatus Status,
    DateTimeOffset Requested,
    DateTimeOffset? Finished,
    string? Message
);

internal sealed record RunList(int Total, string? Next, RunBrief[] Runs);

internal sealed record RunDetail(
    string Study,
    string Run,
    string Analysis,
    RunStatus Status,
    double Progress,
    DateTimeOffset Requested,
    DateTimeOffset? Started,
    DateTimeOffset? Finished,
    string? Message,
    InputFile[] Inputs,
    JsonElement Settings,
    int? Rows,
    string[] Files,
    string[] Warnings
);

internal sealed record StartedRuns(RunDetail[] Runs);

internal sealed record ResultPage(
    string Study,
    string Run,
    int Total,
    int Offset,
    string? Next,
    string[] Columns,
    Dictionary<string, object?>[] Rows
);

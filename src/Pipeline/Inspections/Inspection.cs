using System.Text.Json.Nodes;

namespace RoadRisk.Pipeline.Inspections;

// The API sends these, so their names are a contract.

/// <summary>What a study's files were taken for, before anything is fitted.</summary>
/// <param name="Settings">A study.json that fixes this reading, with all that the study's own had.</param>
internal sealed record Inspection(
    InspectedFile[] Files,
    InspectedAnalysis[] Analyses,
    string[] Notices,
    JsonObject Settings
);

/// <param name="TakenAs">Such as "crashes" or "network". Null if no analysis would use it.</param>
/// <param name="OtherColumns">Those that fill none of the roles.</param>
internal sealed record InspectedFile(
    string Name,
    string? TakenAs,
    string[] UsedBy,
    InspectedRole[] Roles,
    string[] OtherColumns
);

/// <param name="Taken">The columns, or whatever else fills the role. Null if nothing does.</param>
internal sealed record InspectedRole(
    string Role,
    string? Taken,
    string Evidence,
    string[] Samples,
    string[] RunnersUp,
    string? Doubt
);

/// <param name="Headline">What its files hold. Null if there is a problem.</param>
/// <param name="Problem">The question or the fault that would stop it.</param>
internal sealed record InspectedAnalysis(
    string Analysis,
    string? Headline,
    string? Problem,
    string[] Choices,
    string[] Warnings
);

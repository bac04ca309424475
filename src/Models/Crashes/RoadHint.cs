namespace RoadRisk.Models.Crashes;

/// <summary>The road on which a record says that its crash happened.</summary>
internal sealed record RoadHint(string? Name, string? Class);

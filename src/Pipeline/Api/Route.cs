namespace RoadRisk.Pipeline.Api;

internal sealed record Parameter(string Name, string Description, bool IsRequired = false, bool IsWhole = false);

/// <summary>One operation of the API: how it is dispatched, and how the OpenAPI document describes it.</summary>
/// <param name="Template">Such as <c>/api/studies/{study}</c>.</param>
internal sealed record Route(string Method, string Template, string Id, string Summary, Func<ApiRequest, Task<ApiResponse>> Handle)
{
    public int Status { get; init; } = 200;

    /// <summary>The record that it sends as JSON, if any.</summary>
    public Type? Returns { get; init; }

    /// <summary>The other media types that it sends.</summary>
    public string[] Media { get; init; } = [];

    public Parameter[] Query { get; init; } = [];

    public bool TakesFile { get; init; }

    /// <summary>The path's values by name, or null if it is not this route's.</summary>
    public Dictionary<string, string>? Match(string path)
    {
        var (wanted, given) = (Template.Split('/'), path.TrimEnd('/').Split('/'));
        return wanted.Length == given.Length && wanted.Zip(given).All(part => part.First is ['{', ..] || part.First == part.Second)
            ? wanted.Zip(given).Where(part => part.First is ['{', ..]).ToDictionary(part => part.First[1..^1], part => part.Second)
            : null;
    }
}

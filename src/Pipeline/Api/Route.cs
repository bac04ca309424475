namespace RoadRisk.Pipeline.Api;

internal sealed record Parameter(string Name, string Description, bool IsRequired = false, bool IsWhole = false);

/// <summary>One operation of the API: how it is dispatched, and how the OpenAPI document describes it.</summary>
/// <param name="Template">Such as <c>/api/studies/{study}</c>.</param>
internal sealed record Route(string Method, string Template)
{
    /// <summary>Its operationId, which generated clients name their methods after.</summary>
    public required string Id { get; init; }

    public required string Summary { get; init; }

    public required Func<ApiRequest, Task<ApiResponse>> Handle { get; init; }

    /// <summary>The status of a reply that succeeds.</summary>
    public int Status { get; init; } = HttpStatus.Ok;

    /// <summary>The record that it sends as JSON, if any.</summary>
    public Type? Returns { get; init; }

    /// <summary>The other media types that it sends.</summary>
    public string[] Media { get; init; } = [];

    public Parameter[] Query { get; init; } = [];

    /// <summary>The request's body is a file's bytes.</summary>
    public bool TakesFile { get; init; }

    /// <summary>The path's values by name, or null if it is not this route's.</summary>
    public Dictionary<string, string>? Match(string path)
    {
        var wantedParts = Template.Split('/');
        var givenParts = path.TrimEnd('/').Split('/');
        if (wantedParts.Length != givenParts.Length)
        {
            return null;
        }

        var values = new Dictionary<string, string>();
        foreach (var (wanted, given) in wantedParts.Zip(givenParts))
        {
            if (wanted is ['{', .. var name, '}'])
            {
                values[name] = given;
            }
            else if (wanted != given)
            {
                return null;
            }
        }

        return values;
    }
}

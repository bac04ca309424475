using System.Collections.Specialized;
using System.Text.Json;
using RoadRisk.Models;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Api;

/// <summary>An HTTP request, as any host can supply it.</summary>
/// <param name="Header">Looks one up by name.</param>
internal sealed record ApiRequest(string Method, string Path, NameValueCollection Query, Func<string, string?> Header, Stream Body)
{
    /// <summary>The parts of the path that the route's template names.</summary>
    public Dictionary<string, string> Route { get; init; } = [];

    public string? Optional(string name) => Query.GetValues(name) switch
    {
        null => null,
        [var only] => only,
        _ => throw new ApiException(400, $"The parameter {name} is given more than once."),
    };

    public string Required(string name) => Optional(name) ?? throw new ApiException(400, $"The parameter {name} is missing from the query.");

    public int Whole(string name, int fallback, int lowest, int highest) => Optional(name) is not { } text ? fallback
        : int.TryParse(text, out var value) && value >= lowest && value <= highest ? value
        : throw new ApiException(400, $"The parameter {name} cannot be {Words.Quote(text)}. It must be a whole number from {lowest} to {highest}.");
}

internal sealed record ApiResponse(int Status, string ContentType, byte[] Body)
{
    public const string ProblemType = "application/problem+json";

    public Dictionary<string, string> Headers { get; } = new()
    {
        ["Cache-Control"] = "no-store",
        ["X-Content-Type-Options"] = "nosniff",
        ["Referrer-Policy"] = "no-referrer",
        ["Content-Security-Policy"] = "frame-ancestors 'self'",
    };

    public static ApiResponse Of<T>(T value, int status = 200) => new(status, MediaTypes.Json, JsonSerializer.SerializeToUtf8Bytes(value, Json.Compact));

    public static ApiResponse Refusal(int status, string detail)
    {
        using var standard = new HttpResponseMessage((System.Net.HttpStatusCode)status);
        var response = Of(new Problem("about:blank", standard.ReasonPhrase ?? "Error", status, detail), status) with { ContentType = ProblemType };
        return status is 429 or 503 ? response.With("Retry-After", "2") : response;
    }

    public ApiResponse With(string header, string? value)
    {
        if (value is not null)
        {
            Headers[header] = value;
        }

        return this;
    }
}

/// <summary>Ends a request with this status.</summary>
internal sealed class ApiException(int status, string detail) : Exception(detail)
{
    public int Status => status;
}

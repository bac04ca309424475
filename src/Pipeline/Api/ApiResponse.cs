using System.Net;
using System.Text.Json;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Api;

/// <summary>An HTTP response, as any host can send it.</summary>
internal sealed record ApiResponse(int Status, string ContentType, byte[] Body)
{
    public const string ProblemType = "application/problem+json";

    private const string RetryAfterSeconds = "2";

    public Dictionary<string, string> Headers { get; } =
        new()
        {
            ["Cache-Control"] = "no-store",
            ["X-Content-Type-Options"] = "nosniff",
            ["Referrer-Policy"] = "no-referrer",
            ["Content-Security-Policy"] = "frame-ancestors 'self'",
        };

    public static ApiResponse Ok(string contentType, byte[] body) => new(HttpStatus.Ok, contentType, body);

    /// <summary>The value as JSON.</summary>
    public static ApiResponse Of<T>(T value, int status = HttpStatus.Ok) =>
        new(status, MediaTypes.Json, JsonSerializer.SerializeToUtf8Bytes(value, Json.Compact));

    public static ApiResponse Refusal(int status, string detail)
    {
        var problem = new Problem(Type: "about:blank", Title: ReasonPhrase(status), status, detail);
        var response = Of(problem, status) with { ContentType = ProblemType };

        var mayPass = status is HttpStatus.TooManyRequests or HttpStatus.ServiceUnavailable;
        return mayPass ? response.With("Retry-After", RetryAfterSeconds) : response;
    }

    /// <summary>Sets a header on this response, unless the value is null.</summary>
    public ApiResponse With(string header, string? value)
    {
        if (value is not null)
        {
            Headers[header] = value;
        }

        return this;
    }

    /// <summary>Has a browser save it, rather than show it.</summary>
    public ApiResponse AsDownload(string name) => With("Content-Disposition", $"attachment; filename=\"{name}\"");

    private static string ReasonPhrase(int status)
    {
        using var standard = new HttpResponseMessage((HttpStatusCode)status);
        return standard.ReasonPhrase ?? "Error";
    }
}

using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace RoadRisk.Pipeline.Roads;

/// <param name="Wait">How long Azure asks to be left before the next request.</param>
internal sealed record ManagementReply(HttpStatusCode Status, JsonNode? Body, Uri? Location, TimeSpan Wait);

/// <summary>Sends requests about the training job to Azure Resource Manager, and to nowhere else.</summary>
/// <param name="endpoint">Any address on the management endpoint.</param>
/// <param name="token">Gives a bearer token for that endpoint.</param>
internal sealed class ResourceManager(Uri endpoint, HttpClient http, Func<Task<string>> token)
{
    /// <summary>After these the fault is thrown, and the activity's own retries take over.</summary>
    private const int Tries = 4;

    /// <summary>Enough of Azure's explanation for a message.</summary>
    private const int QuotedLength = 500;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(60);

    /// <summary>
    /// Throttling is waited out. Any other failure of a POST is thrown, since it may have been acted on and only a
    /// look can tell.
    /// </summary>
    public async Task<ManagementReply> SendAsync(HttpMethod method, Uri address, JsonNode? body = null)
    {
        if (address.GetLeftPart(UriPartial.Authority) != endpoint.GetLeftPart(UriPartial.Authority))
        {
            throw new TrainerUnavailableException(
                $"Azure pointed to {address.Host}, which is not its management endpoint, so no token was sent there."
            );
        }

        for (var tries = 1; ; tries++)
        {
            using var response = await SendOnceAsync(method, address, body);
            var status = response.StatusCode;
            var text = await response.Content.ReadAsStringAsync();
            var wait = WaitAfter(response, tries);
            if (response.IsSuccessStatusCode || IsMissingExecution(status, address))
            {
                var json = text.StartsWith('{') ? JsonNode.Parse(text) : null;
                return new ManagementReply(status, json, response.Headers.Location, wait);
            }

            var mayRepeat = status == HttpStatusCode.TooManyRequests || (IsBusy(status) && method == HttpMethod.Get);
            if (tries == Tries || !mayRepeat)
            {
                throw Failure(status, text);
            }

            await Task.Delay(wait);
        }
    }

    private static TimeSpan WaitAfter(HttpResponseMessage response, int tries)
    {
        if (response.Headers.RetryAfter?.Delta is not { } asked)
        {
            return TimeSpan.FromSeconds(tries);
        }

        return asked < LongestWait ? asked : LongestWait;
    }

    /// <summary>That an execution is unknown is an answer, and not a fault.</summary>
    private static bool IsMissingExecution(HttpStatusCode status, Uri address) =>
        status == HttpStatusCode.NotFound && address.AbsolutePath.Contains("/executions/", StringComparison.Ordinal);

    private static bool IsBusy(HttpStatusCode status) =>
        status is HttpStatusCode.RequestTimeout or >= HttpStatusCode.InternalServerError;

    private static Exception Failure(HttpStatusCode status, string text)
    {
        var explanation = text[..Math.Min(text.Length, QuotedLength)];
        var problem = $"Azure answered {(int)status} about the training job: {explanation}";
        var mayPass = IsBusy(status) || status is HttpStatusCode.TooManyRequests or HttpStatusCode.Conflict;
        return mayPass ? new HttpRequestException(problem, null, status) : new TrainerUnavailableException(problem);
    }

    private async Task<HttpResponseMessage> SendOnceAsync(HttpMethod method, Uri address, JsonNode? body)
    {
        using var request = new HttpRequestMessage(method, address);
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", await token());
        return await http.SendAsync(request);
    }
}

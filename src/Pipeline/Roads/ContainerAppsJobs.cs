using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace RoadRisk.Pipeline.Roads;

/// <summary>The trainer as a Container Apps job, through Azure Resource Manager's REST API.</summary>
/// <param name="job">The job's resource id on the management endpoint.</param>
/// <param name="token">Gives a bearer token for that endpoint.</param>
internal sealed class ContainerAppsJobs(Uri job, HttpClient http, Func<Task<string>> token) : ITrainerJobs
{
    private const string Version = "api-version=2025-07-01";
    private const int Tries = 4, MaxPages = 50, MaxPolls = 60;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(60);

    /// <summary>Any other status, including one that is newer than this code, is taken as still running. The deadline ends it if not.</summary>
    private static readonly string[] Ended = ["Succeeded", "Failed", "Stopped", "Degraded"];

    /// <summary>Starting is not idempotent, so each attempt labels its execution, and looks for that label before it starts one.</summary>
    public async Task<string> StartAsync(JobAttempt attempt)
    {
        if (await FindAsync(attempt) is { } existing)
        {
            return existing;
        }

        // The body replaces the whole template, so it is the job's own with two variables more.
        var template = (await SendAsync(HttpMethod.Get, At(""))).Body?["properties"]?["template"];
        if (template?["containers"] is not JsonArray { Count: > 0 } containers || containers[0] is not JsonObject container)
        {
            throw new TrainerUnavailableException("The training job has no container. Deploy it with azd up.");
        }

        (string Name, string Value)[] added = [(TrainerSettings.Run, $"{attempt.Run.Study}/{attempt.Run.Run}"), (TrainerSettings.Attempt, attempt.Label())];
        container["env"] = new JsonArray(
        [
            .. (container["env"] as JsonArray ?? []).Where(variable => !added.Any(own => own.Name == $"{variable?["name"]}")).Select(variable => variable?.DeepClone()),
            .. added.Select(variable => new JsonObject { ["name"] = variable.Name, ["value"] = variable.Value }),
        ]);
        string[] allowed = ["name", "image", "command", "args", "env", "resources"];
        var body = new JsonObject(((string[])["containers", "initContainers"]).Where(list => template[list] is JsonArray).Select(list => KeyValuePair.Create<string, JsonNode?>(list, new JsonArray(
            [.. (template[list] as JsonArray ?? []).OfType<JsonObject>().Select(one => new JsonObject(one.Where(member => allowed.Contains(member.Key)).Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))))]))));

        var reply = await SendAsync(HttpMethod.Post, At("/start"), body);
        for (var polls = 0; reply is { Status: HttpStatusCode.Accepted, Location: { } location } && polls < MaxPolls; polls++)
        {
            await Task.Delay(reply.Wait);
            reply = await SendAsync(HttpMethod.Get, location) is var next ? next with { Location = next.Location ?? location } : reply;
        }

        return (string?)reply.Body?["name"] ?? await FindAsync(attempt) ?? throw new TimeoutException("Azure accepted the training job, but has not listed its execution yet.");
    }

    public async Task<bool> IsRunningAsync(JobAttempt attempt) =>
        await SendAsync(HttpMethod.Get, Execution(attempt, "")) is { Status: not HttpStatusCode.NotFound } reply && !Ended.Contains($"{reply.Body?["properties"]?["status"]}", StringComparer.OrdinalIgnoreCase);

    public async Task StopAsync(JobAttempt attempt)
    {
        if ((attempt.Execution ?? await FindAsync(attempt)) is { } name && await IsRunningAsync(attempt = attempt with { Execution = name }))
        {
            await SendAsync(HttpMethod.Post, Execution(attempt, "/stop"));
        }
    }

    private Uri At(string path) => new($"{job.AbsoluteUri.TrimEnd('/')}{path}?{Version}");

    private Uri Execution(JobAttempt attempt, string action) => At($"/executions/{Uri.EscapeDataString(attempt.Execution ?? "")}{action}");

    private async Task<string?> FindAsync(JobAttempt attempt)
    {
        var next = (Uri?)At("/executions");
        for (var page = 0; next is not null && page < MaxPages; page++)
        {
            var list = (await SendAsync(HttpMethod.Get, next)).Body;
            if ((list?["value"] as JsonArray ?? []).FirstOrDefault(execution => (execution?["properties"]?["template"]?["containers"]?[0]?["env"] as JsonArray ?? [])
                .Any(variable => $"{variable?["name"]}" == TrainerSettings.Attempt && $"{variable?["value"]}" == attempt.Label())) is { } found)
            {
                return (string?)found["name"];
            }

            next = (string?)list?["nextLink"] is { Length: > 0 } link ? new Uri(link) : null;
        }

        return null;
    }

    /// <summary>Throttling is waited out. Any other failure of a POST is thrown, since it may have been acted on and only a look can tell.</summary>
    private async Task<Reply> SendAsync(HttpMethod method, Uri address, JsonNode? body = null)
    {
        if (address.GetLeftPart(UriPartial.Authority) != job.GetLeftPart(UriPartial.Authority))
        {
            throw new TrainerUnavailableException($"Azure pointed to {address.Host}, which is not its management endpoint, so no token was sent there.");
        }

        for (var tries = 1; ; tries++)
        {
            using var request = new HttpRequestMessage(method, address) { Content = body is null ? null : JsonContent.Create(body), Headers = { Authorization = new("Bearer", await token()) } };
            using var response = await http.SendAsync(request);
            var (status, text) = (response.StatusCode, await response.Content.ReadAsStringAsync());
            var wait = response.Headers.RetryAfter?.Delta is { } asked ? asked < LongestWait ? asked : LongestWait : TimeSpan.FromSeconds(tries);
            if (response.IsSuccessStatusCode || (status == HttpStatusCode.NotFound && address.AbsolutePath.Contains("/executions/", StringComparison.Ordinal)))
            {
                return new Reply(status, text.StartsWith('{') ? JsonNode.Parse(text) : null, response.Headers.Location, wait);
            }

            var (problem, isBusy) = ($"Azure answered {(int)status} about the training job: {text[..Math.Min(text.Length, 500)]}", status is HttpStatusCode.RequestTimeout or >= HttpStatusCode.InternalServerError);
            if (tries == Tries || !(status == HttpStatusCode.TooManyRequests || (isBusy && method == HttpMethod.Get)))
            {
                throw isBusy || status is HttpStatusCode.TooManyRequests or HttpStatusCode.Conflict ? new HttpRequestException(problem, null, status) : new TrainerUnavailableException(problem);
            }

            await Task.Delay(wait);
        }
    }

    private sealed record Reply(HttpStatusCode Status, JsonNode? Body, Uri? Location, TimeSpan Wait);
}

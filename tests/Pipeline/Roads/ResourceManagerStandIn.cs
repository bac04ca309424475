using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using RoadRisk.Pipeline.Roads;

namespace RoadRisk.Tests.Pipeline.Roads;

/// <summary>One Container Apps job, as the management API shows it, on a loopback port.</summary>
internal sealed class ResourceManagerStandIn : IAsyncDisposable
{
    private const string JobPath = "/jobs/trainer";
    private const string Version = "2025-07-01";

    /// <summary>Its probes are there because a start may not repeat them.</summary>
    private const string Job = """
        { "properties": { "template": { "containers": [{
            "name": "trainer",
            "image": "trainer:cuda",
            "probes": [],
            "resources": { "cpu": 8 },
            "env": [{ "name": "ROADRISK_DEVICE", "value": "cuda" }]
        }] } } }
        """;

    private readonly Queue<int> startReplies = [];
    private WebApplication? server;

    /// <summary>The body of each start that was acted on.</summary>
    public List<JsonNode?> Started { get; } = [];

    public List<string> Stopped { get; } = [];

    public string Status { get; set; } = "Running";

    /// <summary>Where an accepted start says to poll, in place of this server.</summary>
    public string? Location { get; set; }

    /// <summary>
    /// Sets the statuses of the coming starts. A 500 is a start that took effect, and whose reply was lost.
    /// </summary>
    public void AnswerStartsWith(params int[] statuses)
    {
        foreach (var status in statuses)
        {
            startReplies.Enqueue(status);
        }
    }

    public async Task<ContainerAppsJobs> ClientAsync()
    {
        server ??= await Loopback.ServeAsync(HandleAsync);
        var address = server.Urls.First();
        return new ContainerAppsJobs(new Uri(address + JobPath), Loopback.Client(address), () =>
            Task.FromResult("token")
        );
    }

    public ValueTask DisposeAsync() => server?.DisposeAsync() ?? default;

    private async Task HandleAsync(HttpContext call)
    {
        var path = $"{call.Request.Path}".Replace(JobPath, "");
        var root = $"http://{call.Request.Host}";
        var status = StatusOf(call.Request, path);
        if (path == "/start" && status is 200 or 202 or 500)
        {
            Started.Add(await JsonNode.ParseAsync(call.Request.Body));
        }

        if (path.Split('/') is [_, "executions", var execution, "stop"])
        {
            Stopped.Add(execution);
        }

        call.Response.StatusCode = status;
        call.Response.Headers.RetryAfter = "0";
        if (status == 202)
        {
            call.Response.Headers.Location = Location ?? $"{root}/operation?api-version={Version}";
        }

        if (status == 200)
        {
            await call.Response.WriteAsync(BodyOf(path, root));
        }
    }

    private int StatusOf(HttpRequest request, string path)
    {
        if (request.Headers.Authorization != "Bearer token" || request.Query["api-version"] != Version)
        {
            return 401;
        }

        return path == "/start" && startReplies.TryDequeue(out var status) ? status : 200;
    }

    /// <summary>The list of executions has an empty first page, so that a client must follow its link.</summary>
    private string BodyOf(string path, string root) =>
        path switch
        {
            "" => Job,
            "/start" or "/operation" => $$"""{ "name": "execution-{{Started.Count}}" }""",
            "/executions" => $$"""{ "value": [], "nextLink": "{{root}}/more?api-version={{Version}}" }""",
            "/more" => $$"""{ "value": [{{string.Join(',', Started.Select(Execution))}}] }""",
            _ => $$"""{ "properties": { "status": "{{Status}}" } }""",
        };

    private static string Execution(JsonNode? template, int index) =>
        $$"""{ "name": "execution-{{index + 1}}", "properties": { "template": {{template}} } }""";
}

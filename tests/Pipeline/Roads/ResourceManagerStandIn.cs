using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using RoadRisk.Pipeline.Roads;

namespace RoadRisk.Tests.Pipeline.Roads;

/// <summary>One Container Apps job, as the management API shows it, on a loopback port.</summary>
internal sealed class ResourceManagerStandIn : IAsyncDisposable
{
    private WebApplication? server;

    /// <summary>The body of each start that was acted on.</summary>
    public List<JsonNode?> Started { get; } = [];

    public List<string> Stopped { get; } = [];

    public string Status { get; set; } = "Running";

    /// <summary>How the coming starts are answered. A 500 is a start that took effect, and whose reply was lost.</summary>
    public Queue<int> StartReplies { get; } = [];

    public string? Location { get; set; }

    public async Task<ContainerAppsJobs> ClientAsync()
    {
        var address = (server ??= await Loopback.ServeAsync(HandleAsync)).Urls.First();
        return new ContainerAppsJobs(new Uri($"{address}/jobs/trainer"), Loopback.Client(address), () => Task.FromResult("token"));
    }

    public ValueTask DisposeAsync() => server?.DisposeAsync() ?? default;

    private async Task HandleAsync(HttpContext call)
    {
        var (path, root) = ($"{call.Request.Path}".Replace("/jobs/trainer", ""), $"http://{call.Request.Host}");
        var status = call.Request.Headers.Authorization != "Bearer token" || call.Request.Query["api-version"] != "2025-07-01" ? 401 : path == "/start" && StartReplies.TryDequeue(out var next) ? next : 200;
        Started.AddRange(path == "/start" && status is 200 or 202 or 500 ? [await JsonNode.ParseAsync(call.Request.Body)] : []);
        Stopped.AddRange(path.EndsWith("/stop", StringComparison.Ordinal) ? [path.Split('/')[2]] : []);
        (call.Response.StatusCode, call.Response.Headers.RetryAfter) = (status, "0");
        call.Response.Headers.Location = status == 202 ? Location ?? $"{root}/operation?api-version=2025-07-01" : null;
        await call.Response.WriteAsync(status != 200 ? "" : path switch
        {
            "" => """{"properties": {"template": {"containers": [{"name": "trainer", "image": "trainer:cuda", "probes": [], "resources": {"cpu": 8}, "env": [{"name": "ROADRISK_DEVICE", "value": "cuda"}]}]}}}""",
            "/start" or "/operation" => $$"""{"name": "execution-{{Started.Count}}"}""",
            "/executions" => $$"""{"value": [], "nextLink": "{{root}}/more?api-version=2025-07-01"}""",
            "/more" => $$"""{"value": [{{string.Join(',', Started.Select((body, index) => $$"""{"name": "execution-{{index + 1}}", "properties": {"template": {{body}} } }"""))}}]}""",
            _ => $$"""{"properties": {"status": "{{Status}}"} }""",
        });
    }
}

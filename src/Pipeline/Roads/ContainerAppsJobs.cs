using System.Net;
using System.Text.Json.Nodes;

namespace RoadRisk.Pipeline.Roads;

/// <summary>The trainer as a Container Apps job, through Azure Resource Manager's REST API.</summary>
/// <param name="job">The job's resource id on the management endpoint.</param>
/// <param name="token">Gives a bearer token for that endpoint.</param>
internal sealed class ContainerAppsJobs(Uri job, HttpClient http, Func<Task<string>> token) : ITrainerJobs
{
    private const string Version = "api-version=2025-07-01";

    // Both only keep an activity from following Azure's links for ever.
    private const int MaxPages = 50;
    private const int MaxPolls = 60;

    /// <summary>
    /// Any other status, including one that is newer than this code, is taken as still running. The deadline ends it if
    /// not.
    /// </summary>
    private static readonly string[] Ended = ["Succeeded", "Failed", "Stopped", "Degraded"];

    private readonly ResourceManager azure = new(job, http, token);

    /// <summary>
    /// Starting is not idempotent, so each attempt labels its execution, and looks for that label before it starts one.
    /// </summary>
    public async Task<string> StartAsync(JobAttempt attempt)
    {
        if (await FindAsync(attempt) is { } existing)
        {
            return existing;
        }

        var description = await azure.SendAsync(HttpMethod.Get, At(""));
        var accepted = await azure.SendAsync(
            HttpMethod.Post,
            At("/start"),
            JobTemplate.StartBody(description.Body, attempt)
        );
        var started = await FollowAsync(accepted);

        var execution = (string?)started.Body?["name"] ?? await FindAsync(attempt);
        return execution
            ?? throw new TimeoutException("Azure accepted the training job, but has not listed its execution yet.");
    }

    public async Task<bool> IsRunningAsync(JobAttempt attempt)
    {
        var reply = await azure.SendAsync(HttpMethod.Get, Execution(attempt, ""));
        if (reply.Status == HttpStatusCode.NotFound)
        {
            return false;
        }

        var status = $"{reply.Body?["properties"]?["status"]}";
        return !Ended.Contains(status, StringComparer.OrdinalIgnoreCase);
    }

    public async Task StopAsync(JobAttempt attempt)
    {
        var named = attempt with { Execution = attempt.Execution ?? await FindAsync(attempt) };
        if (named.Execution is not null && await IsRunningAsync(named))
        {
            await azure.SendAsync(HttpMethod.Post, Execution(named, "/stop"));
        }
    }

    private Uri At(string path) => new($"{job.AbsoluteUri.TrimEnd('/')}{path}?{Version}");

    private Uri Execution(JobAttempt attempt, string action)
    {
        var name = Uri.EscapeDataString(attempt.Execution ?? "");
        return At($"/executions/{name}{action}");
    }

    /// <summary>Polls an operation that Azure has accepted and not yet done.</summary>
    private async Task<ManagementReply> FollowAsync(ManagementReply reply)
    {
        var location = reply.Location;
        for (var polls = 0; polls < MaxPolls; polls++)
        {
            if (reply.Status != HttpStatusCode.Accepted || location is null)
            {
                break;
            }

            await Task.Delay(reply.Wait);
            reply = await azure.SendAsync(HttpMethod.Get, location);
            location = reply.Location ?? location;
        }

        return reply;
    }

    /// <summary>The name of the execution that has the attempt's label, if there is one.</summary>
    private async Task<string?> FindAsync(JobAttempt attempt)
    {
        Uri? next = At("/executions");
        for (var pages = 0; next is not null && pages < MaxPages; pages++)
        {
            var page = await azure.SendAsync(HttpMethod.Get, next);
            var executions = page.Body?["value"] as JsonArray ?? [];
            if (executions.FirstOrDefault(execution => JobTemplate.IsExecutionOf(execution, attempt)) is { } found)
            {
                return (string?)found["name"];
            }

            var link = (string?)page.Body?["nextLink"];
            next = string.IsNullOrEmpty(link) ? null : new Uri(link);
        }

        return null;
    }
}

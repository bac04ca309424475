using System.Net;
using Azure.Storage.Blobs;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Azure.Functions.Worker.Http;
using Microsoft.DurableTask.Client;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Api;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Functions;

/// <summary>The ways in from outside.</summary>
internal sealed class Triggers(Backend backend, AppSettings settings, ApiLimits limits)
{
    // Unless it is told to, the host does not retry a timer, and the next firing is a long way off.
    private const int TimerRetries = 8;
    private const string ShortestPause = "00:00:10";
    private const string LongestPause = "00:10:00";

    /// <summary>It takes a client, not a stream, so that the host does not download the file.</summary>
    [Function(nameof(OnUpload))]
    public Task OnUpload(
        [BlobTrigger("uploads/{name}", Source = BlobTriggerSource.EventGrid, Connection = AppSettings.Storage)]
            BlobClient blob,
        [DurableClient] DurableTaskClient client
    ) => Launcher(client).OnUploadAsync(blob.Name, settings.Quiet);

    [Function(nameof(AnnualRanking))]
    [ExponentialBackoffRetry(TimerRetries, ShortestPause, LongestPause)]
    public Task AnnualRanking(
        [TimerTrigger($"%{ServiceSettings.AnnualSchedule}%")] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    ) => Launcher(client).OnTimerAsync(Cadence.Annual, timer.IsPastDue);

    [Function(nameof(MonthlyForecast))]
    [ExponentialBackoffRetry(TimerRetries, ShortestPause, LongestPause)]
    public Task MonthlyForecast(
        [TimerTrigger($"%{ServiceSettings.MonthlySchedule}%")] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    ) => Launcher(client).OnTimerAsync(Cadence.Monthly, timer.IsPastDue);

    [Function(nameof(Api))]
    public async Task<HttpResponseData> Api(
        [HttpTrigger(AuthorizationLevel.Function, Route = "{*path}")] HttpRequestData http,
        [DurableClient] DurableTaskClient client
    )
    {
        var api = new HttpApi(backend, new DurableEngine(client), limits);
        var response = await api.HandleAsync(RequestOf(http));
        return await ReplyAsync(http, response);
    }

    private static ApiRequest RequestOf(HttpRequestData http)
    {
        return new ApiRequest(http.Method, http.Url.AbsolutePath, http.Query, Header, http.Body);

        string? Header(string name) =>
            http.Headers.TryGetValues(name, out var values) ? string.Join(',', values) : null;
    }

    private static async Task<HttpResponseData> ReplyAsync(HttpRequestData http, ApiResponse response)
    {
        var reply = http.CreateResponse((HttpStatusCode)response.Status);
        foreach (var (name, value) in response.Headers)
        {
            reply.Headers.TryAddWithoutValidation(name, value);
        }

        reply.Headers.TryAddWithoutValidation("Content-Type", response.ContentType);
        await reply.WriteBytesAsync(response.Body);
        return reply;
    }

    private Launcher Launcher(DurableTaskClient client) => new(backend, new DurableEngine(client));
}

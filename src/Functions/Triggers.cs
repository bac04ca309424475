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
    /// <summary>It takes a client, not a stream, so that the host does not download the file.</summary>
    [Function(nameof(OnUpload))]
    public Task OnUpload([BlobTrigger("uploads/{name}", Source = BlobTriggerSource.EventGrid, Connection = AppSettings.Storage)] BlobClient blob, [DurableClient] DurableTaskClient client) =>
        Launcher(client).OnUploadAsync(blob.Name, settings.Quiet);

    // Unless it is told to, the host does not retry a timer, and the next firing is a long way off.
    [Function(nameof(AnnualRanking))]
    [ExponentialBackoffRetry(8, "00:00:10", "00:10:00")]
    public Task AnnualRanking([TimerTrigger($"%{ServiceSettings.AnnualSchedule}%")] TimerInfo timer, [DurableClient] DurableTaskClient client) =>
        Launcher(client).OnTimerAsync(Cadence.Annual, timer.IsPastDue);

    [Function(nameof(MonthlyForecast))]
    [ExponentialBackoffRetry(8, "00:00:10", "00:10:00")]
    public Task MonthlyForecast([TimerTrigger($"%{ServiceSettings.MonthlySchedule}%")] TimerInfo timer, [DurableClient] DurableTaskClient client) =>
        Launcher(client).OnTimerAsync(Cadence.Monthly, timer.IsPastDue);

    [Function(nameof(Api))]
    public async Task<HttpResponseData> Api([HttpTrigger(AuthorizationLevel.Function, Route = "{*path}")] HttpRequestData http, [DurableClient] DurableTaskClient client)
    {
        var request = new ApiRequest(http.Method, http.Url.AbsolutePath, http.Query, name => http.Headers.TryGetValues(name, out var values) ? string.Join(',', values) : null, http.Body);
        var response = await new HttpApi(backend, new DurableEngine(client), limits).HandleAsync(request);
        var reply = http.CreateResponse((HttpStatusCode)response.Status);
        foreach (var (name, value) in response.Headers.Append(new("Content-Type", response.ContentType)))
        {
            reply.Headers.TryAddWithoutValidation(name, value);
        }

        await reply.WriteBytesAsync(response.Body);
        return reply;
    }

    private Launcher Launcher(DurableTaskClient client) => new(backend, new DurableEngine(client));
}

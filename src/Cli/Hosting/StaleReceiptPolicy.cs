using System.Net;
using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;

namespace RoadRisk.Cli.Hosting;

/// <summary>
/// Reports a queue message whose receipt is stale as gone, which the engine takes in its stride. A receipt goes stale
/// when a reply is lost or a lock runs out, and the message is delivered again whatever the worker does. Told of a
/// mismatch, the engine waits ten seconds before each of its next fetches, so that more locks run out, and it may never
/// release the orchestration.
/// </summary>
internal sealed class StaleReceiptPolicy : HttpPipelineSynchronousPolicy
{
    public static QueueClientOptions Options()
    {
        var options = new QueueClientOptions();
        options.AddPolicy(new StaleReceiptPolicy(), HttpPipelinePosition.PerCall);
        return options;
    }

    public override void OnReceivedResponse(HttpMessage message)
    {
        var hasError = message.Response.Headers.TryGetValue("x-ms-error-code", out var code);
        if (hasError && code == QueueErrorCode.PopReceiptMismatch)
        {
            throw new RequestFailedException(
                status: (int)HttpStatusCode.NotFound,
                message: "This worker no longer holds the message.",
                errorCode: QueueErrorCode.MessageNotFound.ToString(),
                innerException: null
            );
        }
    }
}

using Azure;
using Azure.Storage.Queues;
using RoadRisk.Cli.Hosting;

namespace RoadRisk.Tests.Cli.Recovery;

public sealed class FailingStorageTests(Azurite azurite) : RecoveryTest
{
    /// <summary>
    /// Each message that is lost on its way to a worker stays hidden for 30 seconds, and a run may lose several in
    /// turn.
    /// </summary>
    private static readonly TimeSpan Patience = 2 * Wait.Patience;

    [Fact]
    public async Task The_run_finishes_although_requests_fail_and_replies_are_lost()
    {
        await using var proxy = new FlakyProxy();
        var storage = proxy.InFrontOf(await azurite.NewAccountAsync());

        using (var worker = Child.RoadRisk("worker", "--storage", storage))
        using (var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]))
        {
            var study = await BeginAsync(service);

            await AssertEndsWholeAsync(service, study, Patience);
            var logs = worker.Lines.Concat(service.Process.Lines);
            Assert.DoesNotContain(logs, line => line.Contains("PopReceiptMismatch"));
        }

        Assert.True(proxy.Failures > 30, $"Only {proxy.Failures} requests failed.");
    }

    [Fact]
    public async Task A_message_whose_receipt_is_stale_is_gone_for_its_holder_and_stays_in_the_queue()
    {
        var queue = new QueueClient(await azurite.NewAccountAsync(), "work", StaleReceiptPolicy.Options());
        await queue.CreateAsync();
        await queue.SendMessageAsync("a chain");
        var held = (await queue.ReceiveMessageAsync()).Value;

        // An update issues a new receipt, which makes the one that is held stale.
        await queue.UpdateMessageAsync(held.MessageId, held.PopReceipt);

        Assert.Equal(404, await FailureStatusAsync(() => queue.UpdateMessageAsync(held.MessageId, held.PopReceipt)));
        Assert.Equal(404, await FailureStatusAsync(() => queue.DeleteMessageAsync(held.MessageId, held.PopReceipt)));

        // Another bad request, for one message more than a queue gives at once, keeps its own status.
        Assert.Equal(400, await FailureStatusAsync(() => queue.ReceiveMessagesAsync(maxMessages: 33)));

        var next = await queue.ReceiveMessageAsync();
        Assert.Equal("a chain", next.Value.MessageText);
    }

    private static async Task<int> FailureStatusAsync(Func<Task> request)
    {
        var failure = await Assert.ThrowsAsync<RequestFailedException>(request);
        return failure.Status;
    }
}

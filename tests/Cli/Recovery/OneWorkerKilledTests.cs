namespace RoadRisk.Tests.Cli.Recovery;

public sealed class OneWorkerKilledTests(Azurite azurite) : RecoveryTest
{
    [Fact]
    public async Task The_other_worker_finishes_the_run()
    {
        var storage = await azurite.NewAccountAsync();
        using var worker = Child.RoadRisk("worker", "--storage", storage);
        await worker.LineAsync("Working with");
        using var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]);
        var study = await BeginAsync(service);
        await Task.WhenAll(SomeChainsAsync(worker), SomeChainsAsync(service.Process));

        worker.Kill();

        // The run had not reached its last step, so there was work left to recover.
        var logs = worker.Lines.Concat(service.Process.Lines);
        Assert.DoesNotContain(logs, line => line.Contains("RankSites"));
        await AssertEndsWholeAsync(service, study);
    }
}

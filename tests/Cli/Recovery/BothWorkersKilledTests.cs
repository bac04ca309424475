using Azure.Storage.Blobs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Tests.Cli.Recovery;

public sealed class BothWorkersKilledTests(Azurite azurite) : RecoveryTest
{
    [Fact]
    public async Task Their_successors_finish_the_run_without_redoing_its_stored_work()
    {
        var storage = await azurite.NewAccountAsync();
        var study = await BeginAndKillBothAsync(storage);
        var before = await StoredAsync(storage);
        Assert.DoesNotContain(before, file => file.Name.EndsWith("result.json", StringComparison.Ordinal));

        using var worker = Child.RoadRisk("worker", "--storage", storage);
        using var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]);

        await AssertEndsWholeAsync(service, study);
        var after = await StoredAsync(storage);
        var earlierDraws = before.Where(file => file.Name.Contains("/draws/"));
        Assert.Subset(after.ToHashSet(), earlierDraws.ToHashSet());
    }

    private static Task<Artifact[]> StoredAsync(string storage) =>
        new BlobStore(new BlobServiceClient(storage)).ListAsync("runs/town/");

    /// <summary>Returns the study's address. Disposing of the two processes kills them.</summary>
    private async Task<string> BeginAndKillBothAsync(string storage)
    {
        using var worker = Child.RoadRisk("worker", "--storage", storage);
        using var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]);
        var study = await BeginAsync(service);
        await Task.WhenAll(SomeChainsAsync(worker), SomeChainsAsync(service.Process));
        return study;
    }
}

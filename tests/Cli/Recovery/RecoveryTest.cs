using System.Net;

namespace RoadRisk.Tests.Cli.Recovery;

/// <summary>
/// Whatever goes wrong, a run ends with the table of an undisturbed one. The faults are in separate classes, which
/// xUnit can run side by side.
/// </summary>
public abstract class RecoveryTest : IDisposable
{
    /// <summary>With these, a run has many chains, and lasts long enough to be interrupted.</summary>
    private const string Settings =
        """{"hotspots": {"model": "paper", "until": 2024, "batch_size": 50, "draws": 1500}}""";

    private const int SiteCount = 800;

    private static readonly Lazy<Task<string>> UndisturbedTable = new(RunUndisturbedAsync);

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static Task<string> ExpectedAsync() => UndisturbedTable.Value;

    /// <summary>Writes the study for the command, and returns the path of its sites.</summary>
    private protected static string WriteInput(Scratch scratch)
    {
        scratch.Write("in/study.json", Settings);
        return scratch.Write("in/sites.csv", Samples.Sites(SiteCount));
    }

    /// <summary>Uploads the study, starts it, and returns its address.</summary>
    private protected static async Task<string> BeginAsync(Service service)
    {
        await service.UploadAsync("town", "study.json", Settings);
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(SiteCount));
        await service.StartRunAsync(study);
        return study;
    }

    /// <summary>Reads all the while: the first table that a reader gets must be the whole one.</summary>
    private protected static async Task AssertEndsWholeAsync(Service service, string study, TimeSpan? patience = null)
    {
        var expected = await ExpectedAsync();
        var firstTable = await Wait.ForAsync(TableIfAnyAsync, "the result", patience);
        Assert.Equal(expected, firstTable);

        async Task<string?> TableIfAnyAsync()
        {
            using var response = await service.SendAsync("GET", $"{study}/runs/latest/results?format=csv");
            Assert.DoesNotContain(await service.RunsAsync(study), run => Service.Text(run, "status") == "failed");
            return response.StatusCode == HttpStatusCode.OK ? await response.Content.ReadAsStringAsync() : null;
        }
    }

    /// <summary>Waits until a worker is well into the run.</summary>
    private protected static Task SomeChainsAsync(Child worker)
    {
        return Wait.UntilAsync(() => Task.FromResult(FinishedChains() >= 3), "some chains to finish");

        int FinishedChains() => worker.Lines.Count(line => line.Contains("SampleChain finished"));
    }

    private static async Task<string> RunUndisturbedAsync()
    {
        using var scratch = new Scratch();
        var run = await Command.RunAsync(scratch["out"], "hotspots", WriteInput(scratch));
        return run.Text("hotspots.csv");
    }
}

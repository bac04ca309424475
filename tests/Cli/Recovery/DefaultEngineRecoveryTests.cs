using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Tests.Cli.Recovery;

/// <summary>The engine in memory forgets everything when it dies, so only the folder can carry a run on.</summary>
public sealed class DefaultEngineRecoveryTests : RecoveryTest
{
    [Fact]
    public async Task A_killed_command_reuses_its_finished_work()
    {
        using (Child.RoadRisk("hotspots", WriteInput(Scratch), "--out", Scratch["out"]))
        {
            await Wait.UntilAsync(() => Task.FromResult(WriteTimesOfDraws().Count >= 6), "some draws");
        }

        var before = WriteTimesOfDraws();
        Assert.False(File.Exists(Scratch["out/hotspots.csv"]));

        await AssertCommandEndsWholeAsync();
        Assert.Subset(WriteTimesOfDraws().ToHashSet(), before.ToHashSet());
    }

    [Fact]
    public async Task A_killed_service_carries_on_when_it_is_started_again()
    {
        string study;
        using (var killed = await Service.StartAsync(Scratch.Root))
        {
            study = await BeginAsync(killed);
            await SomeChainsAsync(killed.Process);
        }

        using var again = await Service.StartAsync(Scratch.Root);

        await AssertEndsWholeAsync(again, study);
    }

    [Fact]
    public async Task A_full_disk_gives_a_clear_error_and_damages_no_earlier_result()
    {
        var small = Scratch.Write("small.csv", Samples.Sites(count: 5));
        var earlier = await Command.RunAsync(Scratch["out"], "hotspots", small);
        var before = Results();

        using (var cramped = StartOnFullDisk("hotspots", WriteInput(Scratch), "--out", Scratch["out"]))
        {
            Assert.Equal(1, await cramped.ExitAsync());
            Assert.StartsWith("error: The disk is full", cramped.Lines.Last(line => line.Length > 0));
        }

        Assert.Equal(before, Results());
        await AssertCommandEndsWholeAsync();

        string[] Results() => [earlier.Text("hotspots.csv"), earlier.Text("summary.json"), earlier.Text("report.html")];
    }

    [Fact]
    public void The_systems_own_error_for_a_full_device_is_recognised()
    {
        var path = Needs.Existing("/dev/full", "This system has no /dev/full.");
        using var device = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

        var error = Assert.Throws<IOException>(() => RandomAccess.Write(device, new byte[1], fileOffset: 0));

        Assert.True(AtomicFile.Explain("x", error).IsFull);
    }

    /// <summary>A limit on the size of files makes writes fail as a full disk does, and needs no privilege.</summary>
    private static Child StartOnFullDisk(params string[] arguments)
    {
        const string Script = "trap '' XFSZ; ulimit -f 1000; exec dotnet \"$@\"";

        // The runtime otherwise maps its code through a file, which the limit would also apply to.
        var environment = new Dictionary<string, string> { ["DOTNET_EnableWriteXorExecute"] = "0" };
        return new Child(Needs.Program("bash"), ["-c", Script, "bash", Child.RoadRiskDll, .. arguments], environment);
    }

    private async Task AssertCommandEndsWholeAsync()
    {
        var expected = await ExpectedAsync();
        var run = await Command.RunAsync(Scratch["out"], "hotspots", WriteInput(Scratch));
        Assert.Equal(expected, run.Text("hotspots.csv"));
    }

    private Dictionary<string, DateTime> WriteTimesOfDraws()
    {
        if (!Directory.Exists(Scratch["out"]))
        {
            return [];
        }

        var files = Directory.GetFiles(Scratch["out"], "*.bin", SearchOption.AllDirectories);
        return files.ToDictionary(file => file, File.GetLastWriteTimeUtc);
    }
}

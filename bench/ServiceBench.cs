using System.Diagnostics;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>
/// Workers on Azurite: what a second one gains, and what losing one costs. The command itself is the first worker.
/// </summary>
internal sealed class ServiceBench(Azurite azurite, string sites, OutputFolder output)
{
    /// <summary>Makes the engine run one activity at a time.</summary>
    private static readonly Dictionary<string, string> OneThread = new() { ["DOTNET_PROCESSOR_COUNT"] = "1" };

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        using var azurite = new Azurite();

        // Long histories make the sampling outweigh the emulator's own work, which competes for the same cores.
        var sites = scratch.Write("town.csv", SampleTables.Sites(seed: 1, count: 6000, years: 40).ToCsv());
        var bench = new ServiceBench(azurite, sites, new OutputFolder(scratch["out"]));

        var table = await bench.CompareOneWorkerWithTwoAsync();
        await bench.KillOneWorkerAsync(table);
        await bench.KillBothWorkersAsync(table);
    }

    private static async Task<Child> StartWorkerAsync(string storage)
    {
        var worker = new Child(Measured.RoadRisk, ["worker", "--storage", storage, "--threads", "1"], OneThread);
        await worker.LineAsync("Working with");
        return worker;
    }

    /// <summary>Returns the table of the undisturbed run with one worker.</summary>
    private async Task<string> CompareOneWorkerWithTwoAsync()
    {
        var alone = await TimeCommandAsync(await azurite.NewAccountAsync());
        var table = ReadTable();
        var pair = await TimePairAsync(await azurite.NewAccountAsync());

        var speedUp = alone / pair;
        Console.WriteLine($"One single-threaded worker: {alone:F1} s. Two: {pair:F1} s. Speed-up {speedUp:F2}");
        return table;
    }

    private async Task KillOneWorkerAsync(string undisturbedTable)
    {
        var storage = await azurite.NewAccountAsync();
        using var worker = await StartWorkerAsync(storage);

        var seconds = await TimeCommandAsync(storage, meanwhile: KillAfterFirstBatchAsync);

        var isSame = undisturbedTable == ReadTable();
        Console.WriteLine($"Two, with one killed after its first batch: {seconds:F1} s. Same table: {isSame}");

        async Task KillAfterFirstBatchAsync()
        {
            await worker.LineAsync("SummariseBatch finished");
            worker.Kill();
        }
    }

    /// <summary>
    /// Near the end little is left to do, so nearly all of the time is the wait for the dead workers' messages and
    /// leases.
    /// </summary>
    private async Task KillBothWorkersAsync(string undisturbedTable)
    {
        var storage = await azurite.NewAccountAsync();
        using (var worker = await StartWorkerAsync(storage))
        using (var command = StartCommand(storage))
        {
            await command.LineAsync("90%");
        }

        var seconds = await TimePairAsync(storage);

        var isSame = undisturbedTable == ReadTable();
        Console.WriteLine($"Both killed at 90%: finished {seconds:F1} s after their restart. Same table: {isSame}");
    }

    private async Task<double> TimePairAsync(string storage)
    {
        using var worker = await StartWorkerAsync(storage);
        return await TimeCommandAsync(storage);
    }

    /// <summary>Seconds from the command's start to its report.</summary>
    private async Task<double> TimeCommandAsync(string storage, Func<Task>? meanwhile = null)
    {
        OutputFolder.Remove(output.Root);

        var clock = Stopwatch.StartNew();
        using var command = StartCommand(storage);
        if (meanwhile is not null)
        {
            await meanwhile();
        }

        await command.LineAsync("Report:");
        return clock.Elapsed.TotalSeconds;
    }

    private Child StartCommand(string storage)
    {
        var lastFitted = SampleTables.LastYear - 1;
        string[] analysis = ["hotspots", sites, "--model", "paper", "--until", $"{lastFitted}"];
        return new Child(Measured.RoadRisk, [.. analysis, "--storage", storage, "--out", output.Root], OneThread);
    }

    private string ReadTable() => File.ReadAllText(output["hotspots.csv"]);
}

using System.Diagnostics;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>Workers on Azurite: what a second one gains, and what losing one costs.</summary>
internal static class ServiceBench
{
    /// <summary>Makes the engine run one activity at a time.</summary>
    private static readonly Dictionary<string, string> OneThread = new() { ["DOTNET_PROCESSOR_COUNT"] = "1" };

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        using var azurite = new Azurite();

        // Long histories make the sampling outweigh the emulator's own work, which competes for the same cores.
        var file = scratch.Write("town.csv", SampleTables.Sites(1, 6000, years: 40).ToCsv());
        Child Command(string storage) => new(Measured.RoadRisk, ["hotspots", file, "--model", "paper", "--until", $"{SampleTables.LastYear - 1}", "--storage", storage, "--out", scratch["out"]], OneThread);

        var (alone, table) = (await TimeAsync(await azurite.NewAccountAsync(), workers: 0), File.ReadAllText(scratch["out/hotspots.csv"]));
        var pair = await TimeAsync(await azurite.NewAccountAsync(), workers: 1);
        Console.WriteLine($"One single-threaded worker: {alone:F1} s. Two: {pair:F1} s. Speed-up {alone / pair:F2}");

        var bereft = await TimeAsync(await azurite.NewAccountAsync(), workers: 1, async worker =>
        {
            await worker.LineAsync("SummariseBatch finished");
            worker.Kill();
        });
        Console.WriteLine($"Two, with one killed after its first batch: {bereft:F1} s. Same table: {table == File.ReadAllText(scratch["out/hotspots.csv"])}");

        // Near the end little is left to do, so nearly all of the time is the wait for the dead workers' messages and leases.
        var storage = await azurite.NewAccountAsync();
        using (var worker = await WorkerAsync(storage))
        using (var command = Command(storage))
        {
            await command.LineAsync("90%");
        }

        Console.WriteLine($"Both killed at 90%: finished {await TimeAsync(storage, workers: 1):F1} s after their restart. Same table: {table == File.ReadAllText(scratch["out/hotspots.csv"])}");

        async Task<double> TimeAsync(string account, int workers, Func<Child, Task>? disturb = null)
        {
            Directory.CreateDirectory(scratch["out"]).Delete(recursive: true);
            using var worker = workers > 0 ? await WorkerAsync(account) : null;
            var clock = Stopwatch.StartNew();
            using var command = Command(account);
            await (worker is null || disturb is null ? Task.CompletedTask : disturb(worker));
            await command.LineAsync("Report:");
            return clock.Elapsed.TotalSeconds;
        }
    }

    private static async Task<Child> WorkerAsync(string storage)
    {
        var worker = new Child(Measured.RoadRisk, ["worker", "--storage", storage, "--threads", "1"], OneThread);
        await worker.LineAsync("Working with");
        return worker;
    }
}

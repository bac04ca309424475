using System.CommandLine;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Service;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;

namespace RoadRisk.Cli.Commands;

internal static class WorkerCommand
{
    private const int MaxThreads = 256;

    public static Command Create(Screen screen)
    {
        var storage = SharedOptions.Storage();
        storage.Required = true;
        var threads = new Option<int>("--threads") { HelpName = "N", Description = "How many activities to run at once.", DefaultValueFactory = _ => Environment.ProcessorCount };
        var command = new Command("worker", "Help with the runs that other roadrisk commands start on the same --storage.") { storage, threads };
        command.SetAction(async (parsed, stop) =>
        {
            var count = parsed.GetValue(threads) is >= 1 and <= MaxThreads and var given ? given : throw new InputException($"--threads must be from 1 to {MaxThreads}.");
            using var observability = new Observability();
            await using var host = await LocalHost.OnStorageAsync(parsed.GetRequiredValue(storage), observability.Logs, count);
            screen.Say($"Working with {Models.Words.Count(count, "thread")} (Ctrl+C stops it)");
            await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
        return command;
    }
}

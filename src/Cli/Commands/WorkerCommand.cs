using System.CommandLine;
using RoadRisk.Cli.Flags;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Service;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Models;

namespace RoadRisk.Cli.Commands;

internal sealed class WorkerCommand : Command
{
    private const int MaxThreads = 256;

    private readonly Screen screen;
    private readonly Option<string> storage = CommonFlags.Storage();

    private readonly Option<int> threads = new("--threads")
    {
        HelpName = "N",
        Description = "How many activities to run at once.",
        DefaultValueFactory = _ => Environment.ProcessorCount,
    };

    public WorkerCommand(Screen screen)
        : base("worker", "Help with the runs that other roadrisk commands start on the same --storage.")
    {
        this.screen = screen;
        storage.Required = true;

        Add(storage);
        Add(threads);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var count = parsed.GetValue(threads);
        if (count is < 1 or > MaxThreads)
        {
            throw new InputException($"--threads must be from 1 to {MaxThreads}.");
        }

        var connection = parsed.GetRequiredValue(storage);
        using var observability = new Observability();
        await using var host = await LocalHost.OnStorageAsync(connection, observability.Logs, count);
        screen.Say($"Working with {Words.Count(count, "thread")} (Ctrl+C stops it)");

        // Being stopped is how a worker ends, so it is no fault.
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}

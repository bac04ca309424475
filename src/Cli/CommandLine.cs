using System.CommandLine;
using Azure;
using RoadRisk.Cli.Commands;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Pipeline;

namespace RoadRisk.Cli;

/// <summary>The <c>roadrisk</c> command: its subcommands, and how each kind of fault ends.</summary>
internal static class CommandLine
{
    public const int Failed = 1, BadInput = 2, Interrupted = 130;

    public static async Task<int> RunAsync(string[] args, Screen screen, CancellationToken stop = default)
    {
        var root = new RootCommand("Forecasts where and when road crashes are likely, and scores itself against the simple method on your own data.")
        {
            DemoCommand.Create(screen),
            RunCommand.Create(screen),
            HotspotsCommand.Create(screen),
            ZonesCommand.Create(screen),
            DailyCommand.Create(screen),
            FlowCommand.Create(screen),
            RoadsCommand.Create(screen),
            PrepareCommand.Create(screen),
            ServeCommand.Create(screen),
            WorkerCommand.Create(screen),
            SchemaCommand.Create(screen),
        };

        // Without this, an argument that starts with @ would be read as a file of more arguments.
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            var command = parsed.CommandResult.Command == root ? "" : $" {parsed.CommandResult.Command.Name}";
            screen.Error($"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} See roadrisk{command} --help.");
            return BadInput;
        }

        try
        {
            var configuration = new InvocationConfiguration { Output = screen.Output, Error = screen.Errors, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(20) };
            return await parsed.InvokeAsync(configuration, stop);
        }
        catch (InputException error)
        {
            screen.Error(error.Message);
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            screen.Error("Stopped. Run the same command again to carry on from here.");
            return Interrupted;
        }
        catch (Exception error)
        {
            screen.Error(error switch
            {
                LastingException or IOException or UnauthorizedAccessException => error.Message,
                _ when (error as RequestFailedException ?? error.InnerException as RequestFailedException) is { } storage =>
                    $"The storage account could not be used: {storage.Message.Split('\n')[0].TrimEnd()} Check --storage, and that the account or emulator is running.",
                _ => $"This is a fault in RoadRisk. {error}",
            });
            return Failed;
        }
    }
}

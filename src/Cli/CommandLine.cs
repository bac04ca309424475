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
    public const int Succeeded = 0;

    public const int Failed = 1;

    public const int BadInput = 2;

    /// <summary>What shells report for Ctrl+C: 128 and the number of SIGINT.</summary>
    public const int Interrupted = 130;

    private const string Description =
        "Forecasts where and when road crashes are likely, "
        + "and scores itself against the simple method on your own data.";

    /// <summary>
    /// How long a command has to stop in after Ctrl+C. Leaving a shared task hub can take half of it.
    /// </summary>
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(20);

    public static RootCommand Create(Screen screen) =>
        new(Description)
        {
            new DemoCommand(screen),
            new InspectCommand(screen),
            new RunCommand(screen),
            AnalysisCommands.Hotspots(screen),
            AnalysisCommands.Zones(screen),
            AnalysisCommands.Daily(screen),
            AnalysisCommands.Flow(screen),
            AnalysisCommands.Roads(screen),
            AnalysisCommands.Prepare(screen),
            new ServeCommand(screen),
            new WorkerCommand(screen),
            new SchemaCommand(screen),
        };

    /// <summary>Returns the exit code.</summary>
    public static async Task<int> RunAsync(string[] args, Screen screen, CancellationToken stop = default)
    {
        // Without this, an argument that starts with @ would be read as a file of more arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = Create(screen).Parse(args.Length == 0 ? ["--help"] : args, parsing);
        if (parsed.Errors.Count > 0)
        {
            screen.Error(DescribeMisuse(parsed));
            return BadInput;
        }

        var invocation = new InvocationConfiguration
        {
            Output = screen.Output,
            Error = screen.Errors,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeToStop,
        };
        try
        {
            return await parsed.InvokeAsync(invocation, stop);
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
            screen.Error(DescribeFault(error));
            return Failed;
        }
    }

    private static string DescribeMisuse(ParseResult parsed)
    {
        var problems = string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct());
        var command = parsed.CommandResult.Command;
        var invoked = command is RootCommand ? "roadrisk" : $"roadrisk {command.Name}";
        return $"{problems} See {invoked} --help.";
    }

    private static string DescribeFault(Exception error)
    {
        if (error is LastingException or IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }

        var storageFault = error as RequestFailedException ?? error.InnerException as RequestFailedException;
        if (storageFault is not null)
        {
            // The lines after the first are a dump of the response.
            var cause = storageFault.Message.Split('\n')[0].TrimEnd();
            return $"The storage account could not be used: {cause} "
                + "Check --storage, and that the account or emulator is running.";
        }

        return $"This is a fault in RoadRisk. {error}";
    }
}

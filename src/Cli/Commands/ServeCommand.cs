using System.CommandLine;
using System.Net;
using RoadRisk.Cli.Flags;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Service;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Api;

namespace RoadRisk.Cli.Commands;

internal sealed class ServeCommand : Command
{
    private const string KeyVariable = "ROADRISK_KEY";

    /// <summary>A shorter key could be guessed.</summary>
    private const int ShortestKey = 16;

    /// <summary>The Azure Functions host's own, so that one address suits both.</summary>
    private const int DefaultPort = 7071;

    private const int DefaultQuietSeconds = 5;

    /// <summary>How long the requests that are under way get to finish in, once the service is told to stop.</summary>
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(3);

    private readonly Screen screen;
    private readonly Option<string> data = CommonFlags.Out("roadrisk-data");
    private readonly Option<string> storage = CommonFlags.Storage();

    private readonly Option<string> address = new("--host")
    {
        HelpName = "ADDRESS",
        Description = "The IP address to listen on. Any but loopback needs a key.",
        DefaultValueFactory = _ => "127.0.0.1",
    };

    private readonly Option<int> port = new("--port")
    {
        HelpName = "N",
        Description = "The port, or 0 for any free one.",
        DefaultValueFactory = _ => DefaultPort,
    };

    private readonly Option<string> key = new("--key")
    {
        HelpName = "KEY",
        Description = $"What callers must send. {KeyVariable} keeps it out of the list of processes.",
    };

    // The parser does not fill in the defaults of these three, since an environment variable comes before them.
    private readonly Option<string> annual = new("--annual-schedule")
    {
        HelpName = "CRON",
        Description = $"When rankings refresh, in UTC. [default: {ServiceSettings.DefaultAnnualSchedule}]",
    };

    private readonly Option<string> monthly = new("--monthly-schedule")
    {
        HelpName = "CRON",
        Description = $"When forecasts refresh, in UTC. [default: {ServiceSettings.DefaultMonthlySchedule}]",
    };

    private readonly Option<string> quiet = new("--quiet-seconds")
    {
        HelpName = "N",
        Description = $"How long a study's files must be still before it runs. [default: {DefaultQuietSeconds}]",
    };

    public ServeCommand(Screen screen)
        : base("serve", "Run the service on this machine: a web page, the API, upload watching and the timers.")
    {
        this.screen = screen;
        data.Description = "The folder for uploads and runs, unless there is --storage.";

        Add(data);
        Add(storage);
        Add(address);
        Add(port);
        Add(key);
        Add(annual);
        Add(monthly);
        Add(quiet);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var secret = FlagOrVariable(parsed, key, KeyVariable);
        var endpoint = Endpoint(parsed.GetRequiredValue(address), parsed.GetValue(port), secret);
        var quietSeconds = FlagOrVariable(parsed, quiet, ServiceSettings.QuietSeconds);
        var quietPeriod = ServiceSettings.Quiet(quietSeconds, DefaultQuietSeconds);
        var timers = Timers(parsed);
        var folder = parsed.GetRequiredValue(data);

        using var observability = new Observability();
        using var limits = new ApiLimits();
        await using var host = await LocalHost.StartAsync(folder, parsed.GetValue(storage), observability.Logs);
        if (!host.IsShared)
        {
            var uploads = Directory.CreateDirectory(Path.Combine(folder, "uploads"));
            screen.Note($"Watching {uploads.FullName}, where each folder is a study.");
            await host.Launcher.ResumeAsync();
        }

        var api = new HttpApi(host.Backend, host.Hub, limits);
        await using var server = await WebServer.StartAsync(endpoint, new Gate(secret), api);
        screen.Say($"RoadRisk is at {server.Urls.First()}/ (Ctrl+C stops it)");
        await new Housekeeping(host, stop).RunAsync(quietPeriod, timers);

        using var patience = new CancellationTokenSource(TimeToFinish);
        await server.StopAsync(patience.Token);
    }

    private ScheduledTimer[] Timers(ParseResult parsed)
    {
        var annualSchedule = FlagOrVariable(parsed, annual, ServiceSettings.AnnualSchedule);
        var monthlySchedule = FlagOrVariable(parsed, monthly, ServiceSettings.MonthlySchedule);
        return
        [
            ScheduledTimer.Parse(Cadence.Annual, annualSchedule ?? ServiceSettings.DefaultAnnualSchedule),
            ScheduledTimer.Parse(Cadence.Monthly, monthlySchedule ?? ServiceSettings.DefaultMonthlySchedule),
        ];
    }

    private static string? FlagOrVariable(ParseResult parsed, Option<string> flag, string variable)
    {
        if (parsed.GetValue(flag) is { } given)
        {
            return given;
        }

        var value = Environment.GetEnvironmentVariable(variable);
        return string.IsNullOrEmpty(value) ? null : value;
    }

    private static IPEndPoint Endpoint(string host, int port, string? key)
    {
        var address = AddressOf(host);
        if (port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InputException($"--port must be from 0 to {IPEndPoint.MaxPort}.");
        }

        if (key is null && !IPAddress.IsLoopback(address))
        {
            throw new InputException(
                $"Other machines can reach {host}, so it needs a key. Set {KeyVariable} or give --key."
            );
        }

        if (key is not null && !IsFitToBeAKey(key))
        {
            throw new InputException($"The key must be at least {ShortestKey} ASCII characters, with no spaces.");
        }

        return new IPEndPoint(address, port);
    }

    private static IPAddress AddressOf(string host)
    {
        if (host == "localhost")
        {
            return IPAddress.Loopback;
        }

        if (!IPAddress.TryParse(host, out var address))
        {
            throw new InputException($"--host {Words.Quote(host)} is not an IP address. Give one such as 127.0.0.1.");
        }

        return address;
    }

    /// <summary>It travels in a header, so it must be visible ASCII.</summary>
    private static bool IsFitToBeAKey(string key) =>
        key.Length >= ShortestKey && !key.AsSpan().ContainsAnyExceptInRange('!', '~');
}

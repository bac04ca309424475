using System.CommandLine;
using System.Net;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Service;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Api;

namespace RoadRisk.Cli.Commands;

internal static class ServeCommand
{
    private const string KeyVariable = "ROADRISK_KEY";
    private const int ShortestKey = 16;

    public static Command Create(Screen screen)
    {
        var (data, storage) = (SharedOptions.Out("roadrisk-data"), SharedOptions.Storage());
        data.Description = "The folder for uploads and runs, unless there is --storage.";
        var address = new Option<string>("--host") { HelpName = "ADDRESS", Description = "The IP address to listen on. Any but loopback needs a key.", DefaultValueFactory = _ => "127.0.0.1" };
        var port = new Option<int>("--port") { HelpName = "N", Description = "The port, or 0 for any free one.", DefaultValueFactory = _ => 7071 };
        var key = new Option<string>("--key") { HelpName = "KEY", Description = $"What callers must send. {KeyVariable} keeps it out of the list of processes." };
        var annual = new Option<string>("--annual-schedule") { HelpName = "CRON", Description = $"When rankings refresh, in UTC. [default: {ServiceSettings.DefaultAnnualSchedule}]" };
        var monthly = new Option<string>("--monthly-schedule") { HelpName = "CRON", Description = $"When forecasts refresh, in UTC. [default: {ServiceSettings.DefaultMonthlySchedule}]" };
        var quiet = new Option<string>("--quiet-seconds") { HelpName = "N", Description = "How long a study's files must be still before it runs. [default: 5]" };
        var command = new Command("serve", "Run the service on this machine: a web page, the API, upload watching and the timers.") { data, storage, address, port, key, annual, monthly, quiet };
        command.SetAction(async (parsed, stop) =>
        {
            string? Given(Option<string> option, string variable) => parsed.GetValue(option) ?? (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null);
            var secret = Given(key, KeyVariable);
            var endpoint = Endpoint(parsed.GetRequiredValue(address), parsed.GetValue(port), secret);
            var stillness = ServiceSettings.Quiet(Given(quiet, ServiceSettings.QuietSeconds), fallback: 5);
            ScheduledTimer[] timers =
            [
                ScheduledTimer.Parse(Cadence.Annual, Given(annual, ServiceSettings.AnnualSchedule) ?? ServiceSettings.DefaultAnnualSchedule),
                ScheduledTimer.Parse(Cadence.Monthly, Given(monthly, ServiceSettings.MonthlySchedule) ?? ServiceSettings.DefaultMonthlySchedule),
            ];

            using var observability = new Observability();
            using var limits = new ApiLimits();
            await using var host = await LocalHost.StartAsync(parsed.GetRequiredValue(data), parsed.GetValue(storage), observability.Logs);
            if (!host.IsShared)
            {
                var uploads = Directory.CreateDirectory(Path.Combine(parsed.GetRequiredValue(data), "uploads"));
                screen.Note($"Watching {uploads.FullName}, where each folder is a study.");
                await host.Launcher.ResumeAsync();
            }

            await using var server = await WebServer.StartAsync(endpoint, new Gate(secret), new HttpApi(host.Backend, host.Hub, limits));
            screen.Say($"RoadRisk is at {server.Urls.First()}/ (Ctrl+C stops it)");
            await Housekeeping.RunAsync(host, stillness, timers, stop);
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
            await server.StopAsync(patience.Token);
        });
        return command;
    }

    private static IPEndPoint Endpoint(string host, int port, string? key)
    {
        var address = host == "localhost" ? IPAddress.Loopback
            : IPAddress.TryParse(host, out var parsed) ? parsed
            : throw new InputException($"--host {Models.Words.Quote(host)} is not an IP address. Give one such as 127.0.0.1.");
        return port is < 0 or > IPEndPoint.MaxPort ? throw new InputException($"--port must be from 0 to {IPEndPoint.MaxPort}.")
            : key is null && !IPAddress.IsLoopback(address) ? throw new InputException($"Other machines can reach {host}, so it needs a key. Set {KeyVariable} or give --key.")
            : key is not null && (key.Length < ShortestKey || key.AsSpan().ContainsAnyExceptInRange('!', '~')) ? throw new InputException($"The key must be at least {ShortestKey} ASCII characters, with no spaces.")
            : new IPEndPoint(address, port);
    }
}

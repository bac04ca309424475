using RoadRisk.Cli.Hosting;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Cli.Service;

/// <summary>What a service does unasked. A chore that fails is logged and tried again, and never stops the others.</summary>
internal static class Housekeeping
{
    private static readonly TimeSpan DrawsKept = TimeSpan.FromDays(90), HistoryKept = TimeSpan.FromHours(1);

    public static Task RunAsync(LocalHost host, TimeSpan quiet, ScheduledTimer[] timers, CancellationToken stop)
    {
        async Task RepeatAsync(string what, TimeSpan pause, Func<Task> chore)
        {
            while (!stop.IsCancellationRequested)
            {
                var wait = pause;
                try
                {
                    await chore().WaitAsync(stop);
                }
                catch (Exception error) when (!stop.IsCancellationRequested)
                {
                    host.Backend.Log.ServiceFault(error, what);
                    wait += TimeSpan.FromSeconds(5);
                }
                catch (Exception)
                {
                    return;
                }

                await Task.Delay(wait, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        return Task.WhenAll(
        [
            RepeatAsync("Watching the uploads", TimeSpan.FromSeconds(1), new UploadWatcher(host.Backend.Artifacts, host.Launcher, quiet).PollAsync),
            RepeatAsync("Tidying", HistoryKept, () => TidyAsync(host)),
            .. timers.Select(timer => RepeatAsync("A timer", TimeSpan.FromSeconds(1), () => timer.PollAsync(host.Backend, host.Launcher.OnTimerAsync))),
        ]);
    }

    private static async Task TidyAsync(LocalHost host)
    {
        await host.Hub.ForgetAsync(HistoryKept);
        foreach (var study in await host.Backend.Artifacts.FoldersAsync("runs/"))
        {
            await Retention.DeleteOldDrawsAsync(host.Backend, study, DrawsKept);
        }
    }
}

using RoadRisk.Cli.Hosting;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Cli.Service;

/// <summary>
/// What a service does unasked, until it is stopped. A chore that fails is logged and tried again, and never stops the
/// others.
/// </summary>
internal sealed class Housekeeping(LocalHost host, CancellationToken stop)
{
    /// <summary>How long a run that is no longer the latest keeps its draws.</summary>
    private static readonly TimeSpan DrawsKept = TimeSpan.FromDays(90);

    /// <summary>How long the engine keeps an orchestration's history, and so how often there is any to drop.</summary>
    private static readonly TimeSpan HistoryKept = TimeSpan.FromHours(1);

    private static readonly TimeSpan PollPause = TimeSpan.FromSeconds(1);

    /// <summary>Added to a chore's pause after a fault, so that a lasting one does not flood the log.</summary>
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(5);

    /// <param name="quiet">How long a study's files must be still before it runs.</param>
    public Task RunAsync(TimeSpan quiet, ScheduledTimer[] timers)
    {
        var uploads = new UploadWatcher(host.Backend.Artifacts, host.Launcher, quiet);
        List<Task> chores =
        [
            RepeatAsync("Watching the uploads", PollPause, uploads.PollAsync),
            RepeatAsync("Tidying", HistoryKept, TidyAsync),
        ];
        foreach (var timer in timers)
        {
            chores.Add(RepeatAsync("A timer", PollPause, () => timer.PollAsync(host.Backend, host.Launcher)));
        }

        return Task.WhenAll(chores);
    }

    private async Task RepeatAsync(string what, TimeSpan pause, Func<Task> chore)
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
                wait += PauseAfterFault;
            }
            catch (Exception)
            {
                // The service is stopping, which is what cut the chore short.
                return;
            }

            await Task.Delay(wait, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task TidyAsync()
    {
        await host.Hub.ForgetAsync(HistoryKept);
        foreach (var study in await host.Backend.Artifacts.FoldersAsync("runs/"))
        {
            await Retention.DeleteOldDrawsAsync(host.Backend, study, DrawsKept);
        }
    }
}

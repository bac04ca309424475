using NCrontab;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Service;

/// <summary>
/// Does on one machine what a timer trigger does in Azure: times that were missed while it was down fire once.
/// </summary>
internal sealed class ScheduledTimer(Cadence cadence, CrontabSchedule schedule)
{
    /// <summary>Azure's schedules start with the second. Cron's usual five fields are taken too.</summary>
    private const int FieldsWithSeconds = 6;

    /// <summary>A timer that fires any later than this was missed, and not just slow to be polled.</summary>
    private static readonly TimeSpan OnTime = TimeSpan.FromMinutes(1);

    /// <summary>When the store next needs looking at.</summary>
    private DateTime due = DateTime.MinValue;

    public static ScheduledTimer Parse(Cadence cadence, string text)
    {
        var fields = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
        var options = new CrontabSchedule.ParseOptions { IncludingSeconds = fields == FieldsWithSeconds };
        if (CrontabSchedule.TryParse(text, options) is not { } schedule)
        {
            throw new InputException(
                $"The {Json.Word(cadence)} schedule cannot be {Words.Quote(text)}. "
                    + "Give six fields (second, minute, hour, day, month, weekday), "
                    + $"such as \"{ServiceSettings.DefaultAnnualSchedule}\"."
            );
        }

        return new ScheduledTimer(cadence, schedule);
    }

    /// <summary>It fires before it records that it has, since firing twice does no harm.</summary>
    public async Task PollAsync(Backend backend, Launcher launcher)
    {
        var now = backend.Clock.GetUtcNow();
        if (now.UtcDateTime < due)
        {
            return;
        }

        // A timer that has never fired counts from now.
        var name = $"service/{Json.Word(cadence)}-timer.json";
        var last = await backend.Artifacts.ChangeAsync<Fired>(name, present => present ?? new Fired(now));
        var overdue = now.UtcDateTime - NextAfter(last);
        if (overdue >= TimeSpan.Zero)
        {
            var isLate = overdue > OnTime;
            await launcher.OnTimerAsync(cadence, isLate);
            last = await backend.Artifacts.ChangeAsync<Fired>(name, _ => new Fired(now));
        }

        due = NextAfter(last);
    }

    private DateTime NextAfter(Fired last) => schedule.GetNextOccurrence(last.Time.UtcDateTime);

    private sealed record Fired(DateTimeOffset Time);
}

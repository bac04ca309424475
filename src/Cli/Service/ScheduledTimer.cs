using NCrontab;
using RoadRisk.Data;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Service;

/// <summary>Does on one machine what a timer trigger does in Azure: times that were missed while it was down fire once.</summary>
internal sealed class ScheduledTimer(Cadence cadence, CrontabSchedule schedule)
{
    /// <summary>When the store next needs looking at.</summary>
    private DateTime due = DateTime.MinValue;

    public static ScheduledTimer Parse(Cadence cadence, string text)
    {
        var fields = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
        return new ScheduledTimer(cadence, CrontabSchedule.TryParse(text, new CrontabSchedule.ParseOptions { IncludingSeconds = fields == 6 }) ?? throw new InputException(
            $"The {Json.Word(cadence)} schedule cannot be {Models.Words.Quote(text)}. Give six fields (second, minute, hour, day, month, weekday), such as \"{ServiceSettings.DefaultAnnualSchedule}\"."));
    }

    /// <summary>It fires before it records that it has, since firing twice does no harm.</summary>
    public async Task PollAsync(Backend backend, Func<Cadence, bool, Task> fire)
    {
        var (now, name) = (backend.Clock.GetUtcNow(), $"service/{Json.Word(cadence)}-timer.json");
        if (now.UtcDateTime < due)
        {
            return;
        }

        var last = (await backend.Artifacts.ChangeAsync<Fired>(name, present => present ?? new Fired(now))).Time;
        if (now.UtcDateTime - schedule.GetNextOccurrence(last.UtcDateTime) is { Ticks: >= 0 } overdue)
        {
            await fire(cadence, overdue.TotalMinutes > 1);
            last = (await backend.Artifacts.ChangeAsync<Fired>(name, _ => new Fired(now))).Time;
        }

        due = schedule.GetNextOccurrence(last.UtcDateTime);
    }

    private sealed record Fired(DateTimeOffset Time);
}

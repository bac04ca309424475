using static RoadRisk.Tests.Support.Service;

namespace RoadRisk.Tests.Cli.Serve;

/// <summary>The service's schedules.</summary>
public sealed class TimerTests : IDisposable
{
    private const string Town = "/api/studies/town";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_timer_says_how_stale_each_study_is_whatever_is_wrong_with_the_others()
    {
        var sites = Samples.Sites(count: 5);
        scratch.Write("uploads/broken/sites.csv", sites);
        scratch.Write("runs/broken/status.json", "damaged");
        scratch.Write("uploads/settings/sites.csv", sites);
        scratch.Write("uploads/settings/study.json", "{ nonsense");
        var oldUpload = scratch.Write("uploads/town/sites.csv", sites);
        File.SetLastWriteTimeUtc(oldUpload, DateTime.UtcNow.AddDays(-400.5));

        using var service = await StartAsync(scratch.Root, ["--annual-schedule", "*/2 * * * * *"]);
        await Wait.UntilAsync(() => IsSaidToBeStaleAsync(service), "the notice");

        var notices = await NoticesAsync(service);
        Assert.Matches(@"It ends on 2025-12-31, [\d,]+ days ago, and was uploaded 400 days ago", notices);
        Assert.Single(await service.RunsAsync(Town));

        var refused = Assert.Single(await service.EndedAsync("/api/studies/settings"));
        Assert.Contains("study.json, line 1", Text(refused, "message"));

        var list = await service.CallAsync("GET", "/api/studies");
        Assert.Equal(3, list.GetProperty("studies").GetArrayLength());
    }

    [Fact]
    public async Task A_time_that_was_missed_fires_once_at_the_next_start()
    {
        const string LongAgo = """{"format_version":1,"time":"2020-06-01T00:00:00+00:00"}""";
        var record = scratch.Write("service/annual-timer.json", LongAgo);

        using var service = await StartAsync(scratch.Root);
        await service.Process.LineAsync("ListStudies finished");
        await Wait.UntilAsync(() => Task.FromResult(IsRecordUpdated()), "the timer's record");

        var firing = Assert.Single(service.Process.Lines, line => line.Contains("timer fired"));
        Assert.Contains("The Annual timer fired (late: True)", firing);

        bool IsRecordUpdated() => !File.ReadAllText(record).Contains("2020-06");
    }

    private static async Task<string> NoticesAsync(Service service) =>
        Text(await service.CallAsync("GET", Town), "notices");

    private static async Task<bool> IsSaidToBeStaleAsync(Service service)
    {
        var runs = await service.RunsAsync(Town);
        if (runs.Length == 0)
        {
            return false;
        }

        var notices = await NoticesAsync(service);
        return notices.Contains("stale");
    }
}

using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Tests.Pipeline.Runs;

public sealed class RunBookTests : IDisposable
{
    private const string Study = "s";

    private readonly Scratch scratch = new();

    private Backend Backend => Backend.InFolder(scratch.Root, NullLogger.Instance);

    private RunBook Book => new(Backend);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_slow_old_run_never_replaces_a_newer_one_until_its_files_are_uploaded_again()
    {
        var old = await SubmitAsync(content: 1, second: 1);
        var recent = await SubmitAsync(content: 2, second: 2);

        await Book.SucceedAsync(recent.Ref(), "new");
        await Book.SucceedAsync(old.Ref(), "old");
        Assert.Equal(recent.Run, await LatestRunAsync());

        var oldAgain = await SubmitAsync(content: 1, second: 3);
        Assert.Equal(RunStatus.Succeeded, oldAgain.Status);
        Assert.Equal(old.Run, await LatestRunAsync());
    }

    [Fact]
    public async Task A_cancelled_run_cannot_be_published_and_its_old_orchestration_cannot_fail_its_restart()
    {
        var first = await SubmitAsync(content: 1, second: 1);
        await Book.CancelAsync(first.Ref());

        await Book.SucceedAsync(first.Ref(), "late");
        Assert.Empty(await Backend.Tables.LatestAsync(Study));

        await SubmitAsync(content: 1, second: 2);
        await Book.FailAsync(first.Ref(), new RunError("The run was cancelled.", BadInput: false));
        var runs = await Backend.Tables.RunsAsync(Study);
        Assert.Equal(RunStatus.Queued, runs.Single().Status);
    }

    [Theory]
    [InlineData(true, "Failed")]
    [InlineData(false, "Queued")]
    public async Task Only_a_failure_that_is_not_the_inputs_fault_is_tried_again(bool badInput, string status)
    {
        var first = await SubmitAsync(content: 1, second: 1);
        await Book.FailAsync(first.Ref(), new RunError("why", badInput));

        var again = await SubmitAsync(content: 1, second: 2);

        Assert.Equal(status, again.Status.ToString());
    }

    [Fact]
    public async Task Retention_deletes_only_the_draws_of_replaced_runs()
    {
        var replaced = await SubmitAsync(content: 1, second: 1);
        var latest = await SubmitAsync(content: 2, second: 2);
        var unfinished = await SubmitAsync(content: 3, second: 3);
        string[] files = [.. FilesOf(replaced), .. FilesOf(latest), .. FilesOf(unfinished)];
        foreach (var file in files)
        {
            scratch.Write(file, "x");
        }

        await Book.SucceedAsync(replaced.Ref(), headline: "");
        await Book.SucceedAsync(latest.Ref(), headline: "");

        await Retention.DeleteOldDrawsAsync(Backend, Study, age: TimeSpan.FromDays(1));
        Assert.All(files, file => Assert.True(File.Exists(scratch[file])));

        await Retention.DeleteOldDrawsAsync(Backend, Study, age: TimeSpan.Zero);
        var kept = files.Where(file => File.Exists(scratch[file]));
        Assert.Equal(files.Except([DrawsOf(replaced)]), kept);
    }

    private static string DrawsOf(Manifest run) => run.Ref().File("draws/0.bin");

    private static string[] FilesOf(Manifest run) => [DrawsOf(run), run.Ref().File("report.html")];

    private async Task<string> LatestRunAsync()
    {
        var latest = await Backend.Tables.LatestAsync(Study);
        return latest.Single().Run;
    }

    /// <param name="content">The file's only byte. The same content is the same run.</param>
    /// <param name="second">When it is asked for.</param>
    private Task<Manifest> SubmitAsync(byte content, int second)
    {
        var analysis = new HotspotAnalysis();
        var file = new UserFile(Role: "sites", Name: "s.csv", Bytes: [content]);
        var requested = DateTimeOffset.UnixEpoch.AddSeconds(second);
        var request = new RunRequest(Study, analysis, [file], analysis.Settle([]), requested);
        return Book.SubmitAsync(request, claim: $"claim{second}", mayRestart: present => !present.IsActive());
    }
}

using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Tests.Pipeline.Runs;

public sealed class RunBookTests : IDisposable
{
    private readonly Scratch scratch = new();

    private Backend Backend => Backend.InFolder(scratch.Root, NullLogger.Instance);

    private RunBook Book => new(Backend);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_slow_old_run_never_replaces_a_newer_one_until_its_files_are_uploaded_again()
    {
        var (old, recent) = (await SubmitAsync(content: 1, second: 1), await SubmitAsync(content: 2, second: 2));
        await Book.SucceedAsync(recent.Ref(), "new");
        await Book.SucceedAsync(old.Ref(), "old");
        Assert.Equal(recent.Run, (await Backend.Tables.LatestAsync("s")).Single().Run);

        Assert.Equal(RunStatus.Succeeded, (await SubmitAsync(content: 1, second: 3)).Status);
        Assert.Equal(old.Run, (await Backend.Tables.LatestAsync("s")).Single().Run);
    }

    [Fact]
    public async Task A_cancelled_run_cannot_be_published_and_its_old_orchestration_cannot_fail_its_restart()
    {
        var first = await SubmitAsync(1, 1);
        await Book.CancelAsync(first.Ref());
        await Book.SucceedAsync(first.Ref(), "late");
        Assert.Empty(await Backend.Tables.LatestAsync("s"));

        await SubmitAsync(1, 2);
        await Book.FailAsync(first.Ref(), new RunError("The run was cancelled.", BadInput: false));
        Assert.Equal(RunStatus.Queued, (await Backend.Tables.RunsAsync("s")).Single().Status);
    }

    [Theory]
    [InlineData(true, "Failed")]
    [InlineData(false, "Queued")]
    public async Task Only_a_failure_that_is_not_the_inputs_fault_is_tried_again(bool badInput, string status)
    {
        await Book.FailAsync((await SubmitAsync(1, 1)).Ref(), new RunError("why", badInput));
        Assert.Equal(status, $"{(await SubmitAsync(1, 2)).Status}");
    }

    [Fact]
    public async Task Retention_deletes_only_the_draws_of_replaced_runs()
    {
        Manifest[] runs = [await SubmitAsync(1, 1), await SubmitAsync(2, 2), await SubmitAsync(3, 3)];
        string[] files = [.. runs.SelectMany(run => (string[])[run.Ref().File("draws/0.bin"), run.Ref().File("report.html")])];
        Array.ForEach(files, file => scratch.Write(file, "x"));
        await Book.SucceedAsync(runs[0].Ref(), "");
        await Book.SucceedAsync(runs[1].Ref(), "");

        await Retention.DeleteOldDrawsAsync(Backend, "s", TimeSpan.FromDays(1));
        Assert.All(files, file => Assert.True(File.Exists(scratch[file])));
        await Retention.DeleteOldDrawsAsync(Backend, "s", TimeSpan.Zero);
        Assert.Equal(files[1..], files.Where(file => File.Exists(scratch[file])));
    }

    private Task<Manifest> SubmitAsync(byte content, int second) => Book.SubmitAsync(
        new RunRequest("s", new HotspotAnalysis(), [new UserFile("sites", "s.csv", [content])], new HotspotAnalysis().Settle([]), DateTimeOffset.UnixEpoch.AddSeconds(second)),
        $"claim{second}",
        present => !present.IsActive());
}

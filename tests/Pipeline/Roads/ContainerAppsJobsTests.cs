using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Cli.Hosting;
using RoadRisk.Models.Simulation;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Pipeline.Roads;

public sealed class ContainerAppsJobsTests : IAsyncDisposable
{
    private static readonly JobAttempt Attempt = new(new RunRef("town", "run", "roads", "instance"), 0);

    private readonly ResourceManagerStandIn azure = new();
    private readonly Scratch scratch = new();

    public ValueTask DisposeAsync()
    {
        scratch.Dispose();
        return azure.DisposeAsync();
    }

    [Theory]
    [InlineData(200)]
    [InlineData(202)]
    [InlineData(429, 429, 200)]
    public async Task A_start_keeps_the_jobs_template_and_adds_the_run(params int[] replies)
    {
        Array.ForEach(replies, azure.StartReplies.Enqueue);

        Assert.Equal("execution-1", await (await azure.ClientAsync()).StartAsync(Attempt));

        Assert.Equal(
            """{"containers":[{"name":"trainer","image":"trainer:cuda","resources":{"cpu":8},"env":[{"name":"ROADRISK_DEVICE","value":"cuda"},{"name":"ROADRISK_RUN","value":"town/run"},{"name":"ROADRISK_ATTEMPT","value":"instance-0"}]}]}""",
            Assert.Single(azure.Started)?.ToJsonString());
    }

    [Fact]
    public async Task A_refusal_is_final_and_the_token_goes_to_no_other_address()
    {
        var jobs = await azure.ClientAsync();
        Array.ForEach([403, 202], azure.StartReplies.Enqueue);
        azure.Location = $"http://127.0.0.1:{Loopback.FreePort()}/operation";

        Assert.Contains("403", (await Assert.ThrowsAsync<TrainerUnavailableException>(() => jobs.StartAsync(Attempt))).Message);
        Assert.Contains("no token was sent", (await Assert.ThrowsAsync<TrainerUnavailableException>(() => jobs.StartAsync(Attempt))).Message);
    }

    [Theory]
    [InlineData("Running", true)]
    [InlineData("Processing", true)]
    [InlineData("Unknown", true)]
    [InlineData("SomethingNewer", true)]
    [InlineData("Stopped", false)]
    [InlineData("Degraded", false)]
    [InlineData("Failed", false)]
    [InlineData("Succeeded", false)]
    public async Task Only_a_status_that_is_known_to_be_an_end_is_one(string status, bool isRunning)
    {
        azure.Status = status;

        Assert.Equal(isRunning, await (await azure.ClientAsync()).IsRunningAsync(Attempt with { Execution = "execution-1" }));
    }

    [Fact]
    public async Task A_lost_reply_starts_no_second_job_and_the_deadline_stops_it_and_publishes_empirical_Bayes()
    {
        azure.StartReplies.Enqueue(500);

        var result = await RunAsync(deadlineMinutes: 0.05);

        Assert.Single(azure.Started);
        Assert.Equal(["execution-1"], azure.Stopped);
        Assert.Contains("Training failed, so this is the empirical Bayes forecast. It did not finish within 0.05 minutes.", result.Digest.Warnings);
    }

    [Fact]
    public async Task A_job_that_keeps_dying_is_started_three_times()
    {
        azure.Status = "Failed";

        Assert.True((await RunAsync(deadlineMinutes: 60)).IsStopgap);
        Assert.Equal(3, azure.Started.Count);
    }

    [Fact]
    public async Task Cancelling_the_run_stops_its_job()
    {
        var error = await Assert.ThrowsAsync<StepFailedException>(() => RunAsync(deadlineMinutes: 60, async (backend, run) =>
        {
            await Wait.UntilAsync(() => Task.FromResult(azure.Started.Count > 0), "the start");
            await new RunBook(backend).CancelAsync(run);
        }));

        Assert.Contains("cancelled", error.Message);
        Assert.Equal(["execution-1"], azure.Stopped);
    }

    private async Task<RunResult> RunAsync(double deadlineMinutes, Func<Backend, RunRef, Task>? meanwhile = null)
    {
        var (backend, town, analysis) = (Backend.InFolder(scratch.Root, NullLogger.Instance) with { Trainer = await azure.ClientAsync() }, new SimulatedStreets(1, 4), new RoadAnalysis());
        await using var host = new LocalHost(backend, await TaskHub.InMemoryAsync(backend), isShared: false);
        var request = new RunRequest(
            "town", analysis, [new("crashes", "c.csv", SampleTables.Crashes(town, 1, 1)), new("network", "n.geojson", SampleTables.Network(town))], analysis.Settle(new() { ["deadline_minutes"] = deadlineMinutes }), DateTimeOffset.UtcNow);
        var (running, run) = (host.RunAsync(request, _ => { }, default), request.ToManifest("").Ref());
        await (meanwhile?.Invoke(backend, run) ?? running);
        await running;
        return await backend.Artifacts.GetAsync<RunResult>(RunResult.NameIn(run));
    }
}

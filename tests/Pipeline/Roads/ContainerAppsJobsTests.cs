using System.Text.Json.Nodes;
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
        const string Expected = """
            { "containers": [{
                "name": "trainer",
                "image": "trainer:cuda",
                "resources": { "cpu": 8 },
                "env": [
                  { "name": "ROADRISK_DEVICE", "value": "cuda" },
                  { "name": "ROADRISK_RUN", "value": "town/run" },
                  { "name": "ROADRISK_ATTEMPT", "value": "instance-0" }
                ]
            }] }
            """;
        azure.AnswerStartsWith(replies);
        var jobs = await azure.ClientAsync();

        var execution = await jobs.StartAsync(Attempt);

        Assert.Equal("execution-1", execution);
        Assert.Equal(JsonNode.Parse(Expected)?.ToJsonString(), Assert.Single(azure.Started)?.ToJsonString());
    }

    [Fact]
    public async Task A_refusal_is_final_and_the_token_goes_to_no_other_address()
    {
        var jobs = await azure.ClientAsync();
        azure.AnswerStartsWith(403, 202);
        azure.Location = $"http://127.0.0.1:{Loopback.FreePort()}/operation";

        var refused = await Assert.ThrowsAsync<TrainerUnavailableException>(() => jobs.StartAsync(Attempt));
        var redirected = await Assert.ThrowsAsync<TrainerUnavailableException>(() => jobs.StartAsync(Attempt));

        Assert.Contains("403", refused.Message);
        Assert.Contains("no token was sent", redirected.Message);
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
        var jobs = await azure.ClientAsync();

        Assert.Equal(isRunning, await jobs.IsRunningAsync(Attempt with { Execution = "execution-1" }));
    }

    [Fact]
    public async Task A_lost_reply_starts_no_second_job_and_the_deadline_stops_it_and_publishes_empirical_Bayes()
    {
        azure.AnswerStartsWith(500);

        var result = await RunAsync(deadlineMinutes: 0.05);

        Assert.Single(azure.Started);
        Assert.Equal(["execution-1"], azure.Stopped);
        Assert.Contains(
            "Training failed, so this is the empirical Bayes forecast. It did not finish within 0.05 minutes.",
            result.Digest.Warnings
        );
    }

    [Fact]
    public async Task A_job_that_keeps_dying_is_started_three_times()
    {
        azure.Status = "Failed";

        var result = await RunAsync(deadlineMinutes: 60);

        Assert.True(result.IsStopgap);
        Assert.Equal(3, azure.Started.Count);
    }

    [Fact]
    public async Task Cancelling_the_run_stops_its_job()
    {
        async Task CancelOnceStartedAsync(Backend backend, RunRef run)
        {
            await Wait.UntilAsync(() => Task.FromResult(azure.Started.Count > 0), "the start");
            await new RunBook(backend).CancelAsync(run);
        }

        var running = RunAsync(deadlineMinutes: 60, CancelOnceStartedAsync);

        var error = await Assert.ThrowsAsync<StepFailedException>(() => running);
        Assert.Contains("cancelled", error.Message);
        Assert.Equal(["execution-1"], azure.Stopped);
    }

    private static RunRequest Request(double deadlineMinutes)
    {
        var town = new SimulatedStreets(seed: 1, side: 4);
        UserFile[] files =
        [
            new("crashes", "c.csv", SampleTables.Crashes(town, years: 1, perDay: 1)),
            new("network", "n.geojson", SampleTables.Network(town)),
        ];
        var analysis = new RoadAnalysis();
        var settings = analysis.Settle(new JsonObject { ["deadline_minutes"] = deadlineMinutes });
        return new RunRequest("town", analysis, files, settings, DateTimeOffset.UtcNow);
    }

    private async Task<RunResult> RunAsync(double deadlineMinutes, Func<Backend, RunRef, Task>? meanwhile = null)
    {
        var backend = Backend.InFolder(scratch.Root, NullLogger.Instance) with { Trainer = await azure.ClientAsync() };
        await using var host = new LocalHost(backend, await TaskHub.InMemoryAsync(backend), isShared: false);
        var request = Request(deadlineMinutes);
        var run = request.ToManifest(claim: "").Ref();

        var running = host.RunAsync(request, _ => { }, CancellationToken.None);
        if (meanwhile is not null)
        {
            await meanwhile(backend, run);
        }

        await running;
        return await backend.Artifacts.GetAsync<RunResult>(RunResult.NameIn(run));
    }
}

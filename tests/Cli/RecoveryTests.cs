using System.Net;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using RoadRisk.Cli.Hosting;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Tests.Cli;

/// <summary>Whatever goes wrong, a run ends with the table of an undisturbed one.</summary>
public abstract class RecoveryTest : IDisposable
{
    private const string Settings = """{"hotspots": {"model": "paper", "until": 2024, "batch_size": 50, "draws": 1500}}""";

    private static readonly Lazy<Task<string>> Undisturbed = new(async () =>
    {
        using var scratch = new Scratch();
        return (await Command.RunAsync(scratch["out"], "hotspots", Input(scratch))).Text("hotspots.csv");
    });

    private protected Scratch Scratch { get; } = new();

    private protected static Task<string> ExpectedAsync() => Undisturbed.Value;

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Input(Scratch scratch)
    {
        scratch.Write("in/study.json", Settings);
        return scratch.Write("in/sites.csv", Samples.Sites(800));
    }

    /// <summary>Uploads the study, and starts it.</summary>
    private protected static async Task<string> BeginAsync(Service service)
    {
        await service.UploadAsync("town", "study.json", Settings);
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(800));
        await service.StartRunAsync(study);
        return study;
    }

    /// <summary>Reads all the while: the first table that a reader gets must be the whole one.</summary>
    private protected static async Task AssertEndsWholeAsync(Service service, string study, TimeSpan? patience = null) => Assert.Equal(await ExpectedAsync(), await Wait.ForAsync(async () =>
    {
        using var response = await service.SendAsync("GET", $"{study}/runs/latest/results?format=csv");
        Assert.DoesNotContain(await service.RunsAsync(study), run => Service.Text(run, "status") == "failed");
        return response.StatusCode == HttpStatusCode.OK ? await response.Content.ReadAsStringAsync() : null;
    }, "the result", patience));

    private protected static Task SomeChainsAsync(Child worker) =>
        Wait.UntilAsync(() => Task.FromResult(worker.Lines.Count(line => line.Contains("SampleChain finished")) >= 3), "some chains to finish");
}

public sealed class OneWorkerKilledTests(Azurite azurite) : RecoveryTest
{
    [Fact]
    public async Task The_other_worker_finishes_the_run()
    {
        var storage = await azurite.NewAccountAsync();
        using var worker = Child.RoadRisk("worker", "--storage", storage);
        await worker.LineAsync("Working with");
        using var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]);
        var study = await BeginAsync(service);
        await Task.WhenAll(SomeChainsAsync(worker), SomeChainsAsync(service.Process));
        worker.Kill();
        Assert.DoesNotContain(worker.Lines.Concat(service.Process.Lines), line => line.Contains("RankSites"));
        await AssertEndsWholeAsync(service, study);
    }
}

public sealed class BothWorkersKilledTests(Azurite azurite) : RecoveryTest
{
    [Fact]
    public async Task Their_successors_finish_the_run_without_redoing_its_stored_work()
    {
        var (storage, study) = (await azurite.NewAccountAsync(), "");
        using (var worker = Child.RoadRisk("worker", "--storage", storage))
        using (var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]))
        {
            study = await BeginAsync(service);
            await Task.WhenAll(SomeChainsAsync(worker), SomeChainsAsync(service.Process));
        }

        async Task<Artifact[]> StoredAsync() => await new BlobStore(new BlobServiceClient(storage)).ListAsync("runs/town/");
        var before = await StoredAsync();
        Assert.DoesNotContain(before, file => file.Name.EndsWith("result.json", StringComparison.Ordinal));

        using var secondWorker = Child.RoadRisk("worker", "--storage", storage);
        using var secondService = await Service.StartAsync(Scratch.Root, ["--storage", storage]);
        await AssertEndsWholeAsync(secondService, study);
        Assert.Subset((await StoredAsync()).ToHashSet(), before.Where(file => file.Name.Contains("/draws/")).ToHashSet());
    }
}

public sealed class FailingStorageTests(Azurite azurite) : RecoveryTest
{
    /// <summary>Each message that is lost on its way to a worker stays hidden for 30 seconds, and a run may lose several in turn.</summary>
    private static readonly TimeSpan Patience = 2 * Wait.Patience;

    private int requests, failures;

    [Fact]
    public async Task The_run_finishes_although_requests_fail_and_replies_are_lost()
    {
        var proxies = new List<WebApplication>();
        var storage = Azurite.Through(await azurite.NewAccountAsync(), port =>
        {
            var upstream = Loopback.Client($"http://127.0.0.1:{port}");
            proxies.Add(Loopback.ServeAsync(context => RelayAsync(context, upstream)).GetAwaiter().GetResult());
            return new Uri(proxies[^1].Urls.First()).Port;
        });
        using (var worker = Child.RoadRisk("worker", "--storage", storage))
        using (var service = await Service.StartAsync(Scratch.Root, ["--storage", storage]))
        {
            await AssertEndsWholeAsync(service, await BeginAsync(service), Patience);
            Assert.DoesNotContain(worker.Lines.Concat(service.Process.Lines), line => line.Contains("PopReceiptMismatch"));
        }

        await Task.WhenAll(proxies.Select(proxy => proxy.DisposeAsync().AsTask()));
        Assert.True(failures > 30, $"Only {failures} requests failed.");
    }

    [Fact]
    public async Task A_message_whose_receipt_is_stale_is_gone_for_its_holder_and_stays_in_the_queue()
    {
        var queue = new QueueClient(await azurite.NewAccountAsync(), "work", StaleReceiptPolicy.Options());
        await queue.CreateAsync();
        await queue.SendMessageAsync("a chain");
        var held = (await queue.ReceiveMessageAsync()).Value;
        await queue.UpdateMessageAsync(held.MessageId, held.PopReceipt);

        Assert.Equal(404, (await Assert.ThrowsAsync<RequestFailedException>(() => queue.UpdateMessageAsync(held.MessageId, held.PopReceipt))).Status);
        Assert.Equal(404, (await Assert.ThrowsAsync<RequestFailedException>(() => queue.DeleteMessageAsync(held.MessageId, held.PopReceipt))).Status);
        Assert.Equal(400, (await Assert.ThrowsAsync<RequestFailedException>(() => queue.ReceiveMessagesAsync(maxMessages: 33))).Status);
        Assert.Equal("a chain", (await queue.ReceiveMessageAsync()).Value.MessageText);
    }

    /// <summary>
    /// One request in 25 fails: half before they reach the storage, and half after it has acted on them. Some writes of draws get
    /// a status that the storage client does not retry, so that the orchestration has to.
    /// </summary>
    private async Task RelayAsync(HttpContext context, HttpClient upstream)
    {
        var (turn, incoming) = (Interlocked.Increment(ref requests), context.Request);
        var isRefused = incoming.Method == "PUT" && $"{incoming.Path}".Contains("/draws/") && turn % 11 == 0;
        using var request = new HttpRequestMessage(new HttpMethod(incoming.Method), context.Features.Get<Microsoft.AspNetCore.Http.Features.IHttpRequestFeature>()?.RawTarget);
        request.Content = incoming.ContentLength is null ? null : new ByteArrayContent(await Streams.ReadAllAsync(incoming.Body, _ => { }));
        foreach (var (name, value) in incoming.Headers)
        {
            _ = request.Headers.TryAddWithoutValidation(name, $"{value}") || request.Content?.Headers.TryAddWithoutValidation(name, $"{value}") == true;
        }

        using var reply = isRefused || turn % 50 == 0 ? null : await upstream.SendAsync(request);
        if (reply is null || turn % 50 == 25)
        {
            Interlocked.Increment(ref failures);
            context.Response.StatusCode = isRefused ? 403 : 503;
            return;
        }

        context.Response.StatusCode = (int)reply.StatusCode;
        foreach (var (name, values) in reply.Headers.NonValidated.Concat(reply.Content.Headers.NonValidated).Where(header => header.Key is not ("Transfer-Encoding" or "Connection" or "Keep-Alive")))
        {
            context.Response.Headers[name] = $"{values}";
        }

        if (await reply.Content.ReadAsByteArrayAsync() is { Length: > 0 } body)
        {
            await context.Response.Body.WriteAsync(body);
        }
    }
}

public sealed class DefaultEngineRecoveryTests : RecoveryTest
{
    [Fact]
    public async Task A_killed_command_reuses_its_finished_work()
    {
        Dictionary<string, DateTime> Draws() => Directory.Exists(Scratch["out"]) ? Directory.GetFiles(Scratch["out"], "*.bin", SearchOption.AllDirectories).ToDictionary(file => file, File.GetLastWriteTimeUtc) : [];
        using (Child.RoadRisk("hotspots", Input(Scratch), "--out", Scratch["out"]))
        {
            await Wait.UntilAsync(() => Task.FromResult(Draws().Count >= 6), "some draws");
        }

        var before = Draws();
        Assert.False(File.Exists(Scratch["out/hotspots.csv"]));
        Assert.Equal(await ExpectedAsync(), (await Command.RunAsync(Scratch["out"], "hotspots", Input(Scratch))).Text("hotspots.csv"));
        Assert.Subset(Draws().ToHashSet(), before.ToHashSet());
    }

    [Fact]
    public async Task A_killed_service_carries_on_when_it_is_started_again()
    {
        var study = "";
        using (var service = await Service.StartAsync(Scratch.Root))
        {
            study = await BeginAsync(service);
            await SomeChainsAsync(service.Process);
        }

        using var again = await Service.StartAsync(Scratch.Root);
        await AssertEndsWholeAsync(again, study);
    }

    /// <summary>A limit on the size of files makes writes fail as a full disk does, and needs no privilege.</summary>
    [Fact]
    public async Task A_full_disk_gives_a_clear_error_and_damages_no_earlier_result()
    {
        var earlier = await Command.RunAsync(Scratch["out"], "hotspots", Scratch.Write("small.csv", Samples.Sites(5)));
        string[] Results() => [earlier.Text("hotspots.csv"), earlier.Text("summary.json"), earlier.Text("report.html")];
        var before = Results();
        using (var cramped = new Child(
            Needs.Program("bash"),
            ["-c", "trap '' XFSZ; ulimit -f 1000; exec dotnet \"$@\"", "bash", Child.RoadRiskDll, "hotspots", Input(Scratch), "--out", Scratch["out"]],
            new() { ["DOTNET_EnableWriteXorExecute"] = "0" }))
        {
            Assert.Equal(1, await cramped.ExitAsync());
            Assert.StartsWith("error: The disk is full", cramped.Lines.Last(line => line.Length > 0));
        }

        Assert.Equal(before, Results());
        Assert.Equal(await ExpectedAsync(), (await Command.RunAsync(Scratch["out"], "hotspots", Input(Scratch))).Text("hotspots.csv"));
    }

    [Fact]
    public void The_systems_own_error_for_a_full_device_is_recognised()
    {
        using var device = File.OpenHandle(Needs.Existing("/dev/full", "This system has no /dev/full."), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        Assert.True(AtomicFile.Explain("x", Assert.Throws<IOException>(() => RandomAccess.Write(device, new byte[1], 0))).IsFull);
    }
}

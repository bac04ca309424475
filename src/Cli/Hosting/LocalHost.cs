using System.Diagnostics;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Logging;
using RoadRisk.Data;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Cli.Hosting;

/// <summary>The pipeline on this machine: its stores and its engine.</summary>
internal sealed class LocalHost(Backend backend, TaskHub hub, bool isShared) : IAsyncDisposable
{
    /// <summary>Progress stops short of the whole until the run has been published.</summary>
    private const double NearlyDone = 0.99;

    /// <summary>
    /// Counting the store's files costs more the larger the run, so the gap between counts grows by this share of the
    /// time that the run has taken.
    /// </summary>
    private const double ProgressGapShare = 0.02;

    private static readonly TimeSpan ShortestProgressGap = TimeSpan.FromMilliseconds(200);

    /// <summary>How often the engine is asked whether a run has ended. In memory that costs nothing.</summary>
    private static readonly TimeSpan PollInMemory = TimeSpan.FromMilliseconds(25);

    private static readonly TimeSpan PollOnStorage = TimeSpan.FromMilliseconds(250);

    public Backend Backend => backend;

    public TaskHub Hub => hub;

    /// <summary>The engine's state is in a storage account, where other workers may be using it too.</summary>
    public bool IsShared => isShared;

    public Launcher Launcher => new(backend, hub);

    /// <param name="folder">Is the store unless there is a <paramref name="connection"/>.</param>
    public static async Task<LocalHost> StartAsync(string folder, string? connection, ILoggerFactory logs)
    {
        if (connection is not null)
        {
            return await OnStorageAsync(connection, logs, Environment.ProcessorCount);
        }

        var stores = Backend.InFolder(folder, logs.CreateLogger(Telemetry.Name));
        var backend = WithTrainer(stores, TrainerSettings.Folder, Path.GetFullPath(folder));
        return new LocalHost(backend, await TaskHub.InMemoryAsync(backend), isShared: false);
    }

    /// <param name="activities">How many to run at once.</param>
    public static async Task<LocalHost> OnStorageAsync(string connection, ILoggerFactory logs, int activities)
    {
        var backend = WithTrainer(StoresAt(connection, logs), TrainerSettings.Storage, connection);
        await CheckReachableAsync(connection);
        var hub = await TaskHub.OnStorageAsync(connection, backend, activities, logs);
        return new LocalHost(backend, hub, isShared: true);
    }

    /// <summary>Starts the run, or joins it, and returns its manifest once it has succeeded.</summary>
    /// <param name="report">Is told the progress, from 0 to 1.</param>
    /// <exception cref="InputException">The input is at fault.</exception>
    /// <exception cref="StepFailedException">It stopped for another reason.</exception>
    public async Task<Manifest> RunAsync(RunRequest request, Action<double> report, CancellationToken stop)
    {
        var started = await Launcher.StartAsync(request);
        var run = started.Ref();
        var reason = started.IsActive() ? await WaitForEndAsync(run, report, stop) : "";

        var manifest = await ManifestOfAsync(run);
        if (manifest.Status != RunStatus.Succeeded)
        {
            throw FailureOf(manifest, reason);
        }

        report(1);
        return manifest;
    }

    /// <summary>A folder keeps the draws of its latest runs only. A shared account has its own rule.</summary>
    public Task TidyAsync(Study study) =>
        isShared ? Task.CompletedTask : Retention.DeleteOldDrawsAsync(backend, study.Id(), TimeSpan.Zero);

    public async ValueTask DisposeAsync()
    {
        await hub.DisposeAsync();
        (backend.Trainer as IDisposable)?.Dispose();
    }

    /// <summary>Returns why the run's orchestration stopped, which is empty if it did not say.</summary>
    private async Task<string> WaitForEndAsync(RunRef run, Action<double> report, CancellationToken stop)
    {
        var runs = new RunBook(backend);
        var clock = Stopwatch.StartNew();
        var nextReport = TimeSpan.Zero;
        while (true)
        {
            if (await hub.EndOfAsync(run.Instance) is { } reason)
            {
                return reason;
            }

            if (clock.Elapsed >= nextReport)
            {
                var progress = await runs.ProgressAsync(await ManifestOfAsync(run));
                report(Math.Min(NearlyDone, progress));
                nextReport = clock.Elapsed * (1 + ProgressGapShare) + ShortestProgressGap;
            }

            await Task.Delay(isShared ? PollOnStorage : PollInMemory, stop);
        }
    }

    private Task<Manifest> ManifestOfAsync(RunRef run) => backend.Artifacts.GetAsync<Manifest>(run.Manifest());

    /// <param name="reason">The engine's, for a run that could not record its own.</param>
    private static Exception FailureOf(Manifest manifest, string reason)
    {
        if (manifest.Error is { } error)
        {
            return error.BadInput ? new InputException(error.Message) : new StepFailedException(error.Message);
        }

        var message = reason.Length > 0 ? reason : "The run stopped before it had finished. Start it again.";
        return new StepFailedException(message);
    }

    private static Backend StoresAt(string connection, ILoggerFactory logs)
    {
        try
        {
            var blobs = new BlobServiceClient(connection);
            var tables = new TableServiceClient(connection);
            return Backend.InAzure(blobs, tables, logs.CreateLogger(Telemetry.Name));
        }
        catch (Exception error) when (error is FormatException or ArgumentException or InvalidOperationException)
        {
            // The text is not repeated, since it may hold a key.
            throw new InputException(
                "--storage is not a storage account's connection string. "
                    + "For Azurite on its usual ports, give UseDevelopmentStorage=true."
            );
        }
    }

    /// <summary>Fails soon on a wrong address or key, which the engine would retry for minutes.</summary>
    private static async Task CheckReachableAsync(string connection)
    {
        var impatient = new BlobClientOptions();
        impatient.Retry.MaxRetries = 3;
        impatient.Retry.Delay = TimeSpan.FromMilliseconds(300);
        impatient.Retry.NetworkTimeout = TimeSpan.FromSeconds(10);

        var container = new BlobServiceClient(connection, impatient).GetBlobContainerClient("runs");
        await container.CreateIfNotExistsAsync();
    }

    private static Backend WithTrainer(Backend backend, string storeVariable, string storeAddress) =>
        backend with
        {
            Trainer = new TrainerProcesses(backend.Artifacts, storeVariable, storeAddress),
        };
}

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

        var backend = WithTrainer(Backend.InFolder(folder, logs.CreateLogger(Telemetry.Name)), (TrainerSettings.Folder, Path.GetFullPath(folder)));
        return new LocalHost(backend, await TaskHub.InMemoryAsync(backend), isShared: false);
    }

    /// <summary>Starts the run, or joins it, and returns its manifest once it has succeeded.</summary>
    /// <exception cref="InputException">The input is at fault.</exception>
    /// <exception cref="StepFailedException">It stopped for another reason.</exception>
    public async Task<Manifest> RunAsync(RunRequest request, Action<double> report, CancellationToken stop)
    {
        var (runs, manifest, reason) = (new RunBook(backend), await Launcher.StartAsync(request), (string?)null);
        var (run, clock, nextReport) = (manifest.Ref(), Stopwatch.StartNew(), TimeSpan.Zero);
        while (manifest.IsActive() && (reason = await hub.EndOfAsync(run.Instance)) is null)
        {
            // Counting the store's files costs more the larger the run, so it is done less often as time goes on.
            if (clock.Elapsed >= nextReport)
            {
                report(Math.Min(0.99, await runs.ProgressAsync(await backend.Artifacts.GetAsync<Manifest>(run.Manifest()))));
                nextReport = clock.Elapsed * 1.02 + TimeSpan.FromMilliseconds(200);
            }

            await Task.Delay(isShared ? 250 : 25, stop);
        }

        manifest = await backend.Artifacts.GetAsync<Manifest>(run.Manifest());
        if (manifest.Status != RunStatus.Succeeded)
        {
            throw manifest.Error is { BadInput: true } refusal ? new InputException(refusal.Message)
                : new StepFailedException(manifest.Error?.Message ?? (reason is { Length: > 0 } ? reason : "The run stopped before it had finished. Start it again."));
        }

        report(1);
        return manifest;
    }

    /// <summary>A folder keeps the draws of its latest runs only. A shared account has its own rule.</summary>
    public Task TidyAsync(Study study) => isShared ? Task.CompletedTask : Retention.DeleteOldDrawsAsync(backend, study.Id(), TimeSpan.Zero);

    public async ValueTask DisposeAsync()
    {
        await hub.DisposeAsync();
        (backend.Trainer as IDisposable)?.Dispose();
    }

    public static async Task<LocalHost> OnStorageAsync(string connection, ILoggerFactory logs, int activities)
    {
        Backend backend;
        try
        {
            backend = WithTrainer(Backend.InAzure(new BlobServiceClient(connection), new TableServiceClient(connection), logs.CreateLogger(Telemetry.Name)), (TrainerSettings.Storage, connection));
        }
        catch (Exception error) when (error is FormatException or ArgumentException or InvalidOperationException)
        {
            // The text is not repeated, since it may hold a key.
            throw new InputException("--storage is not a storage account's connection string. For Azurite on its usual ports, give UseDevelopmentStorage=true.");
        }

        // The engine would retry a wrong address or key for minutes.
        await new BlobServiceClient(connection, new BlobClientOptions { Retry = { MaxRetries = 3, Delay = TimeSpan.FromMilliseconds(300), NetworkTimeout = TimeSpan.FromSeconds(10) } })
            .GetBlobContainerClient("runs").CreateIfNotExistsAsync();
        return new LocalHost(backend, await TaskHub.OnStorageAsync(connection, backend, activities, logs), isShared: true);
    }

    private static Backend WithTrainer(Backend backend, (string, string) place) => backend with { Trainer = new TrainerProcesses(backend.Artifacts, place) };
}

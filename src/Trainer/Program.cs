using System.Diagnostics;
using Azure.Identity;
using Azure.Storage.Blobs;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Trainer;

/// <summary>Runs one job. Its settings are environment variables, which is how a container job gets them.</summary>
internal static class Program
{
    private const int Succeeded = 0;
    private const int Failed = 1;
    private const int Misused = 2;

    private static async Task<int> Main()
    {
        var store = OpenStore();
        if (store is null || Setting(TrainerSettings.Run)?.Split('/') is not [var study, var id])
        {
            Console.Error.WriteLine(
                "roadrisk starts this program to train the road network. "
                    + $"It needs {TrainerSettings.Run}=<study>/<run>, "
                    + $"and {TrainerSettings.Folder} or {TrainerSettings.Storage}."
            );
            return Misused;
        }

        if (Setting(TrainerSettings.EndsWithInput) is not null)
        {
            var watcher = new Thread(EndWhenInputCloses) { IsBackground = true };
            watcher.Start();
        }

        Allocator.KeepFreedMemory();
        var run = new RunRef(study, id, RoadAnalysis.Section, "");
        try
        {
            await RunWithHeartbeatAsync(store, run);
            return Succeeded;
        }
        catch (Exception error)
        {
            // A lasting fault explains itself. Any other needs its stack trace.
            Console.Error.WriteLine(error is LastingException ? error.Message : error.ToString());
            var firstLine = error.GetBaseException().Message.Split('\n')[0];
            await BeatAsync(store, run, progress: 0, failure: firstLine);
            return Failed;
        }
    }

    /// <summary>Null where it is unset or empty.</summary>
    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static IArtifactStore? OpenStore()
    {
        if (Setting(TrainerSettings.Folder) is { } folder)
        {
            return new FolderStore(folder);
        }

        if (Setting(TrainerSettings.Storage) is { } connection)
        {
            return new BlobStore(new BlobServiceClient(connection));
        }

        if (Setting(TrainerSettings.BlobUri) is { } uri && Setting(TrainerSettings.ClientId) is { } clientId)
        {
            var address = new Uri(uri);
            var credential = new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(clientId));
            return new BlobStore(new BlobServiceClient(address, credential));
        }

        return null;
    }

    /// <summary>The pipe closes when the parent dies, however it dies.</summary>
    private static void EndWhenInputCloses()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        Process.GetCurrentProcess().Kill();
    }

    private static async Task RunWithHeartbeatAsync(IArtifactStore store, RunRef run)
    {
        var device = TorchLoader.Device(cuda: Setting(TrainerSettings.Device) == "cuda");
        var runner = new JobRunner(store, new TrainerFiles(run), device, Console.Error.WriteLine);
        var work = Task.Run(runner.RunAsync);

        Task firstToEnd;
        do
        {
            await BeatAsync(store, run, runner.Progress, failure: null);
            firstToEnd = await Task.WhenAny(work, Task.Delay(Heartbeat.Interval));
        } while (firstToEnd != work);

        await work;
    }

    /// <summary>Tells the pipeline that the job is alive, and ends a job whose run has been cancelled.</summary>
    private static async Task BeatAsync(IArtifactStore store, RunRef run, double progress, string? failure)
    {
        var beat = new Heartbeat(DateTimeOffset.UtcNow, progress, failure);
        try
        {
            await store.ReplaceAsync(new TrainerFiles(run).Heartbeat, Documents.Encode(beat));
            if (await store.FindAsync<Manifest>(run.Manifest()) is { Status: RunStatus.Cancelled })
            {
                Process.GetCurrentProcess().Kill();
            }
        }
        catch (Exception error) when (error is StoreException || PassingFaults.Include(error))
        {
            // A beat that fails is not worth the job.
            Console.Error.WriteLine($"Could not report progress: {error.Message}");
        }
    }
}

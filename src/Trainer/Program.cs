using Azure.Identity;
using Azure.Storage.Blobs;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Trainer;

// Its settings are environment variables, which is how a container job gets them.
static string? Setting(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
IArtifactStore? store = Setting(TrainerSettings.Folder) is { } folder ? new FolderStore(folder)
    : Setting(TrainerSettings.Storage) is { } connection ? new BlobStore(new BlobServiceClient(connection))
    : (Setting(TrainerSettings.BlobUri), Setting(TrainerSettings.ClientId)) is ({ } uri, { } client) ? new BlobStore(new BlobServiceClient(new Uri(uri), new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(client))))
    : null;
if (store is null || Setting(TrainerSettings.Run)?.Split('/') is not [var study, var id])
{
    Console.Error.WriteLine($"roadrisk starts this program to train the road network. It needs {TrainerSettings.Run}=<study>/<run>, and {TrainerSettings.Folder} or {TrainerSettings.Storage}.");
    return 2;
}

if (Setting(TrainerSettings.EndsWithInput) is not null)
{
    // The pipe closes when the parent dies, however it dies.
    new Thread(() =>
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        System.Diagnostics.Process.GetCurrentProcess().Kill();
    })
    { IsBackground = true }.Start();
}

Allocator.KeepFreedMemory();
var run = new RunRef(study, id, RoadAnalysis.Section, "");
var files = new TrainerFiles(run);
try
{
    var runner = new JobRunner(store, files, TorchLoader.Device(cuda: Setting(TrainerSettings.Device) == "cuda"), Console.Error.WriteLine);
    var work = Task.Run(runner.RunAsync);
    do
    {
        await BeatAsync(new Heartbeat(DateTimeOffset.UtcNow, runner.Progress, null));
    }
    while (await Task.WhenAny(work, Task.Delay(Heartbeat.Interval)) != work);

    await work;
    return 0;
}
catch (Exception error)
{
    Console.Error.WriteLine(error is LastingException ? error.Message : $"{error}");
    await BeatAsync(new Heartbeat(DateTimeOffset.UtcNow, 0, error.GetBaseException().Message.Split('\n')[0]));
    return 1;
}

// A beat that fails is not worth the job. It also ends a job whose run has been cancelled.
async Task BeatAsync(Heartbeat beat)
{
    try
    {
        await store.ReplaceAsync(files.Heartbeat, Documents.Encode(beat));
        if (await store.FindAsync<Manifest>(run.Manifest()) is { Status: RunStatus.Cancelled })
        {
            System.Diagnostics.Process.GetCurrentProcess().Kill();
        }
    }
    catch (Exception error) when (error is StoreException || PassingFaults.Include(error))
    {
        Console.Error.WriteLine($"Could not report progress: {error.Message}");
    }
}

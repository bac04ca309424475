using DurableTask.AzureStorage;
using DurableTask.Core;
using Microsoft.DurableTask.Testing.Sidecar;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Cli.Hosting;

/// <summary>A Durable Task engine in this process, with a worker that runs the pipeline's orchestrators and activities.</summary>
internal sealed class TaskHub : IEngine, IAsyncDisposable
{
    /// <summary>Not the Functions app's hub, whose messages are wrapped differently. The two can share the stores.</summary>
    private const string HubName = "roadriskcli";

    private readonly TaskHubWorker worker;
    private readonly TaskHubClient client;
    private readonly IOrchestrationService service;

    private TaskHub(IOrchestrationService service, Backend backend, IEnumerable<TaskDefinition> tasks, ILoggerFactory logs)
    {
        var shims = new DurableTaskShimFactory();
        this.service = service;
        client = new TaskHubClient((IOrchestrationServiceClient)service, new AlreadyJson(), logs);
        worker = new TaskHubWorker(service, logs) { ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails };
        worker.AddTaskOrchestrations([.. tasks.OfType<OrchestratorDefinition>().Select(task => new Creator<TaskOrchestration>(task.Name, () => shims.CreateOrchestration(task.Name, task.Instance)))]);
        worker.AddTaskActivities([.. tasks.OfType<ActivityDefinition>().Select(task => new Creator<TaskActivity>(task.Name, () => shims.CreateActivity(task.Name, task.Create(backend))))]);
    }

    /// <summary>Its state dies with the process; the store's finished work does not.</summary>
    public static Task<TaskHub> InMemoryAsync(Backend backend) => StartAsync(new InMemoryOrchestrationService(NullLoggerFactory.Instance), backend, NullLoggerFactory.Instance);

    /// <param name="activities">How many to run at once.</param>
    public static Task<TaskHub> OnStorageAsync(string connection, Backend backend, int activities, ILoggerFactory logs) => StartAsync(
        new AzureStorageOrchestrationService(new AzureStorageOrchestrationServiceSettings
        {
            StorageAccountClientProvider = new StorageAccountClientProvider(
                StorageServiceClientProvider.ForBlob(connection), StorageServiceClientProvider.ForQueue(connection, StaleReceiptPolicy.Options()), StorageServiceClientProvider.ForTable(connection)),
            TaskHubName = HubName,
            WorkerId = $"{Environment.MachineName}-{Guid.NewGuid():N}",
            MaxConcurrentTaskActivityWorkItems = activities,
            MaxQueuePollingInterval = TimeSpan.FromMilliseconds(500),

            // A live worker keeps renewing these. They are how long a dead one's work waits, which by default is five minutes.
            ControlQueueVisibilityTimeout = TimeSpan.FromSeconds(30),
            WorkItemQueueVisibilityTimeout = TimeSpan.FromSeconds(30),
            LeaseInterval = TimeSpan.FromSeconds(15),
            LeaseRenewInterval = TimeSpan.FromSeconds(3),
            LeaseAcquireInterval = TimeSpan.FromSeconds(2),
            UseAppLease = false,
            LoggerFactory = logs,
        }),
        backend,
        logs);

    public Task StartAsync(string orchestration, string instance, object input) =>
        client.CreateOrchestrationInstanceAsync(orchestration, "", instance, Microsoft.DurableTask.Converters.JsonDataConverter.Default.Serialize(input));

    public async Task<bool> IsRunningAsync(string instance) => IsRunning(await client.GetOrchestrationStateAsync(instance));

    /// <summary>Null while it is running. Once it has ended, why it stopped, which is empty if it did not say.</summary>
    public async Task<string?> EndOfAsync(string instance) => await client.GetOrchestrationStateAsync(instance) switch
    {
        var state when IsRunning(state) => null,
        { OrchestrationStatus: OrchestrationStatus.Completed, Output: ['"', ..] output } => System.Text.Json.JsonSerializer.Deserialize<string>(output),
        var state => state?.FailureDetails?.ErrorMessage ?? "",
    };

    /// <summary>Drops the histories of orchestrations that have ended, which would otherwise grow without end in a service.</summary>
    public Task ForgetAsync(TimeSpan age) => ((IOrchestrationServicePurgeClient)service).PurgeInstanceStateAsync(
        new PurgeInstanceFilter(DateTime.UnixEpoch, DateTime.UtcNow - age, [OrchestrationStatus.Completed, OrchestrationStatus.Failed]));

    /// <summary>Stopping hands this worker's partitions to the others at once. In memory there is nobody to wait for.</summary>
    public async ValueTask DisposeAsync()
    {
        var stopped = worker.StopAsync(isForced: true).ContinueWith(_ => worker.Dispose(), TaskScheduler.Default);
        if (service is AzureStorageOrchestrationService)
        {
            await Task.WhenAny(stopped, Task.Delay(TimeSpan.FromSeconds(10)));
        }
    }

    private static bool IsRunning(OrchestrationState? state) =>
        state?.OrchestrationStatus is OrchestrationStatus.Pending or OrchestrationStatus.Running or OrchestrationStatus.ContinuedAsNew or OrchestrationStatus.Suspended;

    private static async Task<TaskHub> StartAsync(IOrchestrationService service, Backend backend, ILoggerFactory logs)
    {
        // Activities hold a thread each for as long as they compute, and the engine, the API and the progress bar need some too.
        ThreadPool.SetMinThreads(service.MaxConcurrentTaskActivityWorkItems + Environment.ProcessorCount + 2, 1);
        await service.CreateIfNotExistsAsync();
        var hub = new TaskHub(service, backend, [.. Analyses.Tasks], logs);
        await hub.worker.StartAsync();
        return hub;
    }

    /// <summary>A shim holds one execution's state, so each execution gets a new one.</summary>
    private sealed class Creator<T> : ObjectCreator<T>
    {
        private readonly Func<T> create;

        public Creator(string name, Func<T> create) => (Name, Version, this.create) = (name, "", create);

        public override T Create() => create();
    }

    /// <summary>Inputs are serialised by the converter that the shims read them with, and pass through the client as they are.</summary>
    private sealed class AlreadyJson : DurableTask.Core.Serializing.JsonDataConverter
    {
        public override string Serialize(object value) => (string)value;

        public override string Serialize(object value, bool formatted) => (string)value;
    }
}

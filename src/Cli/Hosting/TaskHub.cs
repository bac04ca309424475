using System.Text.Json;
using DurableTask.AzureStorage;
using DurableTask.Core;
using Microsoft.DurableTask.Converters;
using Microsoft.DurableTask.Testing.Sidecar;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Cli.Hosting;

/// <summary>
/// A Durable Task engine in this process, with a worker that runs the pipeline's orchestrators and activities.
/// </summary>
internal sealed class TaskHub : IEngine, IAsyncDisposable
{
    /// <summary>
    /// Not the Functions app's hub, whose messages are wrapped differently. The two can share the stores.
    /// </summary>
    private const string HubName = "roadriskcli";

    /// <summary>The pipeline's tasks have names, and no versions.</summary>
    private const string NoVersion = "";

    /// <summary>For the API and the progress bar, beside the engine's and the activities' own.</summary>
    private const int SpareThreads = 2;

    /// <summary>How long a worker that is stopping waits to hand over its partitions.</summary>
    private static readonly TimeSpan TimeToHandOver = TimeSpan.FromSeconds(10);

    private readonly IOrchestrationService service;
    private readonly TaskHubClient client;
    private readonly TaskHubWorker worker;

    private TaskHub(IOrchestrationService service, Backend backend, ILoggerFactory logs)
    {
        this.service = service;
        client = new TaskHubClient((IOrchestrationServiceClient)service, new AlreadyJson(), logs);
        worker = new TaskHubWorker(service, logs) { ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails };
        RegisterTasks(backend);
    }

    /// <summary>Its state dies with the process; the store's finished work does not.</summary>
    public static Task<TaskHub> InMemoryAsync(Backend backend)
    {
        var noLogs = NullLoggerFactory.Instance;
        return StartAsync(new InMemoryOrchestrationService(noLogs), backend, noLogs);
    }

    /// <param name="activities">How many to run at once.</param>
    public static Task<TaskHub> OnStorageAsync(string connection, Backend backend, int activities, ILoggerFactory logs)
    {
        var clients = new StorageAccountClientProvider(
            StorageServiceClientProvider.ForBlob(connection),
            StorageServiceClientProvider.ForQueue(connection, StaleReceiptPolicy.Options()),
            StorageServiceClientProvider.ForTable(connection)
        );
        var settings = new AzureStorageOrchestrationServiceSettings
        {
            StorageAccountClientProvider = clients,
            TaskHubName = HubName,
            WorkerId = $"{Environment.MachineName}-{Guid.NewGuid():N}",
            MaxConcurrentTaskActivityWorkItems = activities,
            MaxQueuePollingInterval = TimeSpan.FromMilliseconds(500),

            // A live worker keeps renewing these. They are how long a dead one's work waits, which by default is five
            // minutes.
            ControlQueueVisibilityTimeout = TimeSpan.FromSeconds(30),
            WorkItemQueueVisibilityTimeout = TimeSpan.FromSeconds(30),
            LeaseInterval = TimeSpan.FromSeconds(15),
            LeaseRenewInterval = TimeSpan.FromSeconds(3),
            LeaseAcquireInterval = TimeSpan.FromSeconds(2),
            UseAppLease = false,
            LoggerFactory = logs,
        };
        return StartAsync(new AzureStorageOrchestrationService(settings), backend, logs);
    }

    public Task StartAsync(string orchestration, string instance, object input)
    {
        var json = JsonDataConverter.Default.Serialize(input);
        return client.CreateOrchestrationInstanceAsync(orchestration, NoVersion, instance, json);
    }

    public async Task<bool> IsRunningAsync(string instance) =>
        IsRunning(await client.GetOrchestrationStateAsync(instance));

    /// <summary>
    /// Null while it is running. Once it has ended, why it stopped, which is empty if it did not say.
    /// </summary>
    public async Task<string?> EndOfAsync(string instance)
    {
        var state = await client.GetOrchestrationStateAsync(instance);
        if (IsRunning(state))
        {
            return null;
        }

        // A run that caught its fault completes, with the reason as a JSON string for its output.
        if (state is { OrchestrationStatus: OrchestrationStatus.Completed, Output: ['"', ..] })
        {
            return JsonSerializer.Deserialize<string>(state.Output);
        }

        return state?.FailureDetails?.ErrorMessage ?? "";
    }

    /// <summary>Drops the histories of orchestrations that have ended, which a service would keep for ever.</summary>
    public Task ForgetAsync(TimeSpan age)
    {
        OrchestrationStatus[] ended = [OrchestrationStatus.Completed, OrchestrationStatus.Failed];
        var filter = new PurgeInstanceFilter(DateTime.UnixEpoch, DateTime.UtcNow - age, ended);
        return ((IOrchestrationServicePurgeClient)service).PurgeInstanceStateAsync(filter);
    }

    /// <summary>
    /// Stopping hands this worker's partitions to the others at once. In memory there is nobody to wait for.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        var stopped = worker.StopAsync(isForced: true).ContinueWith(_ => worker.Dispose(), TaskScheduler.Default);
        if (service is AzureStorageOrchestrationService)
        {
            await Task.WhenAny(stopped, Task.Delay(TimeToHandOver));
        }
    }

    private static async Task<TaskHub> StartAsync(IOrchestrationService service, Backend backend, ILoggerFactory logs)
    {
        // Activities hold a thread each for as long as they compute, and the engine needs some too.
        var threads = service.MaxConcurrentTaskActivityWorkItems + Environment.ProcessorCount + SpareThreads;
        ThreadPool.SetMinThreads(threads, completionPortThreads: 1);

        await service.CreateIfNotExistsAsync();
        var hub = new TaskHub(service, backend, logs);
        await hub.worker.StartAsync();
        return hub;
    }

    private void RegisterTasks(Backend backend)
    {
        var shims = new DurableTaskShimFactory();
        var tasks = Analyses.Tasks.ToArray();
        foreach (var task in tasks.OfType<OrchestratorDefinition>())
        {
            TaskOrchestration Create() => shims.CreateOrchestration(task.Name, task.Instance);
            worker.AddTaskOrchestrations(new Creator<TaskOrchestration>(task.Name, Create));
        }

        foreach (var task in tasks.OfType<ActivityDefinition>())
        {
            TaskActivity Create() => shims.CreateActivity(task.Name, task.Create(backend));
            worker.AddTaskActivities(new Creator<TaskActivity>(task.Name, Create));
        }
    }

    private static bool IsRunning(OrchestrationState? state) =>
        state?.OrchestrationStatus
            is OrchestrationStatus.Pending
                or OrchestrationStatus.Running
                or OrchestrationStatus.ContinuedAsNew
                or OrchestrationStatus.Suspended;

    /// <summary>A shim holds one execution's state, so each execution gets a new one.</summary>
    private sealed class Creator<T> : ObjectCreator<T>
    {
        private readonly Func<T> create;

        public Creator(string name, Func<T> create)
        {
            Name = name;
            Version = NoVersion;
            this.create = create;
        }

        public override T Create() => create();
    }

    /// <summary>
    /// Inputs are serialised by the converter that the shims read them with, and pass through the client as they are.
    /// </summary>
    private sealed class AlreadyJson : DurableTask.Core.Serializing.JsonDataConverter
    {
        public override string Serialize(object value) => (string)value;

        public override string Serialize(object value, bool formatted) => (string)value;
    }
}

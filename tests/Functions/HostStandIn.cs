using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using RoadRisk.Tests.Functions.Wire;

namespace RoadRisk.Tests.Functions;

/// <summary>
/// Plays the Functions host to the published worker: starts it, has it list and load its functions, and invokes them.
/// </summary>
internal sealed class HostStandIn : FunctionRpc.FunctionRpcBase, IAsyncDisposable
{
    /// <summary>The protocol's status for an outcome that went well.</summary>
    private const int Success = 1;

    private readonly Channel<Envelope> outgoing = Channel.CreateUnbounded<Envelope>();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Envelope>> replies = [];
    private readonly WebApplication server;
    private Child? worker;

    private HostStandIn()
    {
        Durable = new DurableStandIn(this);

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(ListenForGrpc);
        builder.Services.AddRouting();
        builder.Services.AddSingleton(this);
        builder.Services.AddSingleton(Durable);
        builder.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = null);

        server = builder.Build();
        server.MapGrpcService<HostStandIn>();
        server.MapGrpcService<DurableStandIn>();
    }

    public DurableStandIn Durable { get; }

    public Dictionary<string, Function> Functions { get; private set; } = [];

    public ConcurrentQueue<string> Logs { get; } = [];

    private string Address => server.Urls.First();

    public static JsonNode Trigger(Function function) =>
        Bindings(function).Single(binding => TypeOf(binding).EndsWith("Trigger", StringComparison.Ordinal));

    public static async Task<HostStandIn> StartAsync(Dictionary<string, string> settings)
    {
        var dll = Needs.Tool("functions/RoadRisk.Functions.dll");
        var folder = Path.GetDirectoryName(dll) ?? "";

        var host = new HostStandIn();
        await host.server.StartAsync();
        host.StartWorker(dll, folder, settings);
        await host.InitialiseAsync(folder);
        await host.LoadFunctionsAsync(folder);
        return host;
    }

    public async Task<Value> InvokeAsync(string name, Value trigger, string instance = "none")
    {
        var function = Functions[name];
        var invocation = new Invocation
        {
            Id = $"{Guid.NewGuid()}",
            FunctionId = function.Id,
            Trace = new(),
        };
        invocation.TriggerMetadata["instanceId"] = new Value { Text = instance };
        invocation.Arguments.Add(ArgumentFor(Trigger(function), trigger));
        foreach (var binding in Bindings(function).Where(binding => TypeOf(binding) == "durableClient"))
        {
            invocation.Arguments.Add(ArgumentFor(binding, DurableClient()));
        }

        var reply = await AskAsync(new() { Invocation = invocation }, invocation.Id);
        Check(reply.Invoked.Outcome);
        return reply.Invoked.Returned;
    }

    public override async Task EventStream(
        IAsyncStreamReader<Envelope> requestStream,
        IServerStreamWriter<Envelope> responseStream,
        ServerCallContext context
    )
    {
        _ = Task.Run(() => SendOutgoingAsync(responseStream, context.CancellationToken));
        await foreach (var message in requestStream.ReadAllAsync(context.CancellationToken))
        {
            Logs.Enqueue(message.Log?.Text ?? "");
            Reply(KeyOf(message)).TrySetResult(message);
        }
    }

    public async ValueTask DisposeAsync()
    {
        // The container disposes of its singletons, and this is one.
        if (Interlocked.Exchange(ref worker, null) is { } running)
        {
            running.Dispose();
            await server.DisposeAsync();
        }
    }

    private static void ListenForGrpc(KestrelServerOptions kestrel) =>
        kestrel.Listen(IPAddress.Loopback, port: 0, endpoint => endpoint.Protocols = HttpProtocols.Http2);

    private static IEnumerable<JsonNode> Bindings(Function function) =>
        function.BindingsJson.Select(json => JsonNode.Parse(json)).OfType<JsonNode>();

    private static string TypeOf(JsonNode binding) => $"{binding["type"]}";

    private static Argument ArgumentFor(JsonNode binding, Value value) =>
        new() { Name = $"{binding["name"]}", Value = value };

    /// <summary>A reply is known by the id that it answers or, where there is none, by its kind.</summary>
    private static string KeyOf(Envelope reply) => reply.Invoked?.Id ?? reply.Loaded?.Id ?? $"{reply.ContentCase}";

    private static void Check(Outcome outcome) =>
        Assert.True(outcome.Status == Success, $"{outcome.Fault?.Text}\n{outcome.Fault?.Stack}");

    private void StartWorker(string dll, string folder, Dictionary<string, string> settings)
    {
        string[] arguments =
        [
            dll,
            "--functions-uri",
            Address,
            "--functions-worker-id",
            "worker",
            "--functions-request-id",
            "request",
            "--functions-grpc-max-message-length",
            $"{int.MaxValue}",
        ];
        var environment = new Dictionary<string, string>(settings)
        {
            ["FUNCTIONS_WORKER_DIRECTORY"] = folder,
            ["FUNCTIONS_APPLICATION_DIRECTORY"] = folder,
        };
        worker = new Child("dotnet", arguments, environment, folder);
    }

    private async Task InitialiseAsync(string folder)
    {
        await ReceiveAsync(nameof(Envelope.Hello));

        var initialise = new Initialise { AppFolder = folder };
        var reply = await AskAsync(new() { Initialise = initialise }, nameof(Envelope.Initialised));
        Check(reply.Initialised.Outcome);
    }

    private async Task LoadFunctionsAsync(string folder)
    {
        var list = new ListFunctions { AppFolder = folder };
        var listed = await AskAsync(new() { ListFunctions = list }, nameof(Envelope.FunctionList));
        Functions = listed.FunctionList.Functions.ToDictionary(function => function.Name);

        foreach (var function in Functions.Values)
        {
            var load = new Load { Id = function.Id, Function = function };
            var reply = await AskAsync(new() { Load = load }, function.Id);
            Check(reply.Loaded.Outcome);
        }
    }

    /// <summary>Points a function's Durable client at <see cref="Durable"/>.</summary>
    private Value DurableClient()
    {
        var client = new JsonObject
        {
            ["rpcBaseUrl"] = Address,
            ["taskHubName"] = "hub",
            ["maxGrpcMessageSizeInBytes"] = int.MaxValue,
            ["grpcHttpClientTimeout"] = "\"00:01:40\"",
        };
        return new Value { Text = client.ToJsonString() };
    }

    private async Task SendOutgoingAsync(IServerStreamWriter<Envelope> stream, CancellationToken stop)
    {
        await foreach (var message in outgoing.Reader.ReadAllAsync(stop))
        {
            await stream.WriteAsync(message, CancellationToken.None);
        }
    }

    private TaskCompletionSource<Envelope> Reply(string key) =>
        replies.GetOrAdd(key, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    private async Task<Envelope> AskAsync(Envelope question, string replyKey)
    {
        await outgoing.Writer.WriteAsync(question);
        return await ReceiveAsync(replyKey);
    }

    /// <summary>Fails the test, with the worker's output, if the worker ends first.</summary>
    private async Task<Envelope> ReceiveAsync(string replyKey)
    {
        var reply = Reply(replyKey).Task;
        var exit = worker?.ExitAsync() ?? Task.CompletedTask;
        var first = await Task.WhenAny(reply, exit);

        var output = string.Join('\n', worker?.Lines ?? []);
        Assert.True(first == reply, $"The worker did not answer: {output}");
        return await reply;
    }
}

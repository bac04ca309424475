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

/// <summary>Plays the Functions host to the published worker: starts it, has it list and load its functions, and invokes them.</summary>
internal sealed class HostStandIn : FunctionRpc.FunctionRpcBase, IAsyncDisposable
{
    private const int Success = 1;

    private readonly Channel<Envelope> outgoing = Channel.CreateUnbounded<Envelope>();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Envelope>> replies = [];
    private readonly WebApplication server;
    private Child? worker;

    private HostStandIn()
    {
        Durable = new DurableStandIn(this);
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, endpoint => endpoint.Protocols = HttpProtocols.Http2));
        builder.Services.AddRouting().AddSingleton(this).AddSingleton(Durable).AddGrpc(grpc => grpc.MaxReceiveMessageSize = null);
        server = builder.Build();
        server.MapGrpcService<HostStandIn>();
        server.MapGrpcService<DurableStandIn>();
    }

    public DurableStandIn Durable { get; }

    public Dictionary<string, Function> Functions { get; private set; } = [];

    public ConcurrentQueue<string> Logs { get; } = [];

    public static JsonNode Trigger(Function function) => Bindings(function).Single(binding => $"{binding["type"]}".EndsWith("Trigger", StringComparison.Ordinal));

    public static async Task<HostStandIn> StartAsync(Dictionary<string, string> settings)
    {
        var dll = Needs.Tool("functions/RoadRisk.Functions.dll");
        var (host, folder) = (new HostStandIn(), Path.GetDirectoryName(dll) ?? "");
        await host.server.StartAsync();
        host.worker = new Child(
            "dotnet",
            [dll, "--functions-uri", host.server.Urls.First(), "--functions-worker-id", "worker", "--functions-request-id", "request", "--functions-grpc-max-message-length", $"{int.MaxValue}"],
            new(settings) { ["FUNCTIONS_WORKER_DIRECTORY"] = folder, ["FUNCTIONS_APPLICATION_DIRECTORY"] = folder },
            folder);

        await host.AskAsync(null, nameof(Envelope.Hello));
        Check((await host.AskAsync(new() { Initialise = new() { AppFolder = folder } }, nameof(Envelope.Initialised))).Initialised.Outcome);
        host.Functions = (await host.AskAsync(new() { ListFunctions = new() { AppFolder = folder } }, nameof(Envelope.FunctionList))).FunctionList.Functions.ToDictionary(function => function.Name);
        foreach (var function in host.Functions.Values)
        {
            Check((await host.AskAsync(new() { Load = new() { Id = function.Id, Function = function } }, function.Id)).Loaded.Outcome);
        }

        return host;
    }

    public async Task<Value> InvokeAsync(string name, Value trigger, string instance = "none")
    {
        var function = Functions[name];
        var invocation = new Invocation { Id = $"{Guid.NewGuid()}", FunctionId = function.Id, Trace = new(), TriggerMetadata = { ["instanceId"] = new Value { Text = instance } } };
        invocation.Arguments.Add(new Argument { Name = $"{Trigger(function)["name"]}", Value = trigger });
        var client = new JsonObject { ["rpcBaseUrl"] = server.Urls.First(), ["taskHubName"] = "hub", ["maxGrpcMessageSizeInBytes"] = int.MaxValue, ["grpcHttpClientTimeout"] = "\"00:01:40\"" };
        invocation.Arguments.AddRange(Bindings(function).Where(binding => $"{binding["type"]}" == "durableClient")
            .Select(binding => new Argument { Name = $"{binding["name"]}", Value = new Value { Text = client.ToJsonString() } }));
        var invoked = (await AskAsync(new() { Invocation = invocation }, invocation.Id)).Invoked;
        Check(invoked.Outcome);
        return invoked.Returned;
    }

    public override async Task EventStream(IAsyncStreamReader<Envelope> requestStream, IServerStreamWriter<Envelope> responseStream, ServerCallContext context)
    {
        _ = Task.Run(async () =>
        {
            await foreach (var message in outgoing.Reader.ReadAllAsync(context.CancellationToken))
            {
                await responseStream.WriteAsync(message);
            }
        });
        await foreach (var message in requestStream.ReadAllAsync(context.CancellationToken))
        {
            Logs.Enqueue(message.Log?.Text ?? "");
            Reply(message.Invoked?.Id ?? message.Loaded?.Id ?? $"{message.ContentCase}").TrySetResult(message);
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

    private static IEnumerable<JsonNode> Bindings(Function function) => function.BindingsJson.Select(json => JsonNode.Parse(json)).OfType<JsonNode>();

    private static void Check(Outcome outcome) => Assert.True(outcome.Status == Success, $"{outcome.Fault?.Text}\n{outcome.Fault?.Stack}");

    private TaskCompletionSource<Envelope> Reply(string key) => replies.GetOrAdd(key, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    private async Task<Envelope> AskAsync(Envelope? question, string replyKey)
    {
        if (question is not null)
        {
            await outgoing.Writer.WriteAsync(question);
        }

        var reply = Reply(replyKey).Task;
        Assert.True(await Task.WhenAny(reply, worker?.ExitAsync() ?? Task.CompletedTask) == reply, $"The worker did not answer: {string.Join('\n', worker?.Lines ?? [])}");
        return await reply;
    }
}

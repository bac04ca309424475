using System.Text.RegularExpressions;

namespace RoadRisk.Tests.Support;

/// <summary>One Azurite for all tests, on free loopback ports, with an empty account for each test.</summary>
public sealed partial class Azurite : IDisposable
{
    /// <summary>Azurite is told its accounts when it starts, so there must be enough for every test.</summary>
    private const int Accounts = 100;

    private static readonly string Key = Convert.ToBase64String(Guid.NewGuid().ToByteArray());

    private readonly Lazy<Server> server = new(Start, LazyThreadSafetyMode.ExecutionAndPublication);
    private int accountsUsed;

    /// <summary>The same connection string with other ports, such as those of proxies.</summary>
    /// <param name="via">Gives the port through which to reach each of Azurite's.</param>
    public static string Through(string connection, Func<int, int> via)
    {
        return LoopbackAddress().Replace(connection, Redirect);

        string Redirect(Match address)
        {
            var port = int.Parse(address.Groups[1].Value);
            return $"127.0.0.1:{via(port)}";
        }
    }

    /// <summary>The connection string of an account that no other test has used.</summary>
    public async Task<string> NewAccountAsync()
    {
        await server.Value.Listening;

        var ports = server.Value.Ports;
        var name = AccountName(Interlocked.Increment(ref accountsUsed));
        return $"DefaultEndpointsProtocol=http;AccountName={name};AccountKey={Key};"
            + $"BlobEndpoint=http://127.0.0.1:{ports.Blob}/{name};"
            + $"QueueEndpoint=http://127.0.0.1:{ports.Queue}/{name};"
            + $"TableEndpoint=http://127.0.0.1:{ports.Table}/{name}";
    }

    public void Dispose()
    {
        if (server.IsValueCreated)
        {
            server.Value.Process.Dispose();
        }
    }

    private static string AccountName(int number) => $"test{number}";

    private static Server Start()
    {
        var ports = new Ports(Blob: Loopback.FreePort(), Queue: Loopback.FreePort(), Table: Loopback.FreePort());
        var node = Needs.Program("node");
        string[] arguments =
        [
            Needs.Tool("node_modules/azurite/dist/src/azurite.js"),
            "--inMemoryPersistence",
            "--silent",
            "--skipApiVersionCheck",
            "--disableTelemetry",
            .. AddressOptions("blob", ports.Blob),
            .. AddressOptions("queue", ports.Queue),
            .. AddressOptions("table", ports.Table),
        ];
        var accounts = Enumerable.Range(1, Accounts).Select(number => $"{AccountName(number)}:{Key}");
        var environment = new Dictionary<string, string> { ["AZURITE_ACCOUNTS"] = string.Join(';', accounts) };

        var process = new Child(node, arguments, environment);
        var listening = Task.WhenAll(
            process.LineAsync("Blob service is successfully listening"),
            process.LineAsync("Queue service is successfully listening"),
            process.LineAsync("Table service is successfully listening")
        );
        return new Server(process, ports, listening);
    }

    private static string[] AddressOptions(string service, int port) =>
        [$"--{service}Host", "127.0.0.1", $"--{service}Port", $"{port}"];

    [GeneratedRegex(@"127\.0\.0\.1:([0-9]+)")]
    private static partial Regex LoopbackAddress();

    private sealed record Ports(int Blob, int Queue, int Table);

    private sealed record Server(Child Process, Ports Ports, Task Listening);
}

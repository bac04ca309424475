using System.Text.RegularExpressions;

namespace RoadRisk.Tests.Support;

/// <summary>One Azurite for all tests, on free loopback ports, with an empty account for each test.</summary>
public sealed partial class Azurite : IDisposable
{
    private const int Accounts = 100;

    private static readonly string Key = Convert.ToBase64String(Guid.NewGuid().ToByteArray());

    private readonly Lazy<(Child Process, Task<int[]> Ports)> server = new(Start, LazyThreadSafetyMode.ExecutionAndPublication);
    private int used;

    /// <param name="via">Gives the port through which to reach each of Azurite's.</param>
    public static string Through(string connection, Func<int, int> via) => Port().Replace(connection, port => $"127.0.0.1:{via(int.Parse(port.Groups[1].Value))}");

    /// <summary>The connection string of an account that no other test has used.</summary>
    public async Task<string> NewAccountAsync()
    {
        var (ports, name) = (await server.Value.Ports, $"test{Interlocked.Increment(ref used)}");
        return $"DefaultEndpointsProtocol=http;AccountName={name};AccountKey={Key};"
            + $"BlobEndpoint=http://127.0.0.1:{ports[0]}/{name};QueueEndpoint=http://127.0.0.1:{ports[1]}/{name};TableEndpoint=http://127.0.0.1:{ports[2]}/{name}";
    }

    public void Dispose()
    {
        if (server.IsValueCreated)
        {
            server.Value.Process.Dispose();
        }
    }

    private static (Child, Task<int[]>) Start()
    {
        string[] services = ["Blob", "Queue", "Table"];
        var ports = Array.ConvertAll(services, _ => Loopback.FreePort());
        var process = new Child(
            Needs.Program("node"),
            [
                Needs.Tool("node_modules/azurite/dist/src/azurite.js"), "--inMemoryPersistence", "--silent", "--skipApiVersionCheck", "--disableTelemetry",
                .. services.SelectMany((service, i) => (string[])[$"--{service.ToLowerInvariant()}Host", "127.0.0.1", $"--{service.ToLowerInvariant()}Port", $"{ports[i]}"]),
            ],
            new() { ["AZURITE_ACCOUNTS"] = string.Join(';', Enumerable.Range(1, Accounts).Select(number => $"test{number}:{Key}")) });

        async Task<int[]> ListeningAsync()
        {
            await Task.WhenAll(services.Select(service => process.LineAsync($"{service} service is successfully listening")));
            return ports;
        }

        return (process, ListeningAsync());
    }

    [GeneratedRegex(@"127\.0\.0\.1:([0-9]+)")]
    private static partial Regex Port();
}

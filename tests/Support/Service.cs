using System.Text;
using System.Text.Json;

namespace RoadRisk.Tests.Support;

/// <summary>A <c>roadrisk serve</c> process, and a client of its API.</summary>
internal sealed class Service(Child process, HttpClient http) : IDisposable
{
    private const int LogLinesShown = 30;
    private const int LogColumnsShown = 400;

    public Child Process => process;

    public HttpClient Http => http;

    /// <summary>Starts a service on a free port, which takes up an upload after one quiet second.</summary>
    public static async Task<Service> StartAsync(
        string folder,
        string[]? options = null,
        Dictionary<string, string>? environment = null
    )
    {
        string[] arguments = [Child.RoadRiskDll, "serve", "--port", "0", "--out", folder, .. options ?? []];
        var variables = new Dictionary<string, string>(environment ?? []) { ["ROADRISK_QUIET_SECONDS"] = "1" };
        var process = new Child("dotnet", arguments, variables);

        var greeting = await process.LineAsync("RoadRisk is at");
        var address = greeting.Split(' ')[3];
        return new Service(process, Loopback.Client(address));
    }

    public static string Text(JsonElement json, string name) => json.GetProperty(name).ToString();

    /// <summary>Sends a request that must succeed, and returns its JSON.</summary>
    public async Task<JsonElement> CallAsync(string method, string path, string? body = null)
    {
        using var response = await SendAsync(method, path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonElement.Parse(text);
    }

    public async Task<HttpResponseMessage> SendAsync(
        string method,
        string path,
        string? body = null,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path);
        if (body is not null)
        {
            request.Content = new ByteArrayContent(Encoding.UTF8.GetBytes(body));
        }

        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return await http.SendAsync(request);
    }

    /// <summary>The body of the reply, whatever its status: for polling what may not be there yet.</summary>
    public async Task<string> PeekAsync(string path)
    {
        using var response = await SendAsync("GET", path);
        return await response.Content.ReadAsStringAsync();
    }

    /// <summary>Returns the study's address.</summary>
    public async Task<string> UploadAsync(string study, string file, string text)
    {
        var path = $"/api/uploads?study={Uri.EscapeDataString(study)}&file={Uri.EscapeDataString(file)}";
        var reply = await CallAsync("PUT", path, text);
        return $"/api/studies/{Text(reply, "study")}";
    }

    /// <summary>Returns the run's address.</summary>
    public async Task<string> StartRunAsync(string study)
    {
        var reply = await CallAsync("POST", $"{study}/runs");
        var first = reply.GetProperty("runs")[0];
        return $"{study}/runs/{Text(first, "run")}";
    }

    /// <summary>Newest first.</summary>
    public async Task<JsonElement[]> RunsAsync(string study)
    {
        using var response = await SendAsync("GET", $"{study}/runs");
        if (!response.IsSuccessStatusCode)
        {
            return [];
        }

        var reply = JsonElement.Parse(await response.Content.ReadAsStringAsync());
        return [.. reply.GetProperty("runs").EnumerateArray()];
    }

    /// <summary>
    /// Waits until the study has this many runs, all ended, with any that has just succeeded published.
    /// </summary>
    public Task<JsonElement[]> EndedAsync(string study, int count = 1) =>
        Wait.ForAsync(() => RunsIfEndedAsync(study, count), $"{count} runs of {study} to end");

    public Task<string> TableAsync(string study) =>
        http.GetStringAsync($"{study}/runs/latest/results?format=csv&limit=5000");

    /// <summary>The end of its log is shown if the test has failed.</summary>
    public void Dispose()
    {
        var lastLines = process.Lines.TakeLast(LogLinesShown).Select(Shortened);
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join('\n', lastLines));
        process.Dispose();
        http.Dispose();
    }

    private static string Shortened(string line) => line[..Math.Min(line.Length, LogColumnsShown)];

    private static bool HasEnded(JsonElement run) => Text(run, "status") is not ("queued" or "running");

    private async Task<JsonElement[]?> RunsIfEndedAsync(string study, int count)
    {
        var runs = await RunsAsync(study);
        if (runs.Length < count || !runs.All(HasEnded))
        {
            return null;
        }

        var newest = runs[0];
        if (Text(newest, "status") != "succeeded")
        {
            return runs;
        }

        var latest = Text(await CallAsync("GET", study), "latest");
        var isPublished = latest.Contains(Text(newest, "run"), StringComparison.Ordinal);
        return isPublished ? runs : null;
    }
}

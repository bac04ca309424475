using System.Text;
using System.Text.Json;

namespace RoadRisk.Tests.Support;

/// <summary>A <c>roadrisk serve</c> process, and a client of its API.</summary>
internal sealed class Service(Child process, HttpClient http) : IDisposable
{
    public Child Process => process;

    public HttpClient Http => http;

    public static async Task<Service> StartAsync(string folder, string[]? options = null, Dictionary<string, string>? environment = null)
    {
        var process = new Child("dotnet", [Child.RoadRiskDll, "serve", "--port", "0", "--out", folder, .. options ?? []], new(environment ?? []) { ["ROADRISK_QUIET_SECONDS"] = "1" });
        return new Service(process, Loopback.Client((await process.LineAsync("RoadRisk is at")).Split(' ')[3]));
    }

    public static string Text(JsonElement json, string name) => json.GetProperty(name).ToString();

    public async Task<JsonElement> CallAsync(string method, string path, string? body = null)
    {
        using var response = await SendAsync(method, path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonElement.Parse(text);
    }

    public async Task<HttpResponseMessage> SendAsync(string method, string path, string? body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path) { Content = body is null ? null : new ByteArrayContent(Encoding.UTF8.GetBytes(body)) };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        return await http.SendAsync(request);
    }

    /// <summary>Returns the study's address.</summary>
    public async Task<string> UploadAsync(string study, string file, string text) =>
        $"/api/studies/{Text(await CallAsync("PUT", $"/api/uploads?study={Uri.EscapeDataString(study)}&file={Uri.EscapeDataString(file)}", text), "study")}";

    /// <summary>Returns the run's address.</summary>
    public async Task<string> StartRunAsync(string study) => $"{study}/runs/{Text((await CallAsync("POST", $"{study}/runs")).GetProperty("runs")[0], "run")}";

    /// <summary>Newest first.</summary>
    public async Task<JsonElement[]> RunsAsync(string study)
    {
        using var response = await SendAsync("GET", $"{study}/runs");
        return response.IsSuccessStatusCode ? [.. JsonElement.Parse(await response.Content.ReadAsStringAsync()).GetProperty("runs").EnumerateArray()] : [];
    }

    /// <summary>Waits until the study has this many runs, all ended, with any that has just succeeded published.</summary>
    public Task<JsonElement[]> EndedAsync(string study, int count = 1) => Wait.ForAsync(
        async () => await RunsAsync(study) is var runs && runs.Length >= count && runs.All(run => Text(run, "status") is not ("queued" or "running"))
            && (Text(runs[0], "status") != "succeeded" || Text(await CallAsync("GET", study), "latest").Contains(Text(runs[0], "run"), StringComparison.Ordinal)) ? runs : null,
        $"{count} runs of {study} to end");

    public Task<string> TableAsync(string study) => http.GetStringAsync($"{study}/runs/latest/results?format=csv&limit=5000");

    /// <summary>The end of its log is shown if the test has failed.</summary>
    public void Dispose()
    {
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join('\n', process.Lines.TakeLast(30).Select(line => line[..Math.Min(line.Length, 400)])));
        process.Dispose();
        http.Dispose();
    }
}

using System.Text.Json;

namespace RoadRisk.Recorder;

/// <summary>Uploads and runs the study as an API client would, and then asks every route about it.</summary>
internal sealed class Conversation(HttpClient http, string inputs)
{
    private const string Study = $"/api/studies/{RecordingFiles.Study}";

    private readonly List<RecordedReply> replies = [];

    /// <summary>
    /// Every request after the runs have ended. Those that change the store are made first and listed last, so that
    /// the readings are of the store as it is saved, and as it is restored.
    /// </summary>
    public async Task<RecordedReply[]> HoldAsync()
    {
        await RunStudyAsync();
        await ChangeStudyAsync();
        var changes = replies.ToArray();

        replies.Clear();
        await ReadStudyAsync();
        return [.. replies, .. changes];
    }

    private async Task ReadStudyAsync()
    {
        await AskAsync("GET", "/api/page");
        await AskAsync("GET", "/api/studies?offset=0&limit=5");
        await AskAsync("GET", $"{Study}/report");
        await AskAsync("GET", $"{Study}/summary");
        await AskAsync("GET", $"{Study}/workbook");
        await AskAsync("GET", $"{Study}/runs?offset=1&limit=3");
        var study = JsonElement.Parse((await AskAsync("GET", Study)).Body);
        foreach (var latest in study.GetProperty("latest").EnumerateObject())
        {
            await AskAboutRunAsync(latest.Name, $"{Study}/runs/{latest.Value}");
        }

        await AskAsync("GET", "/api/studies/unknown");
    }

    private async Task RunStudyAsync()
    {
        foreach (var file in Directory.GetFiles(Path.Combine(inputs, RecordingFiles.Study)))
        {
            var upload = UploadPath(Path.GetFileName(file));
            await RecordedReply.AskAsync(http, "PUT", upload, await File.ReadAllBytesAsync(file));
        }

        var started = await RecordedReply.AskAsync(http, "POST", $"{Study}/runs");
        var runs = JsonElement.Parse(started.Body).GetProperty("runs").GetArrayLength();
        await Wait.UntilAsync(async () => await PublishedAsync() == runs, "every run to be published");
    }

    private async Task<int> PublishedAsync()
    {
        var study = JsonElement.Parse(await http.GetStringAsync(Study));
        return study.GetProperty("latest").GetPropertyCount();
    }

    private async Task AskAboutRunAsync(string analysis, string run)
    {
        await AskAsync("GET", $"{Study}/runs/latest?analysis={analysis}");
        await AskAsync("GET", $"{run}/report");
        await AskAsync("GET", $"{run}/results?offset=1&limit=3");
        var table = await AskAsync("GET", $"{run}/results?format=csv&limit=5000");

        var detail = JsonElement.Parse((await AskAsync("GET", run)).Body);
        foreach (var file in detail.GetProperty("files").EnumerateArray())
        {
            await AskAsync("GET", $"{run}/files/{file}");
        }

        if (analysis is "hotspots" or "zones" or "flow")
        {
            var series = Csv.Parse(table.Body)[0].Text(analysis == "hotspots" ? "site" : "series");
            await AskAsync("GET", $"{run}/draws?series={Uri.EscapeDataString(series)}");
        }
    }

    /// <summary>It leaves the study with the same files and runs.</summary>
    private async Task ChangeStudyAsync()
    {
        await AskAsync("POST", $"{Study}/runs/latest/cancel");
        await AskAsync("POST", $"{Study}/runs?analysis=hotspots");

        const string Extra = "halves.geojson";
        var bytes = await File.ReadAllBytesAsync(Path.Combine(inputs, Extra));
        var uploaded = await RecordedReply.AskAsync(http, "PUT", UploadPath(Extra), bytes);
        replies.Add(uploaded with { Upload = Extra });
        await AskAsync("DELETE", $"{Study}/files?file={Extra}");
    }

    private static string UploadPath(string file) => $"/api/uploads?study={RecordingFiles.Study}&file={file}";

    private async Task<RecordedReply> AskAsync(string method, string path)
    {
        var reply = await RecordedReply.AskAsync(http, method, path);
        replies.Add(reply);
        return reply;
    }
}

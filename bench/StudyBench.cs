using System.Diagnostics;
using System.Text.Json;

namespace RoadRisk.Bench;

/// <summary>A whole study with no settings: five years of Barcelona's crashes, and its network.</summary>
internal static class StudyBench
{
    private const int FirstYear = 2015;
    private const int LastYear = 2019;

    private static readonly TimeSpan Patience = TimeSpan.FromHours(1);

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var demo = await new OutputFolder(scratch["demo"]).MeasureAsync("demo");
        var study = WriteStudy(scratch);
        Console.WriteLine($"The demo: {demo}");

        var clock = Stopwatch.StartNew();
        using var command = new Child(Measured.RoadRisk, ["run", study, "--out", scratch["out"]]);
        var megabytes = await PeakMemory.MegabytesAsync(command, until: command.ExitAsync(Patience));
        var seconds = clock.Elapsed.TotalSeconds;

        var outcomes = Outcomes(File.ReadAllText(scratch["out/summary.json"]));
        Console.WriteLine($"roadrisk run: {seconds:F0} s, {megabytes} MB with the trainer; {outcomes}");
    }

    public static async Task UploadAsync()
    {
        using var scratch = new Scratch();
        using var azurite = new Azurite();
        var storage = await azurite.NewAccountAsync();
        using var service = new Child(Measured.RoadRisk, ["serve", "--port", "0", "--storage", storage]);
        var greeting = await service.LineAsync("RoadRisk is at");
        using var http = Loopback.Client(address: greeting.Split(' ')[3]);

        var clock = Stopwatch.StartNew();
        foreach (var file in Directory.GetFiles(WriteStudy(scratch)))
        {
            var content = new ByteArrayContent(File.ReadAllBytes(file));
            var response = await http.PutAsync($"/api/uploads?study=barcelona&file={Path.GetFileName(file)}", content);
            response.EnsureSuccessStatusCode();
        }

        var megabytes = await PeakMemory.MegabytesAsync(service, until: BriefedAsync(service).WaitAsync(Patience));
        var seconds = clock.Elapsed.TotalSeconds;

        var outcomes = Outcomes(await http.GetStringAsync("/api/studies/barcelona/summary"));
        Console.WriteLine(
            $"An upload against Azurite: {seconds:F0} s, "
                + $"{megabytes} MB with the trainer and without Azurite; {outcomes}"
        );
    }

    private static async Task BriefedAsync(Child service)
    {
        while (!service.Lines.Any(line => line.Contains("BriefStudy", StringComparison.Ordinal)))
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
        }
    }

    /// <summary>Returns the study's folder.</summary>
    private static string WriteStudy(Scratch scratch)
    {
        var lines = File.ReadLines(Needs.Shared("data/barcelona/crashes.csv"));
        var headerAndRows = lines.Where((line, row) => row == 0 || IsInStudy(line));
        scratch.Write("barcelona/crashes.csv", string.Join('\n', headerAndRows));
        scratch.Write("barcelona/network.geojson", File.ReadAllBytes(Needs.Shared("data/barcelona/network.geojson")));
        return scratch["barcelona"];
    }

    private static bool IsInStudy(string crash)
    {
        var date = crash.Split(',')[1];
        return int.Parse(date[..4]) is >= FirstYear and <= LastYear;
    }

    private static string Outcomes(string summary)
    {
        var analyses = JsonElement.Parse(summary).GetProperty("analyses").EnumerateObject();
        return string.Join(", ", analyses.Select(Outcome));
    }

    private static string Outcome(JsonProperty analysis)
    {
        var status = analysis.Value.GetProperty("status");
        var holdout = JsonSerializer.Serialize(analysis.Value.GetProperty("holdout"));
        return $"{analysis.Name} {status} {holdout}";
    }
}

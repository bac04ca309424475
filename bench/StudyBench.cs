using System.Diagnostics;
using System.Text.Json;

namespace RoadRisk.Bench;

/// <summary>A whole study with no settings: five years of Barcelona's crashes, and its network.</summary>
internal static class StudyBench
{
    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var (demo, study) = (await Measured.RoadRiskAsync(scratch["demo"], 1, "demo"), Write(scratch));
        Console.WriteLine($"The demo: {demo}");
        var clock = Stopwatch.StartNew();
        using var command = new Child(Measured.RoadRisk, ["run", study, "--out", scratch["out"]]);
        var megabytes = await PeakAsync(command, command.ExitAsync(TimeSpan.FromHours(1)));
        Console.WriteLine($"roadrisk run: {clock.Elapsed.TotalSeconds:F0} s, {megabytes} MB with the trainer; {Outcomes(File.ReadAllText(scratch["out/summary.json"]))}");
    }

    public static async Task UploadAsync()
    {
        using var scratch = new Scratch();
        using var azurite = new Azurite();
        using var service = new Child(Measured.RoadRisk, ["serve", "--port", "0", "--storage", await azurite.NewAccountAsync()]);
        using var http = Loopback.Client((await service.LineAsync("RoadRisk is at")).Split(' ')[3]);
        var clock = Stopwatch.StartNew();
        foreach (var file in Directory.GetFiles(Write(scratch)))
        {
            (await http.PutAsync($"/api/uploads?study=barcelona&file={Path.GetFileName(file)}", new ByteArrayContent(File.ReadAllBytes(file)))).EnsureSuccessStatusCode();
        }

        async Task BriefedAsync()
        {
            while (!service.Lines.Any(line => line.Contains("BriefStudy", StringComparison.Ordinal)))
            {
                await Task.Delay(1000);
            }
        }

        var megabytes = await PeakAsync(service, BriefedAsync().WaitAsync(TimeSpan.FromHours(1)));
        Console.WriteLine($"An upload against Azurite: {clock.Elapsed.TotalSeconds:F0} s, {megabytes} MB with the trainer and without Azurite; {Outcomes(await http.GetStringAsync("/api/studies/barcelona/summary"))}");
    }

    private static string Write(Scratch scratch)
    {
        scratch.Write("barcelona/crashes.csv", string.Join('\n', File.ReadLines(Needs.Shared("data/barcelona/crashes.csv")).Where((line, row) => row == 0 || int.Parse(line.Split(',')[1][..4]) is >= 2015 and <= 2019)));
        scratch.Write("barcelona/network.geojson", File.ReadAllBytes(Needs.Shared("data/barcelona/network.geojson")));
        return scratch["barcelona"];
    }

    private static string Outcomes(string summary) =>
        string.Join(", ", JsonElement.Parse(summary).GetProperty("analyses").EnumerateObject().Select(analysis => $"{analysis.Name} {analysis.Value.GetProperty("status")} {JsonSerializer.Serialize(analysis.Value.GetProperty("holdout"))}"));

    /// <summary>The most that a process and its children held together, looked at four times a second.</summary>
    private static async Task<long> PeakAsync(Child process, Task until)
    {
        static long Held(int id)
        {
            try
            {
                using var found = Process.GetProcessById(id);
                return found.WorkingSet64 + Directory.GetDirectories($"/proc/{id}/task").SelectMany(thread => File.ReadAllText($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)).Sum(child => Held(int.Parse(child)));
            }
            catch (Exception error) when (error is ArgumentException or IOException or InvalidOperationException)
            {
                return 0;
            }
        }

        var peak = 0L;
        while (await Task.WhenAny(until, Task.Delay(250)) != until)
        {
            peak = Math.Max(peak, Held(process.Id));
        }

        await until;
        return peak >> 20;
    }
}

namespace RoadRisk.Recorder;

/// <summary>Runs each case with the release, and keeps what it wrote for the user.</summary>
internal static class CaseRecorder
{
    public static async Task RecordAsync(BuiltRelease release, string destination)
    {
        foreach (var recorded in Cases.All)
        {
            var folder = Path.Combine(destination, recorded.Name);
            await release.RunAsync([.. recorded.Words(), "--out", folder]);
            if (Cases.Fits.TryGetValue(recorded.Name, out var fit))
            {
                File.Copy(Path.Combine(folder, fit), Path.Combine(release.Inputs, fit));
            }

            Directory.Delete(Path.Combine(folder, ".roadrisk"), recursive: true);
            foreach (var file in Directory.GetFiles(folder).Where(file => !IsCompared(file)))
            {
                // The promise is only that such a file is written.
                await File.WriteAllTextAsync(file, "");
            }

            Console.WriteLine($"Ran {recorded.Name}");
        }
    }

    private static bool IsCompared(string file) =>
        Path.GetExtension(file) is ".csv" or ".geojson" || Path.GetFileName(file) == "summary.json";
}

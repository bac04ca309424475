using System.Collections.Concurrent;
using System.Diagnostics;

namespace RoadRisk.Tests.Support;

/// <summary>A process that a test started, and that ends with it.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];

    public Child(
        string program,
        IEnumerable<string> arguments,
        Dictionary<string, string>? environment = null,
        string? folder = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Path.GetTempPath(),
        };

        // A test must not report to the collector that the developer's own shell points at.
        foreach (var inherited in start.Environment.Keys.Where(IsTelemetrySetting).ToArray())
        {
            start.Environment.Remove(inherited);
        }

        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start) ?? throw new InvalidOperationException($"{program} did not start.");
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static string RoadRiskDll => Path.Combine(AppContext.BaseDirectory, "roadrisk.dll");

    public int Id => process.Id;

    /// <summary>Standard output and standard error so far.</summary>
    public string[] Lines => [.. lines];

    public static Child RoadRisk(params string[] arguments) => new("dotnet", [RoadRiskDll, .. arguments]);

    /// <summary>Waits for the first line with this text, and fails if the process ends without one.</summary>
    public Task<string> LineAsync(string containing) =>
        Wait.ForAsync(() => Task.FromResult(FindLine(containing)), $"a line with \"{containing}\"");

    public async Task<int> ExitAsync(TimeSpan? patience = null)
    {
        await process.WaitForExitAsync().WaitAsync(patience ?? Wait.Patience);
        return process.ExitCode;
    }

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static bool IsTelemetrySetting(string name) =>
        name.StartsWith("OTEL_", StringComparison.Ordinal)
        || name.StartsWith("APPLICATIONINSIGHTS", StringComparison.Ordinal);

    private string? FindLine(string containing)
    {
        var found = lines.FirstOrDefault(line => line.Contains(containing, StringComparison.Ordinal));
        if (found is null && process.HasExited)
        {
            var said = string.Join('\n', lines);
            throw new InvalidOperationException($"It ended without saying \"{containing}\": {said}");
        }

        return found;
    }
}

using System.Collections.Concurrent;
using System.Diagnostics;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Cli.Hosting;

/// <summary>The trainer as a child process, which ends when this one does.</summary>
/// <param name="place">The variable that tells it where the store is, and its value.</param>
internal sealed class TrainerProcesses(IArtifactStore store, (string Name, string Value) place) : ITrainerJobs, IDisposable
{
    public const string PathVariable = "ROADRISK_TRAINER";

    /// <summary>Another worker's child is taken for dead after this much silence.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, Lazy<Process>> children = [];

    /// <summary>Where the variable says; or beside this program; or built in the same checkout; or on the PATH.</summary>
    public static string? Find()
    {
        var (name, here) = (OperatingSystem.IsWindows() ? "roadrisk-trainer.exe" : "roadrisk-trainer", new DirectoryInfo(AppContext.BaseDirectory));
        string?[] folders =
        [
            here.FullName, Path.GetDirectoryName(Environment.ProcessPath),
            .. ((string[])["../../../../Trainer", "../../../../src/Trainer"]).Select(project => Path.Combine(here.FullName, project, "bin", here.Parent?.Name ?? "", here.Name)),
            .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathRooted),
        ];
        return (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } named ? [named] : folders.OfType<string>().Select(folder => Path.Combine(folder, name))).Select(Path.GetFullPath).FirstOrDefault(File.Exists);
    }

    /// <summary>A first heartbeat stands in for the child's while it starts, and tells a repeat on another worker that it has.</summary>
    public async Task<string> StartAsync(JobAttempt attempt)
    {
        var (files, program) = (new TrainerFiles(attempt.Run), Find() ?? throw new TrainerUnavailableException("The trainer is not installed. In a checkout, run dotnet build; otherwise install the tool RoadRisk.Trainer."));
        var marker = attempt.Run.File($"trainer/started-{attempt.Label()}");
        if (!await store.ExistsAsync(marker))
        {
            await store.ReplaceAsync(files.Heartbeat, Documents.Encode(new Heartbeat(DateTimeOffset.UtcNow, 0, null)));
            _ = children.GetOrAdd(attempt.Label(), _ => new Lazy<Process>(() => Start(program, attempt))).Value;
            await store.CreateAsync(marker, []);
        }

        return attempt.Label();
    }

    public async Task<bool> IsRunningAsync(JobAttempt attempt) => children.TryGetValue(attempt.Label(), out var child)
        ? !child.Value.HasExited
        : await store.FindAsync<Heartbeat>(new TrainerFiles(attempt.Run).Heartbeat) is { Error: null } beat && DateTimeOffset.UtcNow - beat.Time < Silence;

    /// <summary>Another worker's child stops itself when it sees that its run is cancelled.</summary>
    public Task StopAsync(JobAttempt attempt)
    {
        if (children.TryRemove(attempt.Label(), out var child) && child.IsValueCreated)
        {
            End(child.Value);
        }

        return Task.CompletedTask;
    }

    public void Dispose() => children.Values.Where(child => child.IsValueCreated).ToList().ForEach(child => End(child.Value));

    private static void End(Process process)
    {
        process.Kill();
        process.Dispose();
    }

    private Process Start(string program, JobAttempt attempt)
    {
        // Finished children need not be remembered for ever by a service.
        foreach (var ended in children.Where(child => child.Value.IsValueCreated && child.Value.Value.HasExited && DateTime.Now - child.Value.Value.ExitTime > TimeSpan.FromHours(1)))
        {
            children.TryRemove(ended);
            ended.Value.Value.Dispose();
        }

        var start = new ProcessStartInfo(program) { RedirectStandardInput = true, RedirectStandardError = true };
        Array.ForEach([TrainerSettings.Folder, TrainerSettings.Storage], name => start.Environment.Remove(name));
        (start.Environment[place.Name], start.Environment[TrainerSettings.Run], start.Environment[TrainerSettings.EndsWithInput]) = (place.Value, $"{attempt.Run.Study}/{attempt.Run.Run}", "1");

        // libtorch's idle threads would otherwise spin on the cores that the other analyses need.
        start.Environment.TryAdd("OMP_WAIT_POLICY", "PASSIVE");
        try
        {
            var process = Process.Start(start) ?? throw new TrainerUnavailableException($"{program} did not start.");
            process.BeginErrorReadLine();
            return process;
        }
        catch (System.ComponentModel.Win32Exception error)
        {
            throw new TrainerUnavailableException($"The trainer did not start. {error.Message}");
        }
    }
}

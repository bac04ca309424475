using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Cli.Hosting;

/// <summary>The trainer as a child process, which ends when this one does.</summary>
/// <param name="storeVariable">The environment variable that tells it where the store is.</param>
/// <param name="storeAddress">That variable's value: a folder, or a connection string.</param>
internal sealed class TrainerProcesses(IArtifactStore store, string storeVariable, string storeAddress)
    : ITrainerJobs,
        IDisposable
{
    public const string PathVariable = "ROADRISK_TRAINER";

    /// <summary>Another worker's child is taken for dead after this much silence.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(30);

    /// <summary>A service need not remember its finished children for ever.</summary>
    private static readonly TimeSpan RememberedFor = TimeSpan.FromHours(1);

    /// <summary>By the label of their attempt. They are lazy so that two callers at once start only one.</summary>
    private readonly ConcurrentDictionary<string, Lazy<Process>> children = [];

    /// <summary>
    /// Where the variable says; or beside this program; or built in the same checkout; or on the PATH.
    /// </summary>
    public static string? Find() => Candidates().Select(Path.GetFullPath).FirstOrDefault(File.Exists);

    public async Task<string> StartAsync(JobAttempt attempt)
    {
        if (Find() is not { } program)
        {
            throw new TrainerUnavailableException(
                "The trainer is not installed. "
                    + "In a checkout, run dotnet build; otherwise install the tool RoadRisk.Trainer."
            );
        }

        // The marker tells a repeat of this step, on any worker, that the child has been started.
        var label = attempt.Label();
        var marker = attempt.Run.File($"trainer/started-{label}");
        if (await store.ExistsAsync(marker))
        {
            return label;
        }

        // A first heartbeat stands in for the child's while it starts.
        var firstBeat = new Heartbeat(DateTimeOffset.UtcNow, Progress: 0, Error: null);
        await store.ReplaceAsync(new TrainerFiles(attempt.Run).Heartbeat, Documents.Encode(firstBeat));

        var child = children.GetOrAdd(label, _ => new Lazy<Process>(() => Start(program, attempt)));
        _ = child.Value;
        await store.CreateAsync(marker, []);
        return label;
    }

    public async Task<bool> IsRunningAsync(JobAttempt attempt)
    {
        if (children.TryGetValue(attempt.Label(), out var child))
        {
            return !child.Value.HasExited;
        }

        var beat = await store.FindAsync<Heartbeat>(new TrainerFiles(attempt.Run).Heartbeat);
        return beat is { Error: null } && DateTimeOffset.UtcNow - beat.Time < Silence;
    }

    /// <summary>Another worker's child stops itself when it sees that its run is cancelled.</summary>
    public Task StopAsync(JobAttempt attempt)
    {
        if (children.TryRemove(attempt.Label(), out var child))
        {
            End(child);
        }

        return Task.CompletedTask;
    }

    public void Dispose()
    {
        foreach (var child in children.Values)
        {
            End(child);
        }
    }

    private static IEnumerable<string> Candidates()
    {
        var named = Environment.GetEnvironmentVariable(PathVariable);
        if (!string.IsNullOrEmpty(named))
        {
            return [named];
        }

        // In a checkout, this program is in PROJECT/bin/CONFIGURATION/FRAMEWORK, under src or as the tests.
        var here = new DirectoryInfo(AppContext.BaseDirectory);
        var buildOutput = Path.Combine("bin", here.Parent?.Name ?? "", here.Name);
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        string?[] folders =
        [
            here.FullName,
            Path.GetDirectoryName(Environment.ProcessPath),
            Path.Combine(here.FullName, "../../../../Trainer", buildOutput),
            Path.Combine(here.FullName, "../../../../src/Trainer", buildOutput),
            .. searchPath.Split(Path.PathSeparator).Where(Path.IsPathRooted),
        ];

        var name = OperatingSystem.IsWindows() ? "roadrisk-trainer.exe" : "roadrisk-trainer";
        return folders.OfType<string>().Select(folder => Path.Combine(folder, name));
    }

    private static void End(Lazy<Process> child)
    {
        if (child.IsValueCreated)
        {
            child.Value.Kill();
            child.Value.Dispose();
        }
    }

    private Process Start(string program, JobAttempt attempt)
    {
        ForgetOldChildren();
        try
        {
            var process = Process.Start(StartInfo(program, attempt));
            if (process is null)
            {
                throw new TrainerUnavailableException($"{program} did not start.");
            }

            // Nothing listens, but a pipe that is never read would fill and block the child.
            process.BeginErrorReadLine();
            return process;
        }
        catch (Win32Exception error)
        {
            throw new TrainerUnavailableException($"The trainer did not start. {error.Message}");
        }
    }

    private ProcessStartInfo StartInfo(string program, JobAttempt attempt)
    {
        var start = new ProcessStartInfo(program) { RedirectStandardInput = true, RedirectStandardError = true };
        var variables = start.Environment;

        // The child must use this process's store, whichever the user's own variables name.
        variables.Remove(TrainerSettings.Folder);
        variables.Remove(TrainerSettings.Storage);
        variables[storeVariable] = storeAddress;
        variables[TrainerSettings.Run] = $"{attempt.Run.Study}/{attempt.Run.Run}";

        // Its input closes however this process ends, so it is never left running.
        variables[TrainerSettings.EndsWithInput] = "1";

        // libtorch's idle threads would otherwise spin on the cores that the other analyses need.
        variables.TryAdd("OMP_WAIT_POLICY", "PASSIVE");
        return start;
    }

    private void ForgetOldChildren()
    {
        foreach (var entry in children.Where(entry => entry.Value.IsValueCreated))
        {
            var process = entry.Value.Value;
            if (process.HasExited && DateTime.Now - process.ExitTime > RememberedFor)
            {
                children.TryRemove(entry);
                process.Dispose();
            }
        }
    }
}

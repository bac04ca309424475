using System.Diagnostics;

namespace RoadRisk.Bench;

/// <summary>The most memory that a process and its children hold together.</summary>
internal static class PeakMemory
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(250);

    public static async Task<long> MegabytesAsync(Child process, Task until)
    {
        var peak = 0L;
        while (await Task.WhenAny(until, Task.Delay(BetweenLooks)) != until)
        {
            peak = Math.Max(peak, BytesHeld(process.Id));
        }

        await until;
        return peak / (1024 * 1024);
    }

    private static long BytesHeld(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.WorkingSet64 + ChildrenOf(id).Sum(BytesHeld);
        }
        catch (Exception error) when (error is ArgumentException or IOException or InvalidOperationException)
        {
            // The process, or one of its threads, ended while it was being looked at.
            return 0;
        }
    }

    /// <summary>Linux lists a process's children under the thread that started each.</summary>
    private static IEnumerable<int> ChildrenOf(int id)
    {
        foreach (var thread in Directory.GetDirectories($"/proc/{id}/task"))
        {
            var children = File.ReadAllText($"{thread}/children");
            foreach (var child in children.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                yield return int.Parse(child);
            }
        }
    }
}

using System.Diagnostics;

namespace RoadRisk.Tests.Support;

/// <summary>Polls for what another process does in its own time.</summary>
internal static class Wait
{
    /// <summary>Only ends a test that has hung. Nothing is judged by how long it takes.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    private const int ShortestPauseMilliseconds = 20;
    private const int LongestPauseMilliseconds = 200;

    /// <summary>Looks again and again, until <paramref name="look"/> gives something other than null.</summary>
    public static async Task<T> ForAsync<T>(Func<Task<T?>> look, string what, TimeSpan? patience = null)
        where T : class
    {
        var limit = patience ?? Patience;
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < limit)
        {
            if (await look() is { } found)
            {
                return found;
            }

            // A short wait ends promptly, and a long one leaves the cores to the work that it waits for.
            var pause = clock.Elapsed.Seconds * ShortestPauseMilliseconds;
            await Task.Delay(Math.Clamp(pause, ShortestPauseMilliseconds, LongestPauseMilliseconds));
        }

        throw new TimeoutException($"Gave up waiting for {what}.");
    }

    public static Task UntilAsync(Func<Task<bool>> holds, string what) =>
        ForAsync(async () => await holds() ? what : null, what);
}

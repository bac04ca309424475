using System.Diagnostics;

namespace RoadRisk.Tests.Support;

internal static class Wait
{
    /// <summary>Only ends a test that has hung. Nothing is judged by how long it takes.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    public static async Task<T> ForAsync<T>(Func<Task<T?>> look, string what, TimeSpan? patience = null)
        where T : class
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < (patience ?? Patience); await Task.Delay(Math.Clamp(clock.Elapsed.Seconds * 20, 20, 200)))
        {
            if (await look() is { } found)
            {
                return found;
            }
        }

        throw new TimeoutException($"Gave up waiting for {what}.");
    }

    public static Task UntilAsync(Func<Task<bool>> holds, string what) => ForAsync(async () => await holds() ? what : null, what);
}

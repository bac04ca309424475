using System.Threading.RateLimiting;

namespace RoadRisk.Pipeline.Api;

/// <summary>What one process accepts. docs/api.md lists the figures.</summary>
internal sealed class ApiLimits : IDisposable
{
    public const int UploadMegabytes = 100;
    public const int UploadBytes = UploadMegabytes * 1024 * 1024;

    /// <summary>The most rows in a page of results.</summary>
    public const int PageRows = 5000;

    /// <summary>The most studies or runs in a page of a list.</summary>
    public const int PageItems = 200;

    /// <summary>The steady rate, which applies once a burst has been used up.</summary>
    public const int RequestsPerSecond = 100;

    public const int RequestBurst = 1000;

    /// <summary>How many requests may each hold a whole file in memory at one time.</summary>
    public const int HeavyAtOnce = 4;

    /// <summary>How many more of them may wait for their turn.</summary>
    public const int HeavyWaiting = 100;

    private readonly TokenBucketRateLimiter requests = new(
        new TokenBucketRateLimiterOptions
        {
            TokenLimit = RequestBurst,
            TokensPerPeriod = RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }
    );

    private readonly ConcurrencyLimiter heavy = new(
        new ConcurrencyLimiterOptions { PermitLimit = HeavyAtOnce, QueueLimit = HeavyWaiting }
    );

    public void Admit()
    {
        using var lease = requests.AttemptAcquire();
        if (!lease.IsAcquired)
        {
            throw OverTheLimit(RequestsPerSecond, "requests a second");
        }
    }

    /// <summary>Wraps the handler of a request that holds a whole file in memory, so that it waits its turn.</summary>
    public Func<ApiRequest, Task<ApiResponse>> Heavy(Func<ApiRequest, Task<ApiResponse>> handle) =>
        request => HandleInTurnAsync(handle, request);

    public void Dispose()
    {
        requests.Dispose();
        heavy.Dispose();
    }

    private static ApiException OverTheLimit(int limit, string what) =>
        new(HttpStatus.TooManyRequests, $"Over the limit of {limit} {what}. Wait, and try again.");

    private async Task<ApiResponse> HandleInTurnAsync(Func<ApiRequest, Task<ApiResponse>> handle, ApiRequest request)
    {
        using var lease = await heavy.AcquireAsync();
        if (!lease.IsAcquired)
        {
            throw OverTheLimit(HeavyAtOnce + HeavyWaiting, "uploads, starts and downloads at once");
        }

        return await handle(request);
    }
}

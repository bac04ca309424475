using System.Threading.RateLimiting;

namespace RoadRisk.Pipeline.Api;

/// <summary>What one process accepts. docs/api.md lists the figures.</summary>
internal sealed class ApiLimits : IDisposable
{
    public const int UploadBytes = 100 * 1024 * 1024, PageRows = 5000, PageItems = 200;
    public const int RequestsPerSecond = 100, RequestBurst = 1000, HeavyAtOnce = 4, HeavyWaiting = 100;

    private readonly TokenBucketRateLimiter requests = new(new TokenBucketRateLimiterOptions
    {
        TokenLimit = RequestBurst,
        TokensPerPeriod = RequestsPerSecond,
        ReplenishmentPeriod = TimeSpan.FromSeconds(1),
    });

    private readonly ConcurrencyLimiter heavy = new(new ConcurrencyLimiterOptions { PermitLimit = HeavyAtOnce, QueueLimit = HeavyWaiting });

    public void Admit()
    {
        using var lease = requests.AttemptAcquire();
        if (!lease.IsAcquired)
        {
            throw new ApiException(429, $"Over the limit of {RequestsPerSecond} requests a second. Wait, and try again.");
        }
    }

    /// <summary>For a request that holds a whole file in memory.</summary>
    public Func<ApiRequest, Task<ApiResponse>> Heavy(Func<ApiRequest, Task<ApiResponse>> handle) => async request =>
    {
        using var lease = await heavy.AcquireAsync();
        return lease.IsAcquired ? await handle(request) : throw new ApiException(429, $"Over the limit of {HeavyAtOnce + HeavyWaiting} uploads, starts and downloads at once. Wait, and try again.");
    };

    public void Dispose()
    {
        requests.Dispose();
        heavy.Dispose();
    }
}

using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;

namespace RoadRisk.Tests.Models.Zones;

/// <summary>The value that one of a chain's recorded parameters had when the data were simulated.</summary>
internal sealed record Truth(string Series, string Parameter, double Value);

/// <summary>
/// One replicate of a calibration: zones simulated from the prior, and a sampler that is set on them.
/// </summary>
internal sealed record Simulation(IZoneSampler Sampler, Zone[] Zones, Truth[] Truths)
{
    /// <summary>These are fitted, and one more is simulated to check the forecast.</summary>
    public const int Months = 24;
    public const int Origin = Months - 1;
    public const int WarmUp = 100;

    /// <summary>The series of what the zones share.</summary>
    public const string Shared = "";

    /// <summary>The parameter that is the last zone's value in the month after the origin.</summary>
    public const string NextValue = "next";

    // The default priors depend on the data, so the calibration sets its own.
    public const double SeasonalMean = 0.02;
    public static readonly Prior Noise = Prior.LogNormal(median: 0.01, logSd: 0.7);
    public static readonly Prior Drift = Prior.LogNormal(median: 0.001, logSd: 0.7);
    public static readonly Prior SharedDriftSd = Prior.LogNormal(median: 0.03, logSd: 0.5);
    public static readonly Prior SeasonalSd = Prior.LogNormal(median: 0.05, logSd: 0.5);
    public static readonly Prior Decay = Prior.LogNormal(median: 0.1, logSd: 0.7);

    /// <summary>The logarithm of a draw from a log-normal prior.</summary>
    public static double DrawLog(Prior prior, RandomStream random) =>
        random.NormalFromMeanAndSd(Math.Log(prior.Median ?? 1), prior.LogSd ?? 1);

    /// <summary>The samplers are driven directly, so its seed, chains and draws are never read.</summary>
    public static ZoneJob Job(ZoneMethod method, ZoneScale scale, Zone[] zones, ZoneCovariate[] covariates)
    {
        return new ZoneJob(
            new ZonePanel(zones, FirstMonth: 0, IsCounts: scale == ZoneScale.Root, covariates),
            method,
            scale,
            new ZonePriors(Noise, Drift, SharedDriftSd, SeasonalSd, Decay, SeasonalMean),
            Origins: [Origin],
            Horizon: 1,
            Seed: 1,
            Chains: 1,
            Draws: 1
        );
    }
}

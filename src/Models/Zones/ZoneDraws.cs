namespace RoadRisk.Models.Zones;

/// <summary>
/// The names of a chain's draws, which docs/zones.md explains. Its first series has no name, and holds what zones
/// share.
/// </summary>
internal static class ZoneDraws
{
    // In each zone's series.
    public const string LogV = "log_V";
    public const string LogW = "log_W";
    public const string Theta = "theta";
    public const string Level = "level";

    // In the shared series.
    public const string LogSigma = "log_sigma";
    public const string LogPhi = "log_phi";
    public const string Beta = "beta";
    public const string Divergent = "divergent";

    // These have an element for each fitted month, and are kept for only some draws.
    public const string Fitted = "fitted";
    public const string Disruption = "disruption";
    public const string SinePath = "sine";
    public const string CosinePath = "cosine";

    /// <summary>
    /// The shared drift's place, from 0, in <see cref="LogSigma"/> and <see cref="LogPhi"/>. The first sine's and
    /// cosine's kernels come before it, and the shared noise's, if there is one, after.
    /// </summary>
    public const int SharedDriftKernel = 2;

    /// <summary>What must converge.</summary>
    public static readonly string[] Monitored = [LogV, LogW, Theta, Level, LogSigma, LogPhi, Beta];

    /// <summary>Of a zone's paths from one origin. In the shared series, they are those of the total.</summary>
    /// <param name="origin">An index into the job's origins.</param>
    public static string Forecast(int origin) => origin == 0 ? "forecast" : $"backtest_{origin}";
}

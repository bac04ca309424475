namespace RoadRisk.Models.Zones;

/// <summary>The names of a chain's draws, which docs/zones.md explains. Its first series has no name, and holds what zones share.</summary>
internal static class ZoneDraws
{
    public const string LogV = "log_V", LogW = "log_W", Theta = "theta", Level = "level", LogSigma = "log_sigma", LogPhi = "log_phi", Beta = "beta", Divergent = "divergent";

    /// <summary>These are kept for only some draws.</summary>
    public const string Fitted = "fitted", Disruption = "disruption", SinePath = "sine", CosinePath = "cosine";

    /// <summary>What must converge.</summary>
    public static readonly string[] Monitored = [LogV, LogW, Theta, Level, LogSigma, LogPhi, Beta];

    /// <summary>Of a zone's paths from one of the job's origins. In the shared series, they are those of the total.</summary>
    public static string Forecast(int origin) => origin == 0 ? "forecast" : $"backtest_{origin}";
}

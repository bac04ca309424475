using RoadRisk.Pipeline;

namespace RoadRisk.Trainer;

/// <summary>Training ended with weights whose forecasts are infinite or undefined.</summary>
internal sealed class NetworkDivergedException(string network)
    : LastingException($"The network {network} diverged, and forecasts values that are not numbers.");

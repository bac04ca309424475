namespace RoadRisk.Pipeline.Tasks;

/// <summary>The Durable Task engine of a host: Durable Functions, or the command line's own.</summary>
internal interface IEngine
{
    Task StartAsync(string orchestration, string instance, object input);

    /// <summary>False once it has ended, and for one that this engine has never heard of.</summary>
    Task<bool> IsRunningAsync(string instance);
}

using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RoadRisk.Pipeline;

namespace RoadRisk.Cli.Service;

/// <summary>A service's logs, as JSON lines on standard error, and its traces, which are sent only where the standard variable says.</summary>
internal sealed class Observability : IDisposable
{
    private readonly TracerProvider? traces = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT")) ? null
        : Sdk.CreateTracerProviderBuilder().ConfigureResource(resource => resource.AddService("roadrisk")).AddSource(Telemetry.Name).AddOtlpExporter().Build();

    public ILoggerFactory Logs { get; } = LoggerFactory.Create(logging => logging
        .AddFilter("DurableTask", LogLevel.Warning)
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "O")));

    public void Dispose()
    {
        traces?.Dispose();
        Logs.Dispose();
    }
}

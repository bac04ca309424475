using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RoadRisk.Pipeline;

namespace RoadRisk.Cli.Service;

/// <summary>
/// A service's logs, as JSON lines on standard error, and its traces, which are sent only where the standard variable
/// says.
/// </summary>
internal sealed class Observability : IDisposable
{
    private const string TracesVariable = "OTEL_EXPORTER_OTLP_ENDPOINT";

    private readonly TracerProvider? traces = StartTracing();

    public ILoggerFactory Logs { get; } = LoggerFactory.Create(ConfigureLogs);

    public void Dispose()
    {
        traces?.Dispose();
        Logs.Dispose();
    }

    private static TracerProvider? StartTracing()
    {
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable(TracesVariable)))
        {
            return null;
        }

        return Sdk.CreateTracerProviderBuilder()
            .ConfigureResource(resource => resource.AddService("roadrisk"))
            .AddSource(Telemetry.Name)
            .AddOtlpExporter()
            .Build();
    }

    private static void ConfigureLogs(ILoggingBuilder logging)
    {
        logging.AddFilter("DurableTask", LogLevel.Warning);
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        logging.AddJsonConsole(json =>
        {
            json.UseUtcTimestamp = true;
            json.TimestampFormat = "O";
        });
    }
}

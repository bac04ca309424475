using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using RoadRisk.Functions;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Api;

var builder = FunctionsApplication.CreateBuilder(args);
var settings = new AppSettings(builder.Configuration);
builder.Services.AddSingleton(settings).AddSingleton<ApiLimits>();
builder.Services.AddSingleton(services => settings.Backend(services.GetRequiredService<ILoggerFactory>().CreateLogger(Telemetry.Name)));

// The storage clients log every request.
builder.Logging.AddFilter("Azure", LogLevel.Warning);
if (settings.Insights is { } insights)
{
    builder.Services.AddOpenTelemetry().UseFunctionsWorkerDefaults().WithTracing(traces => traces.AddSource(Telemetry.Name))
        .UseAzureMonitorExporter(exporter => (exporter.ConnectionString, exporter.Credential) = (insights, settings.Identity));
}

await builder.Build().RunAsync();

using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RoadRisk.Functions;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Api;

var builder = FunctionsApplication.CreateBuilder(args);
var settings = new AppSettings(builder.Configuration);

builder.Services.AddSingleton(settings);
builder.Services.AddSingleton<ApiLimits>();
builder.Services.AddSingleton(services =>
{
    var log = services.GetRequiredService<ILoggerFactory>().CreateLogger(Telemetry.Name);
    return settings.Backend(log);
});

// The storage clients log every request.
builder.Logging.AddFilter("Azure", LogLevel.Warning);

if (settings.Insights is not null)
{
    var telemetry = builder.Services.AddOpenTelemetry();
    telemetry.UseFunctionsWorkerDefaults();
    telemetry.WithTracing(traces => traces.AddSource(Telemetry.Name));
    telemetry.UseAzureMonitorExporter(exporter =>
    {
        exporter.ConnectionString = settings.Insights;
        exporter.Credential = settings.Identity;
    });
}

await builder.Build().RunAsync();

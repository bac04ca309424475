using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace RoadRisk.Tests.Cli.Serve;

/// <summary>The service's logs, and the traces that it sends to a stand-in for an OpenTelemetry collector.</summary>
public sealed class TelemetryTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ConcurrentQueue<string> exported = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Logs_and_traces_carry_the_study_and_the_run()
    {
        await using var collector = await Loopback.ServeAsync(CollectAsync);
        var environment = new Dictionary<string, string>
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.First(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "100",
        };
        using var service = await Service.StartAsync(scratch.Root, environment: environment);

        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(count: 5));
        var runAddress = await service.StartRunAsync(study);

        var run = runAddress.Split('/')[^1];
        var logLine = await service.Process.LineAsync("RankSites finished");
        var state = JsonElement.Parse(logLine).GetProperty("State");
        Assert.Equal("town", Service.Text(state, "Study"));
        Assert.Equal(run, Service.Text(state, "Run"));

        // Protobuf puts a few bytes between an attribute's name and its value.
        var spans = await Wait.ForAsync(() => Task.FromResult(BatchContaining("RankSites")), "the span");
        Assert.Matches($@"(?s)RankSites.*roadrisk\.study.{{1,6}}town.*roadrisk\.run.{{1,6}}{run}", spans);
    }

    /// <summary>Latin-1 gives a character for every byte, so the text in a binary batch can be searched.</summary>
    private async Task CollectAsync(HttpContext context)
    {
        var body = new StreamReader(context.Request.Body, Encoding.Latin1);
        exported.Enqueue(await body.ReadToEndAsync());
    }

    private string? BatchContaining(string text) => exported.FirstOrDefault(batch => batch.Contains(text));
}

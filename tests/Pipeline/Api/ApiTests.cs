using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Microsoft.OpenApi;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Api;
using static RoadRisk.Tests.Support.Service;

namespace RoadRisk.Tests.Pipeline.Api;

public sealed class ApiTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Results_come_in_pages_as_files_and_as_draws_that_agree_with_each_other()
    {
        using var service = await StartAsync(scratch.Root);
        await service.UploadAsync("town", "study.json", """{"hotspots": {"model": "paper", "batch_size": 25, "draws": 60}}""");
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites());
        var run = await service.StartRunAsync(study);
        await service.EndedAsync(study);
        var status = await service.CallAsync("GET", run);
        Assert.Equal(("succeeded", "1", "60"), (Text(status, "status"), Text(status, "progress"), Text(status, "rows")));

        var (rows, pages) = (new List<JsonElement>(), 0);
        for (var next = $"{study}/runs/latest/results?limit=25"; next != ""; pages++)
        {
            var page = await service.CallAsync("GET", next);
            rows.AddRange(page.GetProperty("rows").EnumerateArray());
            next = Text(page, "next");
            Assert.DoesNotContain("latest", next);
        }

        var file = await service.Http.GetStringAsync($"{run}/files/hotspots.csv");
        Assert.Equal(3, pages);
        Assert.Equal(Csv.Parse(file).Select(row => (row.Text("site"), row["mean"])), rows.Select(row => (Text(row, "site"), row.GetProperty("mean").GetDouble())));
        Assert.Equal(file, await service.TableAsync(study));
        Assert.Contains("<h1>Hotspots for 2026</h1>", await service.Http.GetStringAsync($"{run}/report"));

        // These chains were extended, and the draws are those of the last round.
        foreach (var site in Csv.Parse(file).Where((_, rank) => rank % 10 == 0))
        {
            var draws = Csv.Parse(await service.Http.GetStringAsync($"{run}/draws?series={Uri.EscapeDataString(site.Text("site"))}"));
            double[] rates = [.. draws.Select(draw => draw["a"] * Math.Exp(draw["b"]) * site["expected"])];
            Assert.Equal((4, draws.Length / 4), (draws[^1][".chain"], draws[^1][".iteration"]));
            Statistics.AssertClose(site["mean"], rates.Average(), 1e-5);
            Statistics.AssertClose(site["ess"], new Diagnostics(4, draws.Length / 4).Of(rates).EssBulk, 0.1);
        }
    }

    [Fact]
    public async Task Every_error_is_a_problem_that_says_why()
    {
        using var service = await StartAsync(scratch.Root);
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(5));
        await service.UploadAsync("notes", "readme.pdf", "x");
        await service.EndedAsync(study);
        (string Method, string Path, string? Body, int Status, string Detail)[] cases =
        [
            ("GET", "/api/nothing", null, 404, "nothing at this address"),
            ("DELETE", "/api/studies", null, 405, "takes GET"),
            ("PUT", "/api/uploads?study=town", "x", 400, "file is missing"),
            ("PUT", "/api/uploads?study=town&file=a.csv", "", 400, "body is empty"),
            ("PUT", "/api/uploads?study=town&file=.hidden.tmp", "x", 400, "temporary"),
            ("PUT", $"/api/uploads?study={new string('x', 300)}&file=a.csv", "x", 400, "over the limit of 240 bytes"),
            ("GET", "/api/studies/..%2F..%2Fuploads", null, 404, "No study has the id"),
            ("POST", "/api/studies/notes/runs", null, 409, "no file for this"),
            ("POST", $"{study}/runs?analysis=magic", null, 400, "is not an analysis"),
            ("GET", $"{study}/runs/0123", null, 404, "has no run"),
            ("GET", $"{study}/runs/latest/results?limit=999999", null, 400, "from 1 to 5000"),
            ("GET", $"{study}/runs/latest/results?offset=-1", null, 400, "offset cannot be"),
            ("GET", $"{study}/runs/latest/results?format=xml", null, 400, "json or csv"),
            ("GET", $"{study}/runs/latest/files/plan.json", null, 404, "Its files are hotspots.csv"),
            ("GET", $"{study}/runs/latest/draws?series=nowhere", null, 404, "no draws for"),
            ("POST", $"{study}/runs/latest/cancel", null, 409, "already succeeded"),
            ("DELETE", $"{study}/files?file=../notes/readme.pdf", null, 404, "has no file"),
        ];
        foreach (var (method, path, body, status, detail) in cases)
        {
            using var response = await service.SendAsync(method, path, body);
            Assert.Equal((path, status, "application/problem+json"), (path, (int)response.StatusCode, response.Content.Headers.ContentType?.MediaType));
            Assert.Contains(detail, Text(JsonElement.Parse(await response.Content.ReadAsStringAsync()), "detail"));
        }
    }

    [Fact]
    public async Task An_upload_over_the_limit_is_refused_before_it_is_sent()
    {
        using var service = await StartAsync(scratch.Root);
        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, service.Http.BaseAddress?.Port ?? 0);
        await socket.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"PUT /api/uploads?study=a&file=a.csv HTTP/1.1\r\nHost: localhost\r\nContent-Length: {ApiLimits.UploadBytes + 1}\r\n\r\n"));
        Assert.StartsWith("HTTP/1.1 413", await new StreamReader(socket.GetStream()).ReadLineAsync());
    }

    [Fact]
    public void A_flood_of_requests_is_refused_after_the_stated_burst()
    {
        using var limits = new ApiLimits();
        var admitted = 0;
        var refusal = Assert.Throws<ApiException>(() =>
        {
            for (; admitted < 1_000_000; admitted++)
            {
                limits.Admit();
            }
        });
        Assert.InRange(admitted, ApiLimits.RequestBurst, 2 * ApiLimits.RequestBurst);
        Assert.Equal("2", ApiResponse.Refusal(refusal.Status, refusal.Message).Headers["Retry-After"]);
    }

    [Fact]
    public async Task A_cancelled_run_serves_nothing_and_carries_on_when_it_is_started_again()
    {
        using var service = await StartAsync(scratch.Root);
        await service.UploadAsync("town", "study.json", """{"hotspots": {"model": "paper", "batch_size": 20}}""");
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(1000));
        var run = await service.StartRunAsync(study);
        await Wait.UntilAsync(async () => (await service.CallAsync("GET", run)).GetProperty("progress").GetDouble() > 0.06, "some progress");
        Assert.Equal("cancelled", Text(await service.CallAsync("POST", $"{run}/cancel"), "status"));
        await service.Process.LineAsync("FailRun stopped");

        using var refused = await service.SendAsync("GET", $"{run}/results");
        Assert.Equal(HttpStatusCode.Conflict, refused.StatusCode);
        Assert.InRange(Directory.GetFiles(scratch.Root, "*.bin", SearchOption.AllDirectories).Length, 1, 399);

        Assert.Equal(run, await service.StartRunAsync(study));
        Assert.Equal("succeeded", Text(Assert.Single(await service.EndedAsync(study)), "status"));
    }

    [Fact]
    public async Task The_openapi_document_is_valid_and_describes_the_replies()
    {
        using var service = await StartAsync(scratch.Root);
        var (document, diagnostic) = OpenApiDocument.Parse(await service.Http.GetStringAsync("/api/openapi.json"), "json");
        Assert.Empty(diagnostic?.Errors ?? []);
        Assert.NotNull(document);
        Assert.Superset(
            new HashSet<string?> { "upload", "start", "getRun", "cancel", "listRuns", "getResults", "getReport", "getDraws" },
            document.Paths.Values.SelectMany(path => path.Operations?.Values.ToArray() ?? []).Select(operation => operation.OperationId).ToHashSet());

        var run = await service.CallAsync("GET", await service.StartRunAsync(await service.UploadAsync("town", "sites.csv", Samples.Sites(5))));
        Assert.Equal(document.Components?.Schemas?["RunDetail"].Properties?.Keys, run.EnumerateObject().Select(member => member.Name));
    }
}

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
    /// <summary>How many chains a run has by default.</summary>
    private const int Chains = 4;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Results_come_in_pages_as_files_and_as_draws_that_agree_with_each_other()
    {
        const string Settings = """{"hotspots": {"model": "paper", "batch_size": 25, "draws": 60}}""";
        using var service = await StartAsync(scratch.Root);
        await service.UploadAsync("town", "study.json", Settings);
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites());

        var run = await service.StartRunAsync(study);
        await service.EndedAsync(study);

        var status = await service.CallAsync("GET", run);
        Assert.Equal("succeeded", Text(status, "status"));
        Assert.Equal("1", Text(status, "progress"));
        Assert.Equal("60", Text(status, "rows"));

        var pages = await FollowPagesAsync(service, $"{study}/runs/latest/results?limit=25");
        var file = await service.Http.GetStringAsync($"{run}/files/hotspots.csv");
        var rows = pages.SelectMany(page => page.GetProperty("rows").EnumerateArray());
        var meansInPages = rows.Select(row => (Text(row, "site"), row.GetProperty("mean").GetDouble()));
        var meansInFile = Csv.Parse(file).Select(row => (row.Text("site"), row["mean"]));
        Assert.Equal(3, pages.Count);
        Assert.Equal(meansInFile, meansInPages);
        Assert.Equal(file, await service.TableAsync(study));
        Assert.Contains("<h1>Hotspots for 2026</h1>", await service.Http.GetStringAsync($"{run}/report"));

        await AssertDrawsAgreeWithTableAsync(service, run, file);
    }

    [Fact]
    public async Task Every_error_is_a_problem_that_says_why()
    {
        using var service = await StartAsync(scratch.Root);
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(5));
        await service.UploadAsync("notes", "readme.pdf", "x");
        await service.EndedAsync(study);

        foreach (var bad in BadRequests(study))
        {
            using var response = await service.SendAsync(bad.Method, bad.Path, bad.Body);
            var mediaType = response.Content.Headers.ContentType?.MediaType;

            // The path is on both sides so that a failure names its case.
            var expected = (bad.Path, bad.Status, "application/problem+json");
            Assert.Equal(expected, (bad.Path, (int)response.StatusCode, mediaType));

            var problem = JsonElement.Parse(await response.Content.ReadAsStringAsync());
            Assert.Contains(bad.Detail, Text(problem, "detail"));
        }
    }

    [Fact]
    public async Task An_upload_over_the_limit_is_refused_before_it_is_sent()
    {
        const int TooManyBytes = ApiLimits.UploadBytes + 1;
        var headers =
            "PUT /api/uploads?study=a&file=a.csv HTTP/1.1\r\n"
            + "Host: localhost\r\n"
            + $"Content-Length: {TooManyBytes}\r\n"
            + "\r\n";
        using var service = await StartAsync(scratch.Root);
        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, service.Http.BaseAddress?.Port ?? 0);

        await socket.GetStream().WriteAsync(Encoding.ASCII.GetBytes(headers));

        var statusLine = await new StreamReader(socket.GetStream()).ReadLineAsync();
        Assert.StartsWith("HTTP/1.1 413", statusLine);
    }

    [Fact]
    public void A_flood_of_requests_is_refused_after_the_stated_burst()
    {
        const int Flood = 1_000_000;
        using var limits = new ApiLimits();
        var admitted = 0;

        var refusal = Assert.Throws<ApiException>(() =>
        {
            while (admitted < Flood)
            {
                limits.Admit();
                admitted++;
            }
        });

        // The bucket refills meanwhile, so a slow machine admits more than the burst.
        Assert.InRange(admitted, ApiLimits.RequestBurst, 2 * ApiLimits.RequestBurst);
        Assert.Equal("2", ApiResponse.Refusal(refusal.Status, refusal.Message).Headers["Retry-After"]);
    }

    [Fact]
    public async Task A_cancelled_run_serves_nothing_and_carries_on_when_it_is_started_again()
    {
        // Planning alone counts for 0.05 of a run's progress.
        const double SomeSampling = 0.06;

        // The run has 50 batches of four chains, so this is short of two rounds of them.
        const int MostDrawFiles = 399;

        using var service = await StartAsync(scratch.Root);
        await service.UploadAsync("town", "study.json", """{"hotspots": {"model": "paper", "batch_size": 20}}""");
        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(1000));
        var run = await service.StartRunAsync(study);
        await Wait.UntilAsync(async () => await ProgressAsync(service, run) > SomeSampling, "some progress");

        var cancelled = await service.CallAsync("POST", $"{run}/cancel");
        Assert.Equal("cancelled", Text(cancelled, "status"));
        await service.Process.LineAsync("FailRun stopped");

        using var refused = await service.SendAsync("GET", $"{run}/results");
        var drawFiles = Directory.GetFiles(scratch.Root, "*.bin", SearchOption.AllDirectories);
        Assert.Equal(HttpStatusCode.Conflict, refused.StatusCode);
        Assert.InRange(drawFiles.Length, 1, MostDrawFiles);

        Assert.Equal(run, await service.StartRunAsync(study));
        var ended = Assert.Single(await service.EndedAsync(study));
        Assert.Equal("succeeded", Text(ended, "status"));
    }

    [Fact]
    public async Task The_openapi_document_is_valid_and_describes_the_replies()
    {
        HashSet<string?> expectedIds =
        [
            "upload",
            "start",
            "getRun",
            "cancel",
            "listRuns",
            "getResults",
            "getReport",
            "getDraws",
        ];
        using var service = await StartAsync(scratch.Root);

        var json = await service.Http.GetStringAsync("/api/openapi.json");
        var (document, diagnostic) = OpenApiDocument.Parse(json, "json");

        Assert.Empty(diagnostic?.Errors ?? []);
        Assert.NotNull(document);
        var operations = document.Paths.Values.SelectMany(path => path.Operations?.Values.ToArray() ?? []);
        Assert.Superset(expectedIds, operations.Select(operation => operation.OperationId).ToHashSet());

        var study = await service.UploadAsync("town", "sites.csv", Samples.Sites(5));
        var run = await service.CallAsync("GET", await service.StartRunAsync(study));
        var described = document.Components?.Schemas?["RunDetail"].Properties?.Keys;
        Assert.Equal(described, run.EnumerateObject().Select(member => member.Name));
    }

    /// <param name="study">The address of a study whose run has succeeded.</param>
    private static BadRequest[] BadRequests(string study)
    {
        var latest = $"{study}/runs/latest";
        var longName = new string('x', 300);
        return
        [
            new("GET", "/api/nothing", 404, "nothing at this address"),
            new("DELETE", "/api/studies", 405, "takes GET"),
            new("PUT", "/api/uploads?study=town", 400, "file is missing", Body: "x"),
            new("PUT", "/api/uploads?study=town&file=a.csv", 400, "body is empty", Body: ""),
            new("PUT", "/api/uploads?study=town&file=.hidden.tmp", 400, "temporary", Body: "x"),
            new("PUT", $"/api/uploads?study={longName}&file=a.csv", 400, "over the limit of 240 bytes", Body: "x"),
            new("GET", "/api/studies/..%2F..%2Fuploads", 404, "No study has the id"),
            new("POST", "/api/studies/notes/runs", 409, "no file for this"),
            new("POST", $"{study}/runs?analysis=magic", 400, "is not an analysis"),
            new("GET", $"{study}/runs/0123", 404, "has no run"),
            new("GET", $"{latest}/results?limit=999999", 400, "from 1 to 5000"),
            new("GET", $"{latest}/results?offset=-1", 400, "offset cannot be"),
            new("GET", $"{latest}/results?format=xml", 400, "json or csv"),
            new("GET", $"{latest}/files/plan.json", 404, "Its files are hotspots.csv"),
            new("GET", $"{latest}/draws?series=nowhere", 404, "no draws for"),
            new("POST", $"{latest}/cancel", 409, "already succeeded"),
            new("DELETE", $"{study}/files?file=../notes/readme.pdf", 404, "has no file"),
        ];
    }

    /// <summary>Every page from this one on. No link may say "latest", which could move to another run.</summary>
    private static async Task<List<JsonElement>> FollowPagesAsync(Service service, string first)
    {
        var pages = new List<JsonElement>();
        var next = first;
        while (next != "")
        {
            var page = await service.CallAsync("GET", next);
            pages.Add(page);
            next = Text(page, "next");
            Assert.DoesNotContain("latest", next);
        }

        return pages;
    }

    /// <summary>The run's chains were extended, so this holds only if the draws are those of the last round.</summary>
    private static async Task AssertDrawsAgreeWithTableAsync(Service service, string run, string table)
    {
        // The table and the draws are both rounded when they are written.
        const double MeanTolerance = 1e-5;
        const double EssTolerance = 0.1;

        var everyTenthSite = Csv.Parse(table).Where((_, rank) => rank % 10 == 0);
        foreach (var site in everyTenthSite)
        {
            var series = Uri.EscapeDataString(site.Text("site"));
            var draws = Csv.Parse(await service.Http.GetStringAsync($"{run}/draws?series={series}"));
            var drawsPerChain = draws.Length / Chains;
            Assert.Equal(Chains, draws[^1][".chain"]);
            Assert.Equal(drawsPerChain, draws[^1][".iteration"]);

            double[] rates = [.. draws.Select(draw => draw["a"] * Math.Exp(draw["b"]) * site["expected"])];
            var ess = new Diagnostics(Chains, drawsPerChain).Of(rates).EssBulk;
            Statistics.AssertClose(site["mean"], rates.Average(), MeanTolerance);
            Statistics.AssertClose(site["ess"], ess, EssTolerance);
        }
    }

    private static async Task<double> ProgressAsync(Service service, string run)
    {
        var status = await service.CallAsync("GET", run);
        return status.GetProperty("progress").GetDouble();
    }

    /// <param name="Detail">Words that the refusal must contain.</param>
    private sealed record BadRequest(string Method, string Path, int Status, string Detail, string? Body = null);
}

using Azure.Storage.Blobs;
using static RoadRisk.Tests.Support.Service;

namespace RoadRisk.Tests.Cli.Serve;

/// <summary>The runs that start when files reach the service.</summary>
public sealed class UploadTests(Azurite azurite) : IDisposable
{
    private const string Town = "/api/studies/town";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Files_dropped_together_make_one_run_and_a_bad_one_leaves_the_last_good_result()
    {
        using var service = await StartAsync(scratch.Root, ["--quiet-seconds", "8"]);
        scratch.Write("uploads/town/sites.csv", Samples.Sites());
        await service.Process.LineAsync("SubmitStudy finished");
        scratch.Write("uploads/town/study.json", """{"hotspots": {"threshold": 3}}""");
        scratch.Write("uploads/town/~$sites.xlsx", "a spreadsheet's lock file");

        var onlyRun = Assert.Single(await service.EndedAsync(Town));
        Assert.Contains("more than 3 crashes", Text(onlyRun, "message"));
        var good = await service.TableAsync(Town);

        scratch.Write("uploads/town/newer.csv", "what,is\nthis,file\n");

        var runs = await service.EndedAsync(Town, count: 2);
        Assert.Equal(["failed", "succeeded"], runs.Select(run => Text(run, "status")));
        Assert.Contains("newer.csv: no column is recognised", Text(runs[0], "message"));

        // Asking again does not read the same bad file a second time.
        await service.StartRunAsync(Town);

        Assert.Single(service.Process.Lines, line => line.Contains("FitApm stopped"));
        Assert.Equal(good, await service.TableAsync(Town));
    }

    [Fact]
    public async Task Twenty_uploads_at_once_all_finish_and_awkward_names_stay_in_their_own_studies()
    {
        var storage = await azurite.NewAccountAsync();
        using var service = await StartAsync(scratch.Root, ["--storage", storage]);
        var plainNames = Enumerable.Range(0, 6).Select(number => $"study {number}");
        string[] names = [.. Samples.AwkwardNames, "Town", "town", "town ", .. plainNames];

        var uploads = names.Select((name, index) => UploadOneSiteAsync(service, name, crashes: index + 1));
        var studies = await Task.WhenAll(uploads);

        Assert.Equal(20, studies.Distinct().Count());
        foreach (var (name, study) in names.Zip(studies))
        {
            var run = Assert.Single(await service.EndedAsync(study));
            Assert.Equal("succeeded", Text(run, "status"));
            Assert.Equal(name, Text(await service.CallAsync("GET", study), "name"));

            var results = await service.CallAsync("GET", $"{study}/runs/latest/results");
            var row = Assert.Single(results.GetProperty("rows").EnumerateArray());
            Assert.Equal($"x{name}x", Text(row, "site"));
        }

        var blobs = new BlobContainerClient(storage, "runs").GetBlobs();
        var topFolders = blobs.Select(blob => blob.Name.Split('/')[0]);
        Assert.All(topFolders, folder => Assert.Contains($"/api/studies/{folder}", studies));
    }

    /// <summary>The name goes into those of the study, its file and its site. Returns the study's address.</summary>
    private static Task<string> UploadOneSiteAsync(Service service, string name, int crashes)
    {
        var escaped = name.Replace("\"", "\"\"");
        return service.UploadAsync(name, $"../{name}.csv", $"site,year,crashes\n\"x{escaped}x\",2020,{crashes}\n");
    }
}

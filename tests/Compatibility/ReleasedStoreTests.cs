using System.Text.Json;
using System.Text.Json.Nodes;

namespace RoadRisk.Tests.Compatibility;

/// <summary>The second promise: what a release stored opens whole.</summary>
public sealed class ReleasedStoreTests(Azurite azurite) : IDisposable
{
    /// <summary>The 30th of February, so that no timer changes the store, however long ago it was recorded.</summary>
    private const string Never = "0 0 0 30 2 *";

    /// <summary>Restoring a file gives it a new time.</summary>
    private const string TimeOfFile = "modified";

    private readonly Scratch scratch = new();

    public static TheoryData<string> Commits() => [.. Release.Commits];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task A_service_folder_gives_every_reply_that_it_gave(string commit)
    {
        var release = new Release(commit);
        var archive = release.Unpack(RecordingFiles.ServiceFolder, scratch["archive"]);
        var store = Path.Combine(archive, RecordingFiles.Store);
        KeepUploadsWaiting(store);

        using var service = await ServeAsync(store);

        await AssertRepliesAsync(release, archive, service);
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task A_storage_account_gives_every_reply_that_it_gave(string commit)
    {
        var release = new Release(commit);
        var archive = release.Unpack(RecordingFiles.StorageAccount, scratch["archive"]);
        var connection = await azurite.NewAccountAsync();
        await AccountCopy.RestoreAsync(Path.Combine(archive, RecordingFiles.Store), connection);

        using var service = await ServeAsync(scratch["unused"], "--storage", connection);

        await AssertRepliesAsync(release, archive, service);
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task A_results_folder_is_updated_and_its_runs_are_reused_while_they_are_current(string commit)
    {
        var release = new Release(commit);
        release.Unpack(RecordingFiles.ResultsFolder, scratch["out"]);

        var command = await RunStudyAsync(release);

        foreach (var analysis in release.Recording.ModelVersions.Keys)
        {
            var isReused = command.Errors.Contains($"{analysis}: nothing that it depends on has changed.");
            Assert.Equal(release.HasSameModel(analysis) && release.HasSameReaders, isReused);
            AssertResults(analysis, isReused ? Likeness.Identical : release.LikenessOf(analysis, analysis == "roads"));
        }
    }

    /// <summary>
    /// So the plans, parts, draws and the trainer's files are read, which a finished run never needs.
    /// </summary>
    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Runs_that_were_interrupted_are_finished_from_their_stored_work(string commit)
    {
        var release = new Release(commit);
        release.Unpack(RecordingFiles.ResultsFolder, scratch["released"]);
        var store = Path.Combine(release.Unpack(RecordingFiles.ResultsFolder, scratch["out"]), ".roadrisk");
        var runs = Directory.GetDirectories(Path.Combine(store, "runs", RecordingFiles.Study));
        var results = runs.Select(Interrupt).ToArray();
        Directory.Delete(Path.Combine(store, "tables", "runs"), recursive: true);

        using var service = await ServeAsync(store);
        var ended = await service.EndedAsync($"/api/studies/{RecordingFiles.Study}", runs.Length);

        Assert.Equal(runs.Length, ended.Length);
        foreach (var folder in results)
        {
            var run = ended.Single(run => Service.Text(run, "analysis") == folder.Name);
            var isCurrent = release.HasSameModel(folder.Name);
            Assert.Equal(isCurrent ? "succeeded" : "failed", Service.Text(run, "status"));
            if (isCurrent)
            {
                Kept.Files(scratch[$"released/{folder.Name}"], folder.FullName, release.LikenessOf(folder.Name));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Saved_fits_and_weights_are_forecast_from_without_fitting_again(string commit)
    {
        var release = new Release(commit);
        var inputs = release.Unpack(RecordingFiles.Inputs, scratch["inputs"]);
        var cases = release.Recording.Cases.Where(recorded => recorded.Words().Contains("--fit")).ToArray();

        Assert.Equal(["flow", "roads"], cases.Select(recorded => recorded.Analysis()));
        foreach (var recorded in cases)
        {
            var command = await Command.RunAsync(scratch[recorded.Name], RecordedCase.Locate(recorded.Words(), inputs));
            Assert.Matches("without (fitting|training) again", command.Text("summary.json"));
        }
    }

    private static Task<Service> ServeAsync(string folder, params string[] options)
    {
        string[] noTimers = ["--annual-schedule", Never, "--monthly-schedule", Never];
        string[] noUploads = ["--quiet-seconds", "600"];
        return Service.StartAsync(folder, ["--host", "127.0.0.1", .. noTimers, .. noUploads, .. options]);
    }

    /// <summary>
    /// The service checks a study once its files are old enough, which would change the times in its replies.
    /// </summary>
    private static void KeepUploadsWaiting(string store)
    {
        foreach (var file in Directory.GetFiles(Path.Combine(store, "uploads", RecordingFiles.Study)))
        {
            File.SetLastWriteTimeUtc(file, DateTime.UtcNow);
        }
    }

    /// <summary>Leaves a run as it stood before its chains were summarised and its results written.</summary>
    /// <returns>The folder of its results, which is named after its analysis.</returns>
    private static DirectoryInfo Interrupt(string run)
    {
        var manifestFile = Path.Combine(run, "manifest.json");
        var manifest = JsonNode.Parse(File.ReadAllText(manifestFile)) ?? new JsonObject();
        manifest["status"] = "running";
        manifest["finished"] = null;
        File.WriteAllText(manifestFile, manifest.ToJsonString());

        var work = new DirectoryInfo(Path.Combine(run, $"{manifest["analysis"]}"));
        foreach (var result in work.GetFiles().Where(file => file.Name != "plan.json"))
        {
            result.Delete();
        }

        // Every other part stays, so that stored summaries are read as well as stored draws.
        var firstSummary = Path.Combine(work.FullName, "parts/00000.json");
        if (File.Exists(firstSummary))
        {
            File.Delete(firstSummary);
        }

        return work;
    }

    private Task<Command> RunStudyAsync(Release release)
    {
        release.Unpack(RecordingFiles.ResultsFolder, scratch["released"]);
        var study = Path.Combine(release.Unpack(RecordingFiles.Inputs, scratch["inputs"]), RecordingFiles.Study);
        return Command.RunAsync(scratch["out"], "run", study, "--study", RecordingFiles.Study);
    }

    private void AssertResults(string analysis, Likeness likeness) =>
        Kept.Files(scratch[$"released/{analysis}"], scratch[$"out/{analysis}"], likeness);

    private async Task AssertRepliesAsync(Release release, string archive, Service service)
    {
        var inputs = release.Unpack(RecordingFiles.Inputs, scratch["inputs"]);
        var text = await File.ReadAllTextAsync(Path.Combine(archive, RecordingFiles.Replies));
        var replies = JsonSerializer.Deserialize<RecordedReply[]>(text, Recording.Format) ?? [];

        Assert.NotEmpty(replies);
        foreach (var released in replies)
        {
            var body = released.Upload is { } file ? await File.ReadAllBytesAsync(Path.Combine(inputs, file)) : null;
            var today = await RecordedReply.AskAsync(service.Http, released.Method, released.Path, body);
            AssertReply(released, today);
        }
    }

    private static void AssertReply(RecordedReply released, RecordedReply today)
    {
        var request = $"{released.Method} {released.Path}";
        Assert.True(released.Status == today.Status, $"{request} gave {today.Status}: {today.Body}");
        Assert.Equal(released.MediaType, today.MediaType);

        if (released.MediaType == "text/csv")
        {
            Kept.Table(released.Body, today.Body, Likeness.Identical);
        }
        else if (released.Body.Length > 0)
        {
            // A reading of the store has the same values. A change has times of its own, and a refusal may be reworded.
            var readsStore = released is { Method: "GET", Status: 200 };
            Kept.Json(BodyOf(released), BodyOf(today), request, readsStore, TimeOfFile);
        }
    }

    /// <summary>A study lists its files newest first, so they are put in order of name.</summary>
    private static JsonNode? BodyOf(RecordedReply reply)
    {
        var body = JsonNode.Parse(reply.Body);
        if (body?["files"] is JsonArray { Count: > 0 } files && files[0] is JsonObject)
        {
            var byName = files.OrderBy(file => $"{file?["name"]}", StringComparer.Ordinal);
            body["files"] = new JsonArray([.. byName.Select(file => file?.DeepClone())]);
        }

        return body;
    }
}

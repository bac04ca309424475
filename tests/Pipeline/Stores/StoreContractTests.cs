using System.Text;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using CsCheck;
using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Pipeline.Stores;

/// <summary>One contract, for the folder and for Azure.</summary>
public sealed class StoreContractTests(Azurite azurite) : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<bool> BothStores => [false, true];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task The_first_creation_wins_and_a_replacement_replaces(bool inAzure)
    {
        const string Name = "runs/a/x";
        var store = await ArtifactsAsync(inAzure);
        Assert.Null(await store.ReadAsync(Name));
        Assert.Empty(await store.ListAsync("runs/"));

        await store.CreateAsync(Name, [1]);
        await store.CreateAsync(Name, [2]);
        Assert.Equal([1], await store.RequireAsync(Name));

        await store.ReplaceAsync(Name, [3, 4]);
        Assert.Equal([3, 4], await store.RequireAsync(Name));

        await store.DeleteAsync(Name);
        await store.DeleteAsync(Name);
        Assert.False(await store.ExistsAsync(Name));

        await Assert.ThrowsAsync<ArgumentException>(() => store.ReplaceAsync("runs/../../x", [1]));
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task Concurrent_updates_all_count(bool inAzure)
    {
        const string Log = "runs/log";
        var store = await ArtifactsAsync(inAzure);
        byte[] writers = [.. Enumerable.Range(0, 16).Select(writer => (byte)writer)];
        Task AppendAsync(byte writer) => store.UpdateAsync(Log, present => [.. present ?? [], writer]);

        await Task.WhenAll(writers.Select(writer => Task.Run(() => AppendAsync(writer))));

        var logged = await store.RequireAsync(Log);
        Assert.Equal(writers, logged.Order());
        var listed = Assert.Single(await store.ListAsync("runs/"));
        Assert.Equal(Log, listed.Name);
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task Any_name_is_stored_inside_its_own_study_and_listed_as_it_was(bool inAzure)
    {
        var store = await ArtifactsAsync(inAzure);

        foreach (var name in Samples.AwkwardNames)
        {
            await store.ReplaceAsync(Study.Named(name).Upload($"x{name}"), Encoding.UTF8.GetBytes(name));
        }

        var folders = await store.FoldersAsync(Study.Uploads);
        var listedNames = folders.Select(folder => new Study(folder).Name());
        Assert.Equal(Samples.AwkwardNames.Order(), listedNames.Order());
        foreach (var study in await Study.AllAsync(store))
        {
            var files = await StudyFiles.OfAsync(store, study);
            var file = Assert.Single(files.Files);
            var content = await store.RequireAsync(file.Name);
            Assert.Equal($"x{study.Name()}", files.NameOf(file));
            Assert.Equal(study.Name(), Encoding.UTF8.GetString(content));
        }
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task Rows_come_back_in_order_across_pages_and_only_from_their_own_run(bool inAzure)
    {
        // More than one of the folder's files holds, and than one of Azure's pages.
        const int RowCount = 2100;
        var tables = await TablesAsync(inAzure);
        string[] columns = ["rank", "site", "mean", "converged", "observed"];
        var table = new ForecastTable(columns, [.. Enumerable.Range(0, RowCount).Select(RowOfEveryType)]);
        var oneRow = table with { Rows = [table.Rows[7]] };

        // One id starts with the other.
        var run = new RunRef("study", "run1", "hotspots", Instance: "");
        var other = run with { Run = "run10" };

        await tables.SaveRowsAsync(run, table);
        await tables.SaveRowsAsync(other, oneRow);
        await tables.SaveRowsAsync(other, oneRow);

        var tail = await tables.RowsAsync(run, columns, offset: 950, limit: 5000);
        var ofOther = await tables.RowsAsync(other, columns, offset: 0, limit: 10);
        var pastTheEnd = await tables.RowsAsync(run, columns, offset: int.MaxValue, limit: 5000);
        Assert.Equal(table.Rows.Skip(950), tail.Rows);
        Assert.Equal(oneRow.Rows, ofOther.Rows);
        Assert.Empty(pastTheEnd.Rows);
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task An_older_run_or_revision_never_replaces_a_newer(bool inAzure)
    {
        const int Newest = 9;
        int[] versions = [3, Newest, 1, 5, 8, 2];
        var tables = await TablesAsync(inAzure);
        var start = DateTimeOffset.UnixEpoch.AddYears(56);

        await Task.WhenAll(versions.Select(version => Task.Run(() => WriteAsync(version))));

        Assert.Equal(Pointer(Newest), Assert.Single(await tables.LatestAsync("study")));
        Assert.Equal(Entry(Newest), Assert.Single(await tables.RunsAsync("study")));

        async Task WriteAsync(int version)
        {
            await tables.PromoteAsync(Pointer(version));
            await tables.SaveRunAsync(Entry(version));
        }

        LatestRun Pointer(int version) => new("study", "hotspots", $"run{version}", start.AddMilliseconds(version));

        RunEntry Entry(int version) =>
            new(
                Study: "study",
                Run: "run",
                Analysis: "hotspots",
                Status: RunStatus.Running,
                Requested: start,
                Finished: null,
                Message: $"{version}",
                Revision: version
            );
    }

    [Fact]
    public async Task Draws_alone_carry_the_tag_that_the_retention_rule_looks_for()
    {
        const string DrawsBlob = "s/r/hotspots/draws/0.bin";
        const string ReportOfAStudyCalledDraws = "draws/r/hotspots/report.html";
        var blobs = new BlobServiceClient(await azurite.NewAccountAsync());
        var store = new BlobStore(blobs);

        await store.CreateAsync($"runs/{DrawsBlob}", [1]);
        await store.CreateAsync($"runs/{ReportOfAStudyCalledDraws}", [1]);

        var runs = blobs.GetBlobContainerClient("runs");
        var ofDraws = await runs.GetBlobClient(DrawsBlob).GetTagsAsync();
        var ofReport = await runs.GetBlobClient(ReportOfAStudyCalledDraws).GetTagsAsync();
        var bicep = File.ReadAllText(Path.Combine(Needs.Root, "infra", "storage.bicep"));
        Assert.Equal("draws", ofDraws.Value.Tags["kind"]);
        Assert.Empty(ofReport.Value.Tags);
        Assert.Contains("{ name: 'kind', op: '==', value: 'draws' }", bicep);
    }

    [Theory]
    [InlineData("""{"format_version":2,"folder":"x"}""", "from a newer RoadRisk")]
    [InlineData("""{"folder":"x"}""", "is damaged")]
    [InlineData("""{"format_version":1,"fol""", "is damaged")]
    public async Task A_newer_or_damaged_document_is_refused_by_name(string text, string message)
    {
        const string Name = "runs/x/status.json";
        scratch.Write(Name, text);
        var store = new FolderStore(scratch.Root);

        var error = await Assert.ThrowsAsync<StoreException>(() => store.GetAsync<StudyStatus>(Name));

        Assert.Contains(Name, error.Message);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Draws_survive_storage_and_a_cut_file_is_called_damaged()
    {
        var anyName = Gen.String[Gen.Char["aé東/"], 0, 9];
        var anyValues = Gen.Float.Array[1, 30];
        var anySeries = Gen.Select(anyName, anyValues, (name, values) => new Draws(name, [("a", values)]));
        var anyFile = anySeries.Array[1, 5];

        anyFile.ForAll(written =>
        {
            var bytes = DrawsFile.Write(written);

            var read = DrawsFile.Read("d", bytes);
            Assert.Equal(written.Select(Contents), read.Select(Contents));
            Assert.Throws<StoreException>(() => DrawsFile.Read("d", bytes[..^1]).ToArray());
        });

        static (string Series, string Values) Contents(Draws draws) => (draws.Series, string.Join(' ', draws["a"]));
    }

    [Fact]
    public void Different_names_get_different_safe_ids_and_unescape_to_themselves()
    {
        var anyName = Gen.String[Gen.Char["aB-_./\\% :é東~"], 1, 6];
        var anyNames = anyName.Array[30];

        anyNames.ForAll(names =>
        {
            var ids = names.Select(SafeNames.Id);

            Assert.Equal(names.Distinct().Count(), ids.Distinct().Count());
            Assert.All(names, AssertIsMadeSafe);
        });

        static void AssertIsMadeSafe(string name)
        {
            var escaped = SafeNames.Escape(name);
            Assert.True(SafeNames.IsId(SafeNames.Id(name)), name);
            Assert.Equal(name, SafeNames.Unescape(escaped));
            Assert.DoesNotContain('/', escaped);
        }
    }

    /// <summary>A whole number, an awkward text, a fraction, a flag and an empty cell.</summary>
    private static object?[] RowOfEveryType(int rank)
    {
        var site = Samples.AwkwardNames[rank % Samples.AwkwardNames.Length];

        // Never whole, or it could come back as an integer.
        var mean = rank / 8.0 + 1e-7;
        var converged = rank % 2 == 0;
        return [rank, site, mean, converged, null];
    }

    private async Task<IArtifactStore> ArtifactsAsync(bool inAzure) => (await BackendAsync(inAzure)).Artifacts;

    private async Task<IForecastTables> TablesAsync(bool inAzure) => (await BackendAsync(inAzure)).Tables;

    private async Task<Backend> BackendAsync(bool inAzure)
    {
        if (!inAzure)
        {
            return Backend.InFolder(scratch.Root, NullLogger.Instance);
        }

        var connection = await azurite.NewAccountAsync();
        var blobs = new BlobServiceClient(connection);
        var tables = new TableServiceClient(connection);
        return Backend.InAzure(blobs, tables, NullLogger.Instance);
    }
}

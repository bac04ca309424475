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
        var store = (await BackendAsync(inAzure)).Artifacts;
        Assert.Null(await store.ReadAsync("runs/a/x"));
        Assert.Empty(await store.ListAsync("runs/"));
        await store.CreateAsync("runs/a/x", [1]);
        await store.CreateAsync("runs/a/x", [2]);
        Assert.Equal([1], await store.RequireAsync("runs/a/x"));
        await store.ReplaceAsync("runs/a/x", [3, 4]);
        Assert.Equal([3, 4], await store.RequireAsync("runs/a/x"));
        await store.DeleteAsync("runs/a/x");
        await store.DeleteAsync("runs/a/x");
        Assert.False(await store.ExistsAsync("runs/a/x"));
        await Assert.ThrowsAsync<ArgumentException>(() => store.ReplaceAsync("runs/../../x", [1]));
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task Concurrent_updates_all_count(bool inAzure)
    {
        var store = (await BackendAsync(inAzure)).Artifacts;
        await Task.WhenAll(Enumerable.Range(0, 16).Select(writer => Task.Run(() => store.UpdateAsync("runs/log", present => [.. present ?? [], (byte)writer]))));
        Assert.Equal(Enumerable.Range(0, 16), (await store.RequireAsync("runs/log")).Select(writer => (int)writer).Order());
        Assert.Equal("runs/log", Assert.Single(await store.ListAsync("runs/")).Name);
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task Any_name_is_stored_inside_its_own_study_and_listed_as_it_was(bool inAzure)
    {
        var store = (await BackendAsync(inAzure)).Artifacts;
        foreach (var name in Samples.AwkwardNames)
        {
            await store.ReplaceAsync(Study.Named(name).Upload($"x{name}"), Encoding.UTF8.GetBytes(name));
        }

        Assert.Equal(Samples.AwkwardNames.Order(), (await store.FoldersAsync(Study.Uploads)).Select(folder => new Study(folder).Name()).Order());
        foreach (var study in await Study.AllAsync(store))
        {
            var files = await StudyFiles.OfAsync(store, study);
            Assert.Equal($"x{study.Name()}", files.NameOf(Assert.Single(files.Files)));
            Assert.Equal(study.Name(), Encoding.UTF8.GetString(await store.RequireAsync(files.Files[0].Name)));
        }
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task Rows_come_back_in_order_across_pages_and_only_from_their_own_run(bool inAzure)
    {
        var tables = (await BackendAsync(inAzure)).Tables;
        var (run, other) = (new RunRef("study", "run1", "hotspots", ""), new RunRef("study", "run10", "hotspots", ""));
        var table = new ForecastTable(["rank", "site", "mean", "converged", "observed"], [.. Enumerable.Range(0, 2100).Select(i => (object?[])[i, Samples.AwkwardNames[i % 11], i / 8.0 + 1e-7, i % 2 == 0, null])]);
        await tables.SaveRowsAsync(run, table);
        await tables.SaveRowsAsync(other, table with { Rows = [table.Rows[7]] });
        await tables.SaveRowsAsync(other, table with { Rows = [table.Rows[7]] });

        Assert.Equal(table.Rows.Skip(950), (await tables.RowsAsync(run, table.Columns, 950, 5000)).Rows);
        Assert.Equal([table.Rows[7]], (await tables.RowsAsync(other, table.Columns, 0, 10)).Rows);
        Assert.Empty((await tables.RowsAsync(run, table.Columns, int.MaxValue, 5000)).Rows);
    }

    [Theory]
    [MemberData(nameof(BothStores))]
    public async Task An_older_run_or_revision_never_replaces_a_newer(bool inAzure)
    {
        var (tables, start) = ((await BackendAsync(inAzure)).Tables, DateTimeOffset.UnixEpoch.AddYears(56));
        await Task.WhenAll(((int[])[3, 9, 1, 5, 8, 2]).Select(age => Task.Run(async () =>
        {
            await tables.PromoteAsync(new LatestRun("study", "hotspots", $"run{age}", start.AddMilliseconds(age)));
            await tables.SaveRunAsync(new RunEntry("study", "run", "hotspots", RunStatus.Running, start, null, $"{age}", age));
        })));
        Assert.Equal(new LatestRun("study", "hotspots", "run9", start.AddMilliseconds(9)), Assert.Single(await tables.LatestAsync("study")));
        Assert.Equal(new RunEntry("study", "run", "hotspots", RunStatus.Running, start, null, "9", 9), Assert.Single(await tables.RunsAsync("study")));
    }

    [Fact]
    public async Task Draws_alone_carry_the_tag_that_the_retention_rule_looks_for()
    {
        var blobs = new BlobServiceClient(await azurite.NewAccountAsync());
        await new BlobStore(blobs).CreateAsync("runs/s/r/hotspots/draws/0.bin", [1]);
        await new BlobStore(blobs).CreateAsync("runs/draws/r/hotspots/report.html", [1]);
        Assert.Equal("draws", (await blobs.GetBlobContainerClient("runs").GetBlobClient("s/r/hotspots/draws/0.bin").GetTagsAsync()).Value.Tags["kind"]);
        Assert.Empty((await blobs.GetBlobContainerClient("runs").GetBlobClient("draws/r/hotspots/report.html").GetTagsAsync()).Value.Tags);
        Assert.Contains("{ name: 'kind', op: '==', value: 'draws' }", File.ReadAllText(Path.Combine(Needs.Root, "infra", "storage.bicep")));
    }

    [Theory]
    [InlineData("""{"format_version":2,"folder":"x"}""", "from a newer RoadRisk")]
    [InlineData("""{"folder":"x"}""", "is damaged")]
    [InlineData("""{"format_version":1,"fol""", "is damaged")]
    public async Task A_newer_or_damaged_document_is_refused_by_name(string text, string message)
    {
        scratch.Write("runs/x/status.json", text);
        var error = await Assert.ThrowsAsync<StoreException>(() => new FolderStore(scratch.Root).GetAsync<StudyStatus>("runs/x/status.json"));
        Assert.Contains("runs/x/status.json", error.Message);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Draws_survive_storage_and_a_cut_file_is_called_damaged() => Gen.Select(Gen.String[Gen.Char["aé東/"], 0, 9], Gen.Float.Array[1, 30]).Array[1, 5].ForAll(series =>
    {
        var bytes = DrawsFile.Write([.. series.Select(one => new Draws(one.Item1, [("a", one.Item2)]))]);
        Assert.Equal(series.Select(one => (one.Item1, string.Join(' ', one.Item2))), DrawsFile.Read("d", bytes).Select(draws => (draws.Series, string.Join(' ', draws["a"]))));
        Assert.Throws<StoreException>(() => DrawsFile.Read("d", bytes[..^1]).ToArray());
    });

    [Fact]
    public void Different_names_get_different_safe_ids_and_unescape_to_themselves() => Gen.String[Gen.Char["aB-_./\\% :é東~"], 1, 6].Array[30].ForAll(names =>
    {
        Assert.Equal(names.Distinct().Count(), names.Select(SafeNames.Id).Distinct().Count());
        Assert.All(names, name => Assert.True(SafeNames.IsId(SafeNames.Id(name)) && SafeNames.Unescape(SafeNames.Escape(name)) == name && !SafeNames.Escape(name).Contains('/'), name));
    });

    private async Task<Backend> BackendAsync(bool inAzure) => inAzure && await azurite.NewAccountAsync() is var connection
        ? Backend.InAzure(new BlobServiceClient(connection), new TableServiceClient(connection), NullLogger.Instance)
        : Backend.InFolder(scratch.Root, NullLogger.Instance);
}

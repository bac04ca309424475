using System.Collections.Concurrent;
using Azure;
using Azure.Data.Tables;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>The forecast tables in Table storage. Keys are made of ids and numbers, never of users' text.</summary>
internal sealed class AzureTables(TableServiceClient service) : IForecastTables
{
    private const string Runs = "runs", Latest = "latest", Version = "format_version";

    /// <summary>The service's limits on one transaction and one page.</summary>
    private const int BatchSize = 100, PageSize = 1000;

    private readonly ConcurrentDictionary<string, TableClient> created = [];

    public Task SaveRunAsync(RunEntry run) => WriteUnlessAsync(Runs, present => present.GetInt32("revision") >= run.Revision, new TableEntity(run.Study, run.Run)
    {
        ["analysis"] = run.Analysis,
        ["status"] = Json.Word(run.Status),
        ["requested"] = run.Requested.ToUniversalTime(),
        ["finished"] = run.Finished?.ToUniversalTime(),
        ["message"] = run.Message,
        ["revision"] = run.Revision,
    });

    public async Task<RunEntry[]> RunsAsync(string study) =>
    [
        .. (await QueryAsync(Runs, $"PartitionKey eq {study}")).Select(row => new RunEntry(
            study, row.RowKey, row.GetString("analysis"), Enum.Parse<RunStatus>(row.GetString("status"), ignoreCase: true),
            row.GetDateTimeOffset("requested") ?? default, row.GetDateTimeOffset("finished"), row.GetString("message"), row.GetInt32("revision") ?? 0)),
    ];

    public async Task SaveRowsAsync(RunRef run, ForecastTable table)
    {
        var client = await TableAsync(run.Analysis);
        var upserts = table.Rows.Select((cells, index) =>
        {
            var row = new TableEntity(Partition(run), RowKey(index)) { [Version] = Documents.FormatVersion };
            foreach (var (column, cell) in table.Columns.Zip(cells).Where(pair => pair.Second is not null))
            {
                row[column] = cell;
            }

            return new TableTransactionAction(TableTransactionActionType.UpsertReplace, row);
        });
        await Parallel.ForEachAsync(upserts.Chunk(BatchSize), new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (batch, token) => await client.SubmitTransactionAsync(batch, token));
    }

    public async Task<ForecastTable> RowsAsync(RunRef run, string[] columns, int offset, int limit)
    {
        var rows = await QueryAsync(run.Analysis, $"PartitionKey eq {Partition(run)} and RowKey ge {RowKey(offset)} and RowKey lt {RowKey((long)offset + limit)}");
        return new ForecastTable(columns, rows.ConvertAll(row => Array.ConvertAll(columns, object? (column) => row.TryGetValue(column, out var cell) ? cell : null)));
    }

    public Task PromoteAsync(LatestRun latest) => WriteUnlessAsync(
        Latest,
        present => present.GetDateTimeOffset("requested") >= latest.Requested,
        new TableEntity(latest.Study, latest.Analysis) { ["run"] = latest.Run, ["requested"] = latest.Requested.ToUniversalTime() });

    public async Task<LatestRun[]> LatestAsync(string study) =>
        [.. (await QueryAsync(Latest, $"PartitionKey eq {study}")).Select(row => new LatestRun(study, row.RowKey, row.GetString("run"), row.GetDateTimeOffset("requested") ?? default))];

    private static string Partition(RunRef run) => $"{run.Study}:{run.Run}";

    private static string RowKey(long index) => $"{index:D10}";

    private async Task<List<TableEntity>> QueryAsync(string table, FormattableString filter)
    {
        var rows = await (await TableAsync(table)).QueryAsync<TableEntity>(TableClient.CreateQueryFilter(filter), PageSize).ToListAsync();
        rows.ForEach(row => Documents.CheckVersion($"A row of the table {table}", row.GetInt32(Version)));
        return rows;
    }

    private async Task WriteUnlessAsync(string table, Func<TableEntity, bool> isSuperseded, TableEntity row)
    {
        row[Version] = Documents.FormatVersion;
        var client = await TableAsync(table);
        while (true)
        {
            var found = await client.GetEntityIfExistsAsync<TableEntity>(row.PartitionKey, row.RowKey);
            var present = found.HasValue ? found.Value : null;
            if (present is not null && isSuperseded(present))
            {
                return;
            }

            try
            {
                await (present is null ? client.AddEntityAsync(row) : client.UpdateEntityAsync(row, present.ETag, TableUpdateMode.Replace));
                return;
            }
            catch (RequestFailedException error) when (error.Status is 409 or 412)
            {
                // Another writer came between, so the row is judged again.
            }
        }
    }

    private async Task<TableClient> TableAsync(string name)
    {
        if (!created.TryGetValue(name, out var client))
        {
            client = service.GetTableClient(name);
            await client.CreateIfNotExistsAsync();
            created[name] = client;
        }

        return client;
    }
}

using System.Collections.Concurrent;
using Azure;
using Azure.Data.Tables;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>The forecast tables in Table storage. Keys are made of ids and numbers, never of users' text.</summary>
internal sealed class AzureTables(TableServiceClient service) : IForecastTables
{
    private const string RunsTable = "runs";
    private const string LatestTable = "latest";

    /// <summary>The service's limit on the rows of one transaction.</summary>
    private const int BatchSize = 100;

    /// <summary>The service's limit on the rows of one page.</summary>
    private const int PageSize = 1000;

    private const int BatchesAtOnce = 4;

    private readonly ConcurrentDictionary<string, TableClient> created = [];

    public Task SaveRunAsync(RunEntry run)
    {
        var row = new TableEntity(run.Study, run.Run)
        {
            ["analysis"] = run.Analysis,
            ["status"] = Json.Word(run.Status),
            ["requested"] = run.Requested.ToUniversalTime(),
            ["finished"] = run.Finished?.ToUniversalTime(),
            ["message"] = run.Message,
            ["revision"] = run.Revision,
        };
        return WriteUnlessAsync(RunsTable, row, present => present.GetInt32("revision") >= run.Revision);
    }

    public async Task<RunEntry[]> RunsAsync(string study)
    {
        var rows = await QueryAsync(RunsTable, $"PartitionKey eq {study}");
        return [.. rows.Select(row => ToRunEntry(study, row))];
    }

    public async Task SaveRowsAsync(RunRef run, ForecastTable table)
    {
        var client = await TableAsync(run.Analysis);
        var upserts = table.Rows.Select((cells, index) => Upsert(run, index, table.Columns, cells));
        await Parallel.ForEachAsync(
            upserts.Chunk(BatchSize),
            new ParallelOptions { MaxDegreeOfParallelism = BatchesAtOnce },
            async (batch, token) => await client.SubmitTransactionAsync(batch, token)
        );
    }

    public async Task<ForecastTable> RowsAsync(RunRef run, string[] columns, int offset, int limit)
    {
        var first = RowKey(offset);
        var end = RowKey((long)offset + limit);
        var rows = await QueryAsync(
            run.Analysis,
            $"PartitionKey eq {Partition(run)} and RowKey ge {first} and RowKey lt {end}"
        );
        return new ForecastTable(columns, rows.ConvertAll(row => ToCells(row, columns)));
    }

    public Task PromoteAsync(LatestRun latest)
    {
        var row = new TableEntity(latest.Study, latest.Analysis)
        {
            ["run"] = latest.Run,
            ["requested"] = latest.Requested.ToUniversalTime(),
        };
        return WriteUnlessAsync(LatestTable, row, present => Requested(present) >= latest.Requested);
    }

    public async Task<LatestRun[]> LatestAsync(string study)
    {
        var rows = await QueryAsync(LatestTable, $"PartitionKey eq {study}");
        return [.. rows.Select(row => ToLatestRun(study, row))];
    }

    private static string Partition(RunRef run) => $"{run.Study}:{run.Run}";

    /// <summary>Keys sort as text, so the zeros keep the rows in order.</summary>
    private static string RowKey(long index) => $"{index:D10}";

    private static DateTimeOffset? Requested(TableEntity row) => row.GetDateTimeOffset("requested");

    private static RunEntry ToRunEntry(string study, TableEntity row) =>
        new(
            Study: study,
            Run: row.RowKey,
            Analysis: row.GetString("analysis"),
            Status: Enum.Parse<RunStatus>(row.GetString("status"), ignoreCase: true),
            Requested: Requested(row) ?? default,
            Finished: row.GetDateTimeOffset("finished"),
            Message: row.GetString("message"),
            Revision: row.GetInt32("revision") ?? 0
        );

    private static LatestRun ToLatestRun(string study, TableEntity row) =>
        new(Study: study, Analysis: row.RowKey, Run: row.GetString("run"), Requested: Requested(row) ?? default);

    private static object?[] ToCells(TableEntity row, string[] columns) =>
        Array.ConvertAll(columns, column => row.TryGetValue(column, out var cell) ? cell : null);

    private static TableTransactionAction Upsert(RunRef run, int index, string[] columns, object?[] cells)
    {
        var row = new TableEntity(Partition(run), RowKey(index)) { [Documents.VersionKey] = Documents.FormatVersion };
        foreach (var (column, cell) in columns.Zip(cells))
        {
            if (cell is not null)
            {
                row[column] = cell;
            }
        }

        return new TableTransactionAction(TableTransactionActionType.UpsertReplace, row);
    }

    /// <param name="filter">Its holes are quoted and escaped as values.</param>
    private async Task<List<TableEntity>> QueryAsync(string table, FormattableString filter)
    {
        var client = await TableAsync(table);
        var rows = await client.QueryAsync<TableEntity>(TableClient.CreateQueryFilter(filter), PageSize).ToListAsync();
        foreach (var row in rows)
        {
            Documents.CheckVersion($"A row of the table {table}", row.GetInt32(Documents.VersionKey));
        }

        return rows;
    }

    /// <param name="isSupersededBy">Whether the row that is there already should stay.</param>
    private async Task WriteUnlessAsync(string table, TableEntity row, Func<TableEntity, bool> isSupersededBy)
    {
        row[Documents.VersionKey] = Documents.FormatVersion;
        var client = await TableAsync(table);
        while (true)
        {
            var found = await client.GetEntityIfExistsAsync<TableEntity>(row.PartitionKey, row.RowKey);
            var present = found.HasValue ? found.Value : null;
            if (present is not null && isSupersededBy(present))
            {
                return;
            }

            try
            {
                if (present is null)
                {
                    await client.AddEntityAsync(row);
                }
                else
                {
                    await client.UpdateEntityAsync(row, present.ETag, TableUpdateMode.Replace);
                }

                return;
            }
            catch (RequestFailedException error)
                when (error.Status is HttpStatus.Conflict or HttpStatus.PreconditionFailed)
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

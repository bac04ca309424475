using System.Text.Json;
using Azure.Data.Tables;
using Azure.Storage.Blobs;

namespace RoadRisk.Tests.Compatibility;

/// <summary>Copies RoadRisk's blobs and tables between a storage account and a folder, with none of its code.</summary>
internal static class AccountCopy
{
    private const string Blobs = "blobs";
    private const string Tables = "tables";

    /// <summary>
    /// The Durable engine's own containers and tables start with its hub's name. They hold no results.
    /// </summary>
    private const string Hub = "roadriskcli";

    /// <summary>The service's limit on one transaction.</summary>
    private const int BatchSize = 100;

    /// <summary>The types that a table's cells have.</summary>
    private static readonly Type[] CellTypes =
    [
        typeof(string),
        typeof(bool),
        typeof(int),
        typeof(long),
        typeof(double),
        typeof(DateTimeOffset),
    ];

    public static async Task SaveAsync(string connection, string folder)
    {
        await SaveBlobsAsync(new BlobServiceClient(connection), Path.Combine(folder, Blobs));
        await SaveTablesAsync(new TableServiceClient(connection), Path.Combine(folder, Tables));
    }

    public static async Task RestoreAsync(string folder, string connection)
    {
        await RestoreBlobsAsync(Path.Combine(folder, Blobs), new BlobServiceClient(connection));
        await RestoreTablesAsync(Path.Combine(folder, Tables), new TableServiceClient(connection));
    }

    private static bool IsEngines(string name) => name.StartsWith(Hub, StringComparison.OrdinalIgnoreCase);

    private static async Task SaveBlobsAsync(BlobServiceClient service, string folder)
    {
        foreach (var listed in service.GetBlobContainers().Where(listed => !IsEngines(listed.Name)))
        {
            var container = service.GetBlobContainerClient(listed.Name);
            await foreach (var blob in container.GetBlobsAsync())
            {
                var file = new FileInfo(Path.Combine(folder, container.Name, blob.Name));
                file.Directory?.Create();
                await container.GetBlobClient(blob.Name).DownloadToAsync(file.FullName);
            }
        }
    }

    private static async Task RestoreBlobsAsync(string folder, BlobServiceClient service)
    {
        foreach (var saved in Directory.GetDirectories(folder))
        {
            var container = service.GetBlobContainerClient(Path.GetFileName(saved));
            await container.CreateAsync();
            foreach (var file in Directory.GetFiles(saved, "*", SearchOption.AllDirectories))
            {
                var name = Path.GetRelativePath(saved, file).Replace('\\', '/');
                await container.GetBlobClient(name).UploadAsync(file);
            }
        }
    }

    private static async Task SaveTablesAsync(TableServiceClient service, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (var table in service.Query().Where(table => !IsEngines(table.Name)))
        {
            var entities = service.GetTableClient(table.Name).Query<TableEntity>();
            var rows = entities.Select(ToCells).ToArray();
            await File.WriteAllTextAsync(Path.Combine(folder, $"{table.Name}.json"), JsonSerializer.Serialize(rows));
        }
    }

    private static async Task RestoreTablesAsync(string folder, TableServiceClient service)
    {
        foreach (var file in Directory.GetFiles(folder))
        {
            var table = service.GetTableClient(Path.GetFileNameWithoutExtension(file));
            await table.CreateAsync();
            var rows = JsonSerializer.Deserialize<Cell[][]>(await File.ReadAllTextAsync(file)) ?? [];
            var partitions = rows.Select(ToEntity).GroupBy(entity => entity.PartitionKey);
            foreach (var batch in partitions.SelectMany(partition => partition.Chunk(BatchSize)))
            {
                var additions = batch.Select(row => new TableTransactionAction(TableTransactionActionType.Add, row));
                await table.SubmitTransactionAsync(additions);
            }
        }
    }

    /// <summary>Without the two properties that the service sets for itself.</summary>
    private static Cell[] ToCells(TableEntity entity) =>
        entity
            .Where(cell => cell.Key is not ("Timestamp" or "odata.etag"))
            .Select(cell => new Cell(
                cell.Key,
                cell.Value.GetType().Name,
                JsonSerializer.SerializeToElement(cell.Value)
            ))
            .ToArray();

    private static TableEntity ToEntity(Cell[] cells)
    {
        var entity = new TableEntity();
        foreach (var cell in cells)
        {
            entity[cell.Name] = cell.Value.Deserialize(CellTypes.Single(type => type.Name == cell.Type));
        }

        return entity;
    }

    private sealed record Cell(string Name, string Type, JsonElement Value);
}

using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Logging;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline;

/// <summary>All that the pipeline needs from its host, apart from the engine that calls it.</summary>
internal sealed record Backend(IArtifactStore Artifacts, IForecastTables Tables, ILogger Log, TimeProvider Clock)
{
    /// <summary>Null where no trainer is set up, so that roads falls back to empirical Bayes.</summary>
    public ITrainerJobs? Trainer { get; init; }

    public static Backend InFolder(string folder, ILogger log)
    {
        var store = new FolderStore(folder);
        return new Backend(store, new FileTables(store), log, TimeProvider.System);
    }

    public static Backend InAzure(BlobServiceClient blobs, TableServiceClient tables, ILogger log) =>
        new(new BlobStore(blobs), new AzureTables(tables), log, TimeProvider.System);
}

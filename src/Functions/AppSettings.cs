using Azure.Core;
using Azure.Data.Tables;
using Azure.Identity;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;

namespace RoadRisk.Functions;

/// <summary>The app settings that this code reads. The timers' attributes name two more, and infra/ sets them all.</summary>
internal sealed class AppSettings(IConfiguration configuration)
{
    public const string Storage = "AzureWebJobsStorage";

    /// <summary>Null, and so never asked for a token, unless the settings say that there is one.</summary>
    public TokenCredential? Identity { get; } = configuration["AzureWebJobsStorage:credential"] != "managedidentity" ? null
        : new ManagedIdentityCredential(configuration["AzureWebJobsStorage:clientId"] is { } id ? ManagedIdentityId.FromUserAssignedClientId(id) : ManagedIdentityId.SystemAssigned);

    public string? Insights { get; } = configuration["APPLICATIONINSIGHTS_CONNECTION_STRING"] is { Length: > 0 } connection ? connection : null;

    public TimeSpan Quiet { get; } = ServiceSettings.Quiet(configuration[ServiceSettings.QuietSeconds], fallback: 30);

    public Backend Backend(ILogger log) => Stores(log) with
    {
        Trainer = (Identity, configuration["ROADRISK_TRAINER_JOB"]) is ({ } identity, { Length: > 0 } job) && new Uri(job) is var address
            ? new ContainerAppsJobs(address, new HttpClient(), async () => (await identity.GetTokenAsync(new TokenRequestContext([$"{address.GetLeftPart(UriPartial.Authority)}/.default"]), default)).Token)
            : null,
    };

    private Backend Stores(ILogger log) => Identity is null
        ? Pipeline.Backend.InAzure(new BlobServiceClient(Required(Storage)), new TableServiceClient(Required(Storage)), log)
        : Pipeline.Backend.InAzure(
            new BlobServiceClient(new Uri(Required("AzureWebJobsStorage:blobServiceUri")), Identity),
            new TableServiceClient(new Uri(Required("AzureWebJobsStorage:tableServiceUri")), Identity),
            log);

    private string Required(string name) => configuration[name] ?? throw new InvalidOperationException($"The app setting {name.Replace(":", "__")} is missing.");
}

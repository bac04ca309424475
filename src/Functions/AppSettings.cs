using Azure.Core;
using Azure.Data.Tables;
using Azure.Identity;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;

namespace RoadRisk.Functions;

/// <summary>
/// The app settings that this code reads. The timers' attributes name two more, and infra/ sets them all. A test finds
/// the names in this file's text, so each is written out where it is read.
/// </summary>
internal sealed class AppSettings(IConfiguration configuration)
{
    public const string Storage = "AzureWebJobsStorage";

    private const double DefaultQuietSeconds = 30;

    /// <summary>Null, and so never asked for a token, unless the settings say that there is one.</summary>
    public TokenCredential? Identity { get; } = IdentityIn(configuration);

    /// <summary>The connection string of Application Insights, if there is one.</summary>
    public string? Insights { get; } = NullIfEmpty(configuration["APPLICATIONINSIGHTS_CONNECTION_STRING"]);

    public TimeSpan Quiet { get; } =
        ServiceSettings.Quiet(configuration[ServiceSettings.QuietSeconds], DefaultQuietSeconds);

    public Backend Backend(ILogger log) => Stores(log) with { Trainer = Trainer() };

    private static string? NullIfEmpty(string? setting) => string.IsNullOrEmpty(setting) ? null : setting;

    private static ManagedIdentityCredential? IdentityIn(IConfiguration configuration)
    {
        if (configuration["AzureWebJobsStorage:credential"] != "managedidentity")
        {
            return null;
        }

        var clientId = configuration["AzureWebJobsStorage:clientId"];
        if (clientId is null)
        {
            return new ManagedIdentityCredential(ManagedIdentityId.SystemAssigned);
        }

        return new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(clientId));
    }

    /// <summary>A token for the service at the job's own address.</summary>
    private static async Task<string> TokenAsync(TokenCredential identity, Uri job)
    {
        var scope = job.GetLeftPart(UriPartial.Authority) + "/.default";
        var access = await identity.GetTokenAsync(new TokenRequestContext([scope]), CancellationToken.None);
        return access.Token;
    }

    private Backend Stores(ILogger log)
    {
        if (Identity is null)
        {
            var connection = Required(Storage);
            return Pipeline.Backend.InAzure(new BlobServiceClient(connection), new TableServiceClient(connection), log);
        }

        var blobs = new BlobServiceClient(new Uri(Required("AzureWebJobsStorage:blobServiceUri")), Identity);
        var tables = new TableServiceClient(new Uri(Required("AzureWebJobsStorage:tableServiceUri")), Identity);
        return Pipeline.Backend.InAzure(blobs, tables, log);
    }

    /// <summary>Null unless there is a job, and an identity to start it with.</summary>
    private ContainerAppsJobs? Trainer()
    {
        var job = configuration["ROADRISK_TRAINER_JOB"];
        if (Identity is not { } identity || string.IsNullOrEmpty(job))
        {
            return null;
        }

        var address = new Uri(job);
        return new ContainerAppsJobs(address, new HttpClient(), () => TokenAsync(identity, address));
    }

    private string Required(string name)
    {
        // An app setting is spelt with two underscores where the configuration has a colon.
        var spelling = name.Replace(":", "__");
        return configuration[name] ?? throw new InvalidOperationException($"The app setting {spelling} is missing.");
    }
}

namespace RoadRisk.Tests.Compatibility;

/// <summary>The files in a release's folder.</summary>
internal static class RecordingFiles
{
    public const string Index = "recording.json";

    /// <summary>Simulated inputs, with a fit.json and a weights.json that the release wrote.</summary>
    public const string Inputs = "inputs.zip";

    /// <summary>A folder for each case, with its tables and summary.json.</summary>
    public const string Tables = "tables.zip";

    /// <summary>The schema of study.json, the OpenAPI document, and the library's members and answers.</summary>
    public const string Contracts = "contracts.zip";

    public const string Schema = "study.schema.json";
    public const string OpenApi = "openapi.json";
    public const string LibraryMembers = "PublicAPI.Shipped.txt";
    public const string LibraryAnswers = "library.json";

    /// <summary>The whole --out folder of <c>roadrisk run</c>.</summary>
    public const string ResultsFolder = "results-folder.zip";

    /// <summary>The whole --out folder of <c>roadrisk serve</c>.</summary>
    public const string ServiceFolder = "service-folder.zip";

    /// <summary>The blobs and tables of <c>roadrisk serve --storage</c>.</summary>
    public const string StorageAccount = "storage-account.zip";

    /// <summary>In a service's archive: the folder that holds the store.</summary>
    public const string Store = "store";

    /// <summary>In a service's archive: the release's replies about that store.</summary>
    public const string Replies = "replies.json";

    /// <summary>Among the inputs: the folder of the study that every store holds. It is also the study's id.</summary>
    public const string Study = "town";
}

using System.Text.Json;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>Records stored as JSON objects that start with their format's version.</summary>
internal static class Documents
{
    public const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Strict = new(Json.Compact) { RespectRequiredConstructorParameters = true, RespectNullableAnnotations = true };

    public static async Task<T?> FindAsync<T>(this IArtifactStore store, string name)
        where T : class => await store.ReadAsync(name) is { } bytes ? Decode<T>(name, bytes) : null;

    public static async Task<T> GetAsync<T>(this IArtifactStore store, string name)
        where T : class => Decode<T>(name, await store.RequireAsync(name));

    public static async Task<byte[]> RequireAsync(this IArtifactStore store, string name) =>
        await store.ReadAsync(name) ?? throw new StoreException($"{name} is missing from the store. Delete what is left of that run's folder, and start it again.");

    public static Task PutAsync<T>(this IArtifactStore store, string name, T document)
        where T : class => store.CreateAsync(name, Encode(document));

    /// <summary>Returns the document as it stands afterwards. <paramref name="change"/> returns its argument to leave it as it is.</summary>
    public static async Task<T> ChangeAsync<T>(this IArtifactStore store, string name, Func<T?, T> change)
        where T : class
    {
        T? changed = null;
        await store.UpdateAsync(name, bytes =>
        {
            var present = bytes is null ? null : Decode<T>(name, bytes);
            changed = change(present);
            return ReferenceEquals(changed, present) ? null : Encode(changed, Json.Indented);
        });
        return changed ?? throw new InvalidOperationException("The store never asked for the change.");
    }

    public static byte[] Encode<T>(T document, JsonSerializerOptions? options = null)
        where T : class
    {
        var start = System.Text.Encoding.UTF8.GetBytes($"{{\"format_version\":{FormatVersion},");
        return [.. start, .. JsonSerializer.SerializeToUtf8Bytes(document, options ?? Json.Compact).AsSpan(1)];
    }

    /// <summary>Of a document that came back from a user, so that a fault in it is their input's.</summary>
    public static T Read<T>(Runs.UserFile file, Func<T, bool>? isWhole = null)
        where T : class
    {
        try
        {
            return Decode<T>(file.Name, file.Bytes, Strict) is var document && isWhole?.Invoke(document) != false ? document : throw Damaged(file.Name);
        }
        catch (StoreException)
        {
            throw new Data.InputException($"{file.Name} is not a fit that this release of RoadRisk saved for this analysis. Leave it out, to fit again.");
        }
    }

    public static void CheckVersion(string name, int? version)
    {
        if (version != FormatVersion)
        {
            throw version > FormatVersion
                ? new StoreException($"{name} has format version {version}, from a newer RoadRisk than this one, which reads version {FormatVersion}. Upgrade RoadRisk.")
                : Damaged(name);
        }
    }

    public static StoreException Damaged(string name, Exception? cause = null) => new($"{name} is damaged. Delete it, or the run's folder if it is in one, and start the study again.", cause);

    private static T Decode<T>(string name, byte[] bytes, JsonSerializerOptions? options = null)
        where T : class
    {
        try
        {
            var reader = new Utf8JsonReader(bytes);
            var hasVersion = reader.Read() && reader.Read() && reader.TokenType == JsonTokenType.PropertyName && reader.ValueTextEquals("format_version") && reader.Read();
            CheckVersion(name, hasVersion && reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out var version) ? version : null);
            return JsonSerializer.Deserialize<T>(bytes, options ?? Json.Compact) ?? throw Damaged(name);
        }
        catch (JsonException error)
        {
            throw Damaged(name, error);
        }
    }
}

using System.Text;
using System.Text.Json;
using RoadRisk.Data;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>Records stored as JSON objects that start with their format's version.</summary>
internal static class Documents
{
    public const int FormatVersion = 1;

    /// <summary>What the version is called, in a document and in a table's row.</summary>
    public const string VersionKey = "format_version";

    private static readonly JsonSerializerOptions Strict = new(Json.Compact)
    {
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    };

    /// <summary>Null if there is none.</summary>
    public static async Task<T?> FindAsync<T>(this IArtifactStore store, string name)
        where T : class
    {
        var bytes = await store.ReadAsync(name);
        return bytes is null ? null : Decode<T>(name, bytes);
    }

    public static async Task<T> GetAsync<T>(this IArtifactStore store, string name)
        where T : class
    {
        var bytes = await store.RequireAsync(name);
        return Decode<T>(name, bytes);
    }

    public static async Task<byte[]> RequireAsync(this IArtifactStore store, string name)
    {
        var bytes = await store.ReadAsync(name);
        if (bytes is null)
        {
            throw new StoreException(
                $"{name} is missing from the store. Delete what is left of that run's folder, and start it again."
            );
        }

        return bytes;
    }

    /// <summary>Writes it unless it exists.</summary>
    public static Task PutAsync<T>(this IArtifactStore store, string name, T document)
        where T : class => store.CreateAsync(name, Encode(document));

    /// <summary>Returns the document as it stands afterwards.</summary>
    /// <param name="change">Returns its argument to leave the document as it is.</param>
    public static async Task<T> ChangeAsync<T>(this IArtifactStore store, string name, Func<T?, T> change)
        where T : class
    {
        T? changed = null;

        byte[]? ChangeBytes(byte[]? bytes)
        {
            var present = bytes is null ? null : Decode<T>(name, bytes);
            changed = change(present);
            return ReferenceEquals(changed, present) ? null : Encode(changed, Json.Indented);
        }

        await store.UpdateAsync(name, ChangeBytes);
        return changed ?? throw new InvalidOperationException("The store never asked for the change.");
    }

    public static byte[] Encode<T>(T document, JsonSerializerOptions? options = null)
        where T : class
    {
        // The version brings its own opening brace, so the document's is dropped.
        var opening = Encoding.UTF8.GetBytes($"{{\"{VersionKey}\":{FormatVersion},");
        var json = JsonSerializer.SerializeToUtf8Bytes(document, options ?? Json.Compact);
        return [.. opening, .. json.AsSpan(1)];
    }

    /// <summary>Reads a document that came back from a user, so that a fault in it is their input's.</summary>
    /// <param name="isWhole">A check of what the record's types cannot say.</param>
    public static T Read<T>(UserFile file, Func<T, bool>? isWhole = null)
        where T : class
    {
        try
        {
            var document = Decode<T>(file.Name, file.Bytes, Strict);
            if (isWhole is not null && !isWhole(document))
            {
                throw Damaged(file.Name);
            }

            return document;
        }
        catch (StoreException)
        {
            throw new InputException(
                $"{file.Name} is not a fit that this release of RoadRisk saved for this analysis. "
                    + "Leave it out, to fit again."
            );
        }
    }

    public static void CheckVersion(string name, int? version)
    {
        if (version > FormatVersion)
        {
            throw new StoreException(
                $"{name} has format version {version}, from a newer RoadRisk than this one, "
                    + $"which reads version {FormatVersion}. Upgrade RoadRisk."
            );
        }

        if (version != FormatVersion)
        {
            throw Damaged(name);
        }
    }

    public static StoreException Damaged(string name, Exception? cause = null) =>
        new($"{name} is damaged. Delete it, or the run's folder if it is in one, and start the study again.", cause);

    private static T Decode<T>(string name, byte[] bytes, JsonSerializerOptions? options = null)
        where T : class
    {
        try
        {
            CheckVersion(name, VersionOf(bytes));
            return JsonSerializer.Deserialize<T>(bytes, options ?? Json.Compact) ?? throw Damaged(name);
        }
        catch (JsonException error)
        {
            throw Damaged(name, error);
        }
    }

    /// <summary>Null unless the first member is the version, and is a whole number.</summary>
    private static int? VersionOf(byte[] bytes)
    {
        var reader = new Utf8JsonReader(bytes);
        var isOpened = reader.Read();
        var isAtFirstKey = isOpened && reader.Read() && reader.TokenType == JsonTokenType.PropertyName;
        if (!isAtFirstKey || !reader.ValueTextEquals(VersionKey))
        {
            return null;
        }

        var isAtNumber = reader.Read() && reader.TokenType == JsonTokenType.Number;
        return isAtNumber && reader.TryGetInt32(out var version) ? version : null;
    }
}

namespace RoadRisk.Pipeline.Stores;

internal sealed record Artifact(string Name, long Bytes, DateTimeOffset Modified);

/// <summary>
/// Named bytes, in a folder or in Blob storage. A name is a path with forward slashes whose first part is the blob
/// container, and a folder is such a path ending in a slash. Every write is atomic: a reader gets all of it or none.
/// </summary>
internal interface IArtifactStore
{
    /// <summary>Null if there is none.</summary>
    Task<byte[]?> ReadAsync(string name);

    Task<bool> ExistsAsync(string name);

    /// <summary>
    /// Writes it unless it exists. The first writer wins, which is what makes a repeated activity harmless.
    /// </summary>
    Task CreateAsync(string name, byte[] bytes);

    Task ReplaceAsync(string name, byte[] bytes);

    /// <summary>Works out its new bytes from its present ones, with no other update in between.</summary>
    /// <param name="change">
    /// Gets null if there are no bytes yet, and returns null to leave them as they are. It may be called several times.
    /// </param>
    Task UpdateAsync(string name, Func<byte[]?, byte[]?> change);

    Task DeleteAsync(string name);

    /// <summary>Everything at any depth in the folder, in ordinal order.</summary>
    Task<Artifact[]> ListAsync(string folder);

    /// <summary>The names of the folders directly inside that hold anything, in ordinal order.</summary>
    Task<string[]> FoldersAsync(string folder);
}

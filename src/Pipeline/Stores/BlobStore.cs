using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace RoadRisk.Pipeline.Stores;

/// <summary>Artifacts in Blob storage. A container is made when it is first written to.</summary>
internal sealed class BlobStore(BlobServiceClient service) : IArtifactStore
{
    private static readonly BlobRequestConditions IfAbsent = new() { IfNoneMatch = ETag.All };

    /// <summary>What the retention rule in infra/ finds draws by, since its prefixes cannot skip the study and the run.</summary>
    private static readonly Dictionary<string, string> DrawsTag = new() { ["kind"] = "draws" };

    public async Task<byte[]?> ReadAsync(string name) => (await DownloadAsync(name))?.Content.ToArray();

    public async Task<bool> ExistsAsync(string name) => await Blob(name).ExistsAsync();

    public Task CreateAsync(string name, byte[] bytes) => TryUploadAsync(name, bytes, IfAbsent);

    public Task ReplaceAsync(string name, byte[] bytes) => TryUploadAsync(name, bytes, null);

    public async Task UpdateAsync(string name, Func<byte[]?, byte[]?> change)
    {
        while (true)
        {
            var present = await DownloadAsync(name);
            if (change(present?.Content.ToArray()) is not { } bytes
                || await TryUploadAsync(name, bytes, present is null ? IfAbsent : new BlobRequestConditions { IfMatch = present.Details.ETag }))
            {
                return;
            }
        }
    }

    public Task DeleteAsync(string name) => Blob(name).DeleteIfExistsAsync();

    public async Task<Artifact[]> ListAsync(string folder)
    {
        var (container, prefix) = Split(folder);
        var blobs = await AllAsync(container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, CancellationToken.None));
        return
        [
            .. blobs
                .Select(blob => new Artifact($"{container.Name}/{blob.Name}", blob.Properties.ContentLength ?? 0, blob.Properties.LastModified ?? default))
                .OrderBy(artifact => artifact.Name, StringComparer.Ordinal),
        ];
    }

    public async Task<string[]> FoldersAsync(string folder)
    {
        var (container, prefix) = Split(folder);
        var items = await AllAsync(container.GetBlobsByHierarchyAsync(BlobTraits.None, BlobStates.None, "/", prefix, CancellationToken.None));
        return [.. items.Where(item => item.IsPrefix).Select(item => item.Prefix[prefix.Length..^1]).Distinct().Order(StringComparer.Ordinal)];
    }

    private static async Task<List<T>> AllAsync<T>(AsyncPageable<T> pages)
        where T : notnull
    {
        try
        {
            return await pages.ToListAsync();
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            return [];
        }
    }

    private async Task<BlobDownloadResult?> DownloadAsync(string name)
    {
        try
        {
            return await Blob(name).DownloadContentAsync();
        }
        catch (RequestFailedException error) when (error.Status == 404)
        {
            return null;
        }
    }

    /// <summary>False if the conditions don't hold.</summary>
    private async Task<bool> TryUploadAsync(string name, byte[] bytes, BlobRequestConditions? conditions, bool mayMakeContainer = true)
    {
        try
        {
            await Blob(name).UploadAsync(new BinaryData(bytes), new BlobUploadOptions
            {
                Conditions = conditions,
                HttpHeaders = new BlobHttpHeaders { ContentType = MediaTypes.Of(name) },
                Tags = name.Split('/') is ["runs", _, _, _, "draws", _] ? DrawsTag : null,
            });
            return true;
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.ContainerNotFound && mayMakeContainer)
        {
            await Split(name).Container.CreateIfNotExistsAsync();
            return await TryUploadAsync(name, bytes, conditions, mayMakeContainer: false);
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.BlobAlreadyExists || error.Status == 412)
        {
            return false;
        }
    }

    private BlobClient Blob(string name)
    {
        var (container, path) = Split(name);
        return container.GetBlobClient(path);
    }

    private (BlobContainerClient Container, string Path) Split(string name) =>
        name.Split('/', 2) is [var container, var path] && !Array.Exists(path.Split('/'), part => part is "." or "..")
            ? (service.GetBlobContainerClient(container), path)
            : throw new ArgumentException($"{name} is not the name of an artifact.", nameof(name));
}

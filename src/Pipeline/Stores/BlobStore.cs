using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace RoadRisk.Pipeline.Stores;

/// <summary>Artifacts in Blob storage. A container is made when it is first written to.</summary>
internal sealed class BlobStore(BlobServiceClient service) : IArtifactStore
{
    private static readonly BlobRequestConditions IfAbsent = new() { IfNoneMatch = ETag.All };

    /// <summary>
    /// What the retention rule in infra/ finds draws by, since its prefixes cannot skip the study and the run.
    /// </summary>
    private static readonly Dictionary<string, string> DrawsTag = new() { ["kind"] = "draws" };

    public async Task<byte[]?> ReadAsync(string name)
    {
        var download = await DownloadAsync(name);
        return download?.Content.ToArray();
    }

    public async Task<bool> ExistsAsync(string name) => await Blob(name).ExistsAsync();

    public Task CreateAsync(string name, byte[] bytes) => TryUploadAsync(name, bytes, IfAbsent);

    public Task ReplaceAsync(string name, byte[] bytes) => TryUploadAsync(name, bytes, conditions: null);

    public async Task UpdateAsync(string name, Func<byte[]?, byte[]?> change)
    {
        while (true)
        {
            var present = await DownloadAsync(name);
            var changed = change(present?.Content.ToArray());
            if (changed is null)
            {
                return;
            }

            var ifUntouched = present is null ? IfAbsent : new BlobRequestConditions { IfMatch = present.Details.ETag };
            if (await TryUploadAsync(name, changed, ifUntouched))
            {
                return;
            }
        }
    }

    public Task DeleteAsync(string name) => Blob(name).DeleteIfExistsAsync();

    public async Task<Artifact[]> ListAsync(string folder)
    {
        var (container, prefix) = Split(folder);
        var pages = container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, CancellationToken.None);
        var blobs = await AllAsync(pages);

        var artifacts = blobs.Select(blob => new Artifact(
            Name: $"{container.Name}/{blob.Name}",
            Bytes: blob.Properties.ContentLength ?? 0,
            Modified: blob.Properties.LastModified ?? default
        ));
        return [.. artifacts.OrderBy(artifact => artifact.Name, StringComparer.Ordinal)];
    }

    public async Task<string[]> FoldersAsync(string folder)
    {
        var (container, prefix) = Split(folder);
        var pages = container.GetBlobsByHierarchyAsync(
            BlobTraits.None,
            BlobStates.None,
            delimiter: "/",
            prefix,
            CancellationToken.None
        );
        var items = await AllAsync(pages);

        // A folder comes as its whole path, with a slash at the end.
        var names = items.Where(item => item.IsPrefix).Select(item => item.Prefix[prefix.Length..^1]);
        return [.. names.Distinct().Order(StringComparer.Ordinal)];
    }

    private static async Task<List<T>> AllAsync<T>(AsyncPageable<T> pages)
        where T : notnull
    {
        try
        {
            return await pages.ToListAsync();
        }
        catch (RequestFailedException error) when (LacksContainer(error))
        {
            return [];
        }
    }

    private static bool LacksContainer(RequestFailedException error) =>
        error.ErrorCode == BlobErrorCode.ContainerNotFound;

    private static bool BrokeConditions(RequestFailedException error) =>
        error.ErrorCode == BlobErrorCode.BlobAlreadyExists || error.Status == HttpStatus.PreconditionFailed;

    /// <summary>Draws are stored as <c>runs/study/run/analysis/draws/file</c>.</summary>
    private static bool IsDraws(string name) => name.Split('/') is ["runs", _, _, _, "draws", _];

    private async Task<BlobDownloadResult?> DownloadAsync(string name)
    {
        try
        {
            return await Blob(name).DownloadContentAsync();
        }
        catch (RequestFailedException error) when (error.Status == HttpStatus.NotFound)
        {
            return null;
        }
    }

    /// <summary>False if the conditions don't hold.</summary>
    private async Task<bool> TryUploadAsync(
        string name,
        byte[] bytes,
        BlobRequestConditions? conditions,
        bool mayMakeContainer = true
    )
    {
        var options = new BlobUploadOptions
        {
            Conditions = conditions,
            HttpHeaders = new BlobHttpHeaders { ContentType = MediaTypes.Of(name) },
            Tags = IsDraws(name) ? DrawsTag : null,
        };
        try
        {
            await Blob(name).UploadAsync(new BinaryData(bytes), options);
            return true;
        }
        catch (RequestFailedException error) when (LacksContainer(error) && mayMakeContainer)
        {
            await Split(name).Container.CreateIfNotExistsAsync();
            return await TryUploadAsync(name, bytes, conditions, mayMakeContainer: false);
        }
        catch (RequestFailedException error) when (BrokeConditions(error))
        {
            return false;
        }
    }

    private BlobClient Blob(string name)
    {
        var (container, path) = Split(name);
        return container.GetBlobClient(path);
    }

    private (BlobContainerClient Container, string Path) Split(string name)
    {
        if (name.Split('/', 2) is not [var container, var path] || HasDotSegment(path))
        {
            throw new ArgumentException($"{name} is not the name of an artifact.", nameof(name));
        }

        return (service.GetBlobContainerClient(container), path);
    }

    private static bool HasDotSegment(string path) => Array.Exists(path.Split('/'), part => part is "." or "..");
}

using System.Diagnostics;

namespace RoadRisk.Pipeline.Stores;

/// <summary>Artifacts as files under one folder. Several processes may share it.</summary>
internal sealed class FolderStore(string root) : IArtifactStore
{
    /// <summary>The pause between tries at a lock grows by a millisecond each time, up to this.</summary>
    private const int MaxPauseMilliseconds = 50;

    /// <summary>How long to wait for a lock before taking its holder to be stuck.</summary>
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(30);

    /// <summary>A link could lead out of the store, or round in a circle.</summary>
    private static readonly EnumerationOptions Deep = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.ReparsePoint,
    };

    public Task<byte[]?> ReadAsync(string name) => Task.FromResult(Read(PathOf(name)));

    public Task<bool> ExistsAsync(string name) => Task.FromResult(File.Exists(PathOf(name)));

    public Task CreateAsync(string name, byte[] bytes)
    {
        var path = PathOf(name);
        if (!File.Exists(path))
        {
            AtomicFile.Write(path, bytes, overwrite: false);
        }

        return Task.CompletedTask;
    }

    public Task ReplaceAsync(string name, byte[] bytes)
    {
        AtomicFile.Write(PathOf(name), bytes);
        return Task.CompletedTask;
    }

    public async Task UpdateAsync(string name, Func<byte[]?, byte[]?> change)
    {
        var path = PathOf(name);
        using var held = await LockAsync(path);
        var changed = change(Read(path));
        if (changed is not null)
        {
            AtomicFile.Write(path, changed);
        }
    }

    public Task DeleteAsync(string name)
    {
        var path = PathOf(name);
        if (File.Exists(path))
        {
            File.Delete(path);
        }

        return Task.CompletedTask;
    }

    public Task<Artifact[]> ListAsync(string folder)
    {
        var path = PathOf(folder.TrimEnd('/'));
        var artifacts = Files(path).Select(ToArtifact).OrderBy(artifact => artifact.Name, StringComparer.Ordinal);
        return Task.FromResult(artifacts.ToArray());

        Artifact ToArtifact(FileInfo file)
        {
            var below = Path.GetRelativePath(path, file.FullName).Replace(Path.DirectorySeparatorChar, '/');
            return new Artifact(folder + below, file.Length, file.LastWriteTimeUtc);
        }
    }

    public Task<string[]> FoldersAsync(string folder)
    {
        var parent = new DirectoryInfo(PathOf(folder.TrimEnd('/')));
        if (!parent.Exists)
        {
            return Task.FromResult<string[]>([]);
        }

        var names = parent.EnumerateDirectories().Where(HoldsArtifacts).Select(child => child.Name);
        return Task.FromResult(names.Order(StringComparer.Ordinal).ToArray());
    }

    private static bool HoldsArtifacts(DirectoryInfo folder) =>
        folder.LinkTarget is null && Files(folder.FullName).Any();

    private static IEnumerable<FileInfo> Files(string path)
    {
        if (!Directory.Exists(path))
        {
            return [];
        }

        // A file may be deleted between being listed and being looked at.
        return new DirectoryInfo(path).EnumerateFiles("*", Deep).Where(file => !IsPrivate(file) && file.Exists);
    }

    private static bool IsPrivate(FileInfo file) =>
        file.Name.EndsWith(AtomicFile.PrivateSuffix, StringComparison.Ordinal);

    private static byte[]? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            // Windows would otherwise refuse to replace a file while it is being read.
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0);
            var bytes = GC.AllocateUninitializedArray<byte>(checked((int)file.Length));
            file.ReadExactly(bytes);
            return bytes;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>The operating system releases the lock if the process dies.</summary>
    private static async Task<FileStream> LockAsync(string path)
    {
        var lockPath = path + AtomicFile.PrivateSuffix;
        var started = Stopwatch.GetTimestamp();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path) ?? ".");
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (Exception error) when (AtomicFile.IsFileFault(error))
            {
                var isHeldByAnother = error is IOException && File.Exists(lockPath);
                if (!isHeldByAnother || Stopwatch.GetElapsedTime(started) > LockPatience)
                {
                    throw AtomicFile.Explain(path, error);
                }
            }

            await Task.Delay(Math.Min(attempt, MaxPauseMilliseconds));
        }
    }

    private static bool IsUnsafe(string part) =>
        part is "" or "." or ".." || part.AsSpan().ContainsAny(Path.GetInvalidFileNameChars());

    private string PathOf(string name)
    {
        var parts = name.Split('/');
        if (Array.Exists(parts, IsUnsafe))
        {
            throw new ArgumentException($"{name} is not the name of an artifact.", nameof(name));
        }

        return Path.Combine([Path.GetFullPath(root), .. parts]);
    }
}

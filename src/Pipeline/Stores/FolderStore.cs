using System.Diagnostics;

namespace RoadRisk.Pipeline.Stores;

/// <summary>Artifacts as files under one folder. Several processes may share it.</summary>
internal sealed class FolderStore(string root) : IArtifactStore
{
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(30);

    /// <summary>A link could lead out of the store, or round in a circle.</summary>
    private static readonly EnumerationOptions Deep = new() { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };

    public Task<byte[]?> ReadAsync(string name) => Task.FromResult(Read(PathOf(name)));

    public Task<bool> ExistsAsync(string name) => Task.FromResult(File.Exists(PathOf(name)));

    public Task CreateAsync(string name, byte[] bytes)
    {
        if (!File.Exists(PathOf(name)))
        {
            AtomicFile.Write(PathOf(name), bytes, overwrite: false);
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
        if (change(Read(path)) is { } bytes)
        {
            AtomicFile.Write(path, bytes);
        }
    }

    public Task DeleteAsync(string name)
    {
        if (File.Exists(PathOf(name)))
        {
            File.Delete(PathOf(name));
        }

        return Task.CompletedTask;
    }

    public Task<Artifact[]> ListAsync(string folder)
    {
        var path = PathOf(folder.TrimEnd('/'));
        return Task.FromResult<Artifact[]>(
        [
            .. Files(path)
                .Select(file => new Artifact(folder + Path.GetRelativePath(path, file.FullName).Replace(Path.DirectorySeparatorChar, '/'), file.Length, file.LastWriteTimeUtc))
                .OrderBy(artifact => artifact.Name, StringComparer.Ordinal),
        ]);
    }

    public Task<string[]> FoldersAsync(string folder) => Task.FromResult<string[]>(new DirectoryInfo(PathOf(folder.TrimEnd('/'))) is { Exists: true } parent
        ? [.. parent.EnumerateDirectories().Where(child => child.LinkTarget is null && Files(child.FullName).Any()).Select(child => child.Name).Order(StringComparer.Ordinal)]
        : []);

    private static IEnumerable<FileInfo> Files(string path) => Directory.Exists(path)
        ? new DirectoryInfo(path).EnumerateFiles("*", Deep).Where(file => !file.Name.EndsWith(AtomicFile.PrivateSuffix, StringComparison.Ordinal) && file.Exists)
        : [];

    private static byte[]? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            // Windows would otherwise refuse to replace a file while it is being read.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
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
        var (lockPath, started) = (path + AtomicFile.PrivateSuffix, Stopwatch.GetTimestamp());
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path) ?? ".");
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (Exception error) when (AtomicFile.IsFileFault(error))
            {
                if (error is not IOException || !File.Exists(lockPath) || Stopwatch.GetElapsedTime(started) > LockPatience)
                {
                    throw AtomicFile.Explain(path, error);
                }
            }

            await Task.Delay(Math.Min(1 + attempt, 50));
        }
    }

    private string PathOf(string name)
    {
        var parts = name.Split('/');
        return Array.Exists(parts, part => part is "" or "." or ".." || part.AsSpan().ContainsAny(Path.GetInvalidFileNameChars()))
            ? throw new ArgumentException($"{name} is not the name of an artifact.", nameof(name))
            : Path.Combine([Path.GetFullPath(root), .. parts]);
    }
}

namespace RoadRisk.Pipeline.Stores;

/// <summary>A file written in full beside its destination, which it then takes over in one rename. Disposing removes what is left.</summary>
internal sealed class AtomicFile : IDisposable
{
    /// <summary>Ends the names of files that are not artifacts. No artifact's name has a tilde.</summary>
    public const string PrivateSuffix = ".roadrisk~";

    private readonly string path, temporary;

    public AtomicFile(string path, byte[] bytes)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        (this.path, temporary) = (path, Path.Combine(folder, $".{Guid.NewGuid():N}{PrivateSuffix}"));
        try
        {
            Directory.CreateDirectory(folder);
            using var file = File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write);
            RandomAccess.Write(file, bytes, 0);
            RandomAccess.FlushToDisk(file);
        }
        catch (Exception error) when (IsFileFault(error))
        {
            Dispose();
            throw Explain(path, error);
        }
    }

    public static void Write(string path, byte[] bytes, bool overwrite = true)
    {
        using var file = new AtomicFile(path, bytes);
        file.Commit(overwrite);
    }

    /// <summary>A file over the process's size limit (EFBIG) surfaces as an argument out of range.</summary>
    public static bool IsFileFault(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    public static StoreException Explain(string path, Exception error)
    {
        // ENOSPC and EDQUOT on Linux and macOS, and Windows's two codes for the same.
        var isFull = error is ArgumentOutOfRangeException || (error.HResult & 0xFFFF) is 28 or 69 or 122 or 39 or 112;
        return new StoreException(isFull
            ? $"The disk is full, so {path} could not be written. Free some space and run it again: finished work and earlier results are kept."
            : $"Could not write {path}. {error.Message}", error)
        { IsFull = isFull };
    }

    public void Commit(bool overwrite = true)
    {
        try
        {
            File.Move(temporary, path, overwrite);
        }
        catch (Exception error) when (IsFileFault(error))
        {
            if (overwrite || !File.Exists(path))
            {
                throw Explain(path, error);
            }
        }
    }

    public void Dispose()
    {
        if (File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }
}

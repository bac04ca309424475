namespace RoadRisk.Pipeline.Stores;

/// <summary>
/// A file written in full beside its destination, which it then takes over in one rename. Disposing removes what is
/// left.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    /// <summary>Ends the names of files that are not artifacts. No artifact's name has a tilde.</summary>
    public const string PrivateSuffix = ".roadrisk~";

    /// <summary>The low bits of an HRESULT hold the operating system's own error code.</summary>
    private const int ErrorCodeMask = 0xFFFF;

    private readonly string path;
    private readonly string temporary;

    public AtomicFile(string path, byte[] bytes)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        this.path = path;
        temporary = Path.Combine(folder, $".{Guid.NewGuid():N}{PrivateSuffix}");
        try
        {
            Directory.CreateDirectory(folder);
            using var file = File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write);
            RandomAccess.Write(file, bytes, fileOffset: 0);
            RandomAccess.FlushToDisk(file);
        }
        catch (Exception error) when (IsFileFault(error))
        {
            Dispose();
            throw Explain(path, error);
        }
    }

    /// <summary>The operating systems' codes for a disk or a quota that is full.</summary>
    private enum NoSpaceCode
    {
        /// <summary>ENOSPC, on Linux and macOS.</summary>
        UnixDisk = 28,

        /// <summary>EDQUOT on macOS.</summary>
        MacQuota = 69,

        /// <summary>EDQUOT on Linux.</summary>
        LinuxQuota = 122,

        /// <summary>ERROR_HANDLE_DISK_FULL.</summary>
        WindowsHandle = 39,

        /// <summary>ERROR_DISK_FULL.</summary>
        WindowsDisk = 112,
    }

    public static void Write(string path, byte[] bytes, bool overwrite = true)
    {
        using var file = new AtomicFile(path, bytes);
        file.Commit(overwrite);
    }

    /// <summary>A file over the process's size limit (EFBIG) surfaces as an argument out of range.</summary>
    public static bool IsFileFault(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    public static StoreException Explain(string path, Exception error)
    {
        if (!IsOutOfSpace(error))
        {
            return new StoreException($"Could not write {path}. {error.Message}", error);
        }

        var message =
            $"The disk is full, so {path} could not be written. "
            + "Free some space and run it again: finished work and earlier results are kept.";
        return new StoreException(message, error) { IsFull = true };
    }

    public void Commit(bool overwrite = true)
    {
        try
        {
            File.Move(temporary, path, overwrite);
        }
        catch (Exception error) when (IsFileFault(error))
        {
            var anotherWriterWon = !overwrite && File.Exists(path);
            if (!anotherWriterWon)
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

    private static bool IsOutOfSpace(Exception error)
    {
        var code = (NoSpaceCode)(error.HResult & ErrorCodeMask);
        return error is ArgumentOutOfRangeException || Enum.IsDefined(code);
    }
}

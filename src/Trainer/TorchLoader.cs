using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Security.Cryptography;
using TorchSharp;

namespace RoadRisk.Trainer;

/// <summary>
/// Gets libtorch loaded. TorchSharp 0.107's native library asks for the symbol version GLIBCXX_3.4.32, which Debian 12
/// and systems of its age lack, although only an unused marker has that version. Where it will not load, a private copy
/// of that exact file is loaded instead, with that one entry of its version table pointed at GLIBCXX_3.4.30. No
/// installed file is changed.
/// </summary>
internal static class TorchLoader
{
    private const string Library = "libLibTorchSharp.so";

    /// <summary>Of the only file that is patched, since the offsets below hold for no other.</summary>
    private const string KnownSha256 = "cf33b1b0bb6bbb9754a768fb5c5d04d9f498603be50e73f55621a0b40ee608b8";

    private const int VersionTable = 0x3f8f0;

    /// <summary>The entry of GLIBCXX_3.4.30.</summary>
    private const int OlderEntry = VersionTable + 0xd0;

    /// <summary>The entry of GLIBCXX_3.4.32.</summary>
    private const int NewerEntry = VersionTable + 0x140;

    // An entry names its version by these two fields.
    private const int HashOffset = 0;
    private const int NameOffset = 8;
    private const int FieldBytes = 4;

    private static readonly Lazy<bool> Loaded = new(() => Prepare(AppContext.BaseDirectory));

    /// <summary>
    /// CUDA can be absent without a word, so asking for it is checked here and never falls back to the CPU.
    /// </summary>
    public static torch.Device Device(bool cuda)
    {
        _ = Loaded.Value;
        if (!cuda)
        {
            return torch.CPU;
        }

        if (!torch.cuda.is_available())
        {
            throw new GpuUnavailableException();
        }

        return torch.CUDA;
    }

    /// <param name="home">The folder of the trainer's files.</param>
    /// <returns>Whether a patched copy was loaded.</returns>
    public static bool Prepare(string home)
    {
        if (!OperatingSystem.IsLinux())
        {
            return false;
        }

        string[] folders = [home, Path.Combine(home, "runtimes/linux-x64/native")];
        var folder = Array.Find(folders, candidate => File.Exists(Path.Combine(candidate, Library)));
        if (folder is null || NativeLibrary.TryLoad(Path.Combine(folder, Library), out _))
        {
            return false;
        }

        var bytes = File.ReadAllBytes(Path.Combine(folder, Library));
        if (Convert.ToHexStringLower(SHA256.HashData(bytes)) != KnownSha256)
        {
            return false;
        }

        CopyFromOlderEntry(bytes, HashOffset);
        CopyFromOlderEntry(bytes, NameOffset);
        LoadCopy(bytes, folder);
        return true;
    }

    private static void CopyFromOlderEntry(byte[] library, int offset) =>
        library.AsSpan(OlderEntry + offset, FieldBytes).CopyTo(library.AsSpan(NewerEntry + offset));

    /// <param name="folder">Where the original is, beside libtorch.</param>
    private static void LoadCopy(byte[] library, string folder)
    {
        var scratch = Directory.CreateTempSubdirectory("roadrisk-");
        try
        {
            // The copy finds its dependencies by name, among those that are loaded already.
            NativeLibrary.Load(Path.Combine(folder, "libtorch.so"));

            var copy = Path.Combine(scratch.FullName, Library);
            File.WriteAllBytes(copy, library);
            var handle = NativeLibrary.Load(copy);
            AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => name == "LibTorchSharp" ? handle : 0;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}

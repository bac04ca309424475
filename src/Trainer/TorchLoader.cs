using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Security.Cryptography;
using TorchSharp;

namespace RoadRisk.Trainer;

/// <summary>
/// Gets libtorch loaded. TorchSharp 0.107's native library asks for the symbol version GLIBCXX_3.4.32, which Debian 12 and systems
/// of its age lack, although only an unused marker has that version. Where it will not load, a private copy of that exact file is
/// loaded instead, with that one entry of its version table pointed at GLIBCXX_3.4.30. No installed file is changed.
/// </summary>
internal static class TorchLoader
{
    private const string Library = "libLibTorchSharp.so", KnownSha256 = "cf33b1b0bb6bbb9754a768fb5c5d04d9f498603be50e73f55621a0b40ee608b8";

    /// <summary>In that file, the entries of GLIBCXX_3.4.30 and GLIBCXX_3.4.32. Each has its hash at 0 and its name at 8.</summary>
    private const int OlderEntry = 0x3f8f0 + 0xd0, NewerEntry = 0x3f8f0 + 0x140;

    private static readonly Lazy<bool> Loaded = new(() => Prepare(AppContext.BaseDirectory));

    /// <summary>CUDA can be absent without a word, so asking for it is checked here and never falls back to the CPU.</summary>
    public static torch.Device Device(bool cuda)
    {
        _ = Loaded.Value;
        return !cuda ? torch.CPU
            : torch.cuda.is_available() ? torch.CUDA
            : throw new GpuUnavailableException();
    }

    /// <param name="home">The folder of the trainer's files.</param>
    public static bool Prepare(string home)
    {
        var folder = OperatingSystem.IsLinux() ? Array.Find([home, Path.Combine(home, "runtimes/linux-x64/native")], place => File.Exists(Path.Combine(place, Library))) : null;
        if (folder is null || NativeLibrary.TryLoad(Path.Combine(folder, Library), out _) || File.ReadAllBytes(Path.Combine(folder, Library)) is var bytes && Convert.ToHexStringLower(SHA256.HashData(bytes)) != KnownSha256)
        {
            return false;
        }

        bytes.AsSpan(OlderEntry, 4).CopyTo(bytes.AsSpan(NewerEntry));
        bytes.AsSpan(OlderEntry + 8, 4).CopyTo(bytes.AsSpan(NewerEntry + 8));
        var scratch = Directory.CreateTempSubdirectory("roadrisk-");
        try
        {
            // The copy finds its dependencies by name, among those that are loaded already.
            NativeLibrary.Load(Path.Combine(folder, "libtorch.so"));
            File.WriteAllBytes(Path.Combine(scratch.FullName, Library), bytes);
            var handle = NativeLibrary.Load(Path.Combine(scratch.FullName, Library));
            AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => name == "LibTorchSharp" ? handle : 0;
            return true;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}

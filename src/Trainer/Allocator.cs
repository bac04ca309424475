using System.Runtime.InteropServices;

namespace RoadRisk.Trainer;

internal static class Allocator
{
    private const int TrimThreshold = -1, MaxMappings = -4, MaxArenas = -8;

    /// <summary>
    /// glibc maps each large block afresh and hands it back when it is freed, so every training step would pay to have the
    /// kernel zero its tensors page by page. This keeps them on one heap for the next step. Elsewhere it does nothing.
    /// </summary>
    public static void KeepFreedMemory()
    {
        if (OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libc.so.6", out var libc) && NativeLibrary.TryGetExport(libc, "mallopt", out var address))
        {
            var set = Marshal.GetDelegateForFunctionPointer<Mallopt>(address);
            _ = (set(MaxArenas, 1), set(MaxMappings, 0), set(TrimThreshold, int.MaxValue));
        }
    }

    private delegate int Mallopt(int option, int value);
}

using System.Runtime.InteropServices;

namespace RoadRisk.Trainer;

internal static class Allocator
{
    // M_TRIM_THRESHOLD, M_MMAP_MAX and M_ARENA_MAX, from glibc's malloc.h.
    private const int TrimThreshold = -1;
    private const int MaxMappings = -4;
    private const int MaxArenas = -8;

    private delegate int Mallopt(int option, int value);

    /// <summary>
    /// glibc maps each large block afresh and hands it back when it is freed, so every training step would pay to have
    /// the kernel zero its tensors page by page. This keeps them on one heap for the next step. Elsewhere it does
    /// nothing.
    /// </summary>
    public static void KeepFreedMemory()
    {
        if (!OperatingSystem.IsLinux() || !NativeLibrary.TryLoad("libc.so.6", out var libc))
        {
            return;
        }

        if (!NativeLibrary.TryGetExport(libc, "mallopt", out var address))
        {
            return;
        }

        // A refusal only costs time, so the results are not checked.
        var setOption = Marshal.GetDelegateForFunctionPointer<Mallopt>(address);
        setOption(MaxArenas, 1);
        setOption(MaxMappings, 0);
        setOption(TrimThreshold, int.MaxValue);
    }
}

using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Security.Cryptography;

namespace RoadRisk.Tests.Compatibility;

/// <summary>
/// What decides a result's last bits. A sampler turns a last bit into another chain, so two machines are sure to give
/// identical tables only if they agree on this.
/// </summary>
/// <param name="Managed">The width of vectors, and a hash of what the system's mathematical functions return.</param>
/// <param name="Processor">Its model and cores, by which libtorch chooses kernels and splits sums.</param>
internal sealed record Arithmetic(string Managed, string Processor)
{
    /// <summary>Two libraries that differ in one result in a thousand are all but sure to be told apart.</summary>
    private const int Probes = 20_000;

    public static Arithmetic OfThisMachine { get; } = new(DescribeManaged(), DescribeProcessor());

    public bool Matches(Arithmetic other, bool usesTrainer) => usesTrainer ? this == other : Managed == other.Managed;

    private static string DescribeManaged()
    {
        var results = new List<double>();
        for (var probe = 1; probe <= Probes; probe++)
        {
            var x = probe / 997.0;
            results.AddRange(Math.Exp(x), Math.Log(x), Math.Pow(x, 1.7), Math.Sin(x), Math.Cos(x), Math.Tanh(x));
        }

        var hash = SHA256.HashData(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(results)));
        var functions = Convert.ToHexStringLower(hash.AsSpan(0, 8));
        var architecture = RuntimeInformation.ProcessArchitecture;
        return $"{architecture}, {Vector<double>.Count} lanes, FMA {Fma.IsSupported}, functions {functions}";
    }

    private static string DescribeProcessor()
    {
        // CPUID's first leaf gives the family, model and stepping.
        var signature = X86Base.IsSupported ? X86Base.CpuId(1, 0).Eax : 0;
        return $"model {signature:x}, AVX-512 {Avx512F.IsSupported}, {Environment.ProcessorCount} cores";
    }
}

using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// The random numbers of one (seed, series, chain), so that results depend on neither row order, batching nor retries.
/// It is xoshiro256++ with its whole state from SHA-256: MathNet's generators take a 32-bit seed, which would collide
/// among the 400,000 streams of a large study.
/// </summary>
internal sealed class RandomStream : RandomSource
{
    private ulong s0, s1, s2, s3;

    public RandomStream(long seed, string series, int chain)
        : base(threadSafe: false)
    {
        Span<byte> state = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{seed}/{chain}/{series}")), state);
        s0 = BinaryPrimitives.ReadUInt64LittleEndian(state);
        s1 = BinaryPrimitives.ReadUInt64LittleEndian(state[8..]);
        s2 = BinaryPrimitives.ReadUInt64LittleEndian(state[16..]);
        s3 = BinaryPrimitives.ReadUInt64LittleEndian(state[24..]);
    }

    /// <summary>Uniform on (0, 1), never at either end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => Advance(ref s0, ref s1, ref s2, ref s3);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillUniform(Span<double> values)
    {
        ulong a = s0, b = s1, c = s2, d = s3;
        foreach (ref var value in values)
        {
            value = Advance(ref a, ref b, ref c, ref d);
        }

        (s0, s1, s2, s3) = (a, b, c, d);
    }

    public double NormalFromMeanAndSd(double mean, double sd) => Normal.Sample(this, mean, sd);

    public double StandardNormal() => Normal.Sample(this, 0, 1);

    public void FillNormal(Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = StandardNormal();
        }
    }

    /// <summary>A standard normal confined to an interval, by Robert's (1995) rejection samplers, which stay quick far into the tails.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NormalBetween(double lower, double upper)
    {
        if (upper < 0)
        {
            return -NormalBetween(-upper, -lower);
        }

        var (nearest, width) = (Math.Max(lower, 0), upper - lower);
        var rate = (nearest + Math.Sqrt(nearest * nearest + 4)) / 2;
        while (true)
        {
            var isNarrow = width * rate < 2;
            var value = isNarrow ? lower + width * Uniform() : lower < 0 ? StandardNormal() : lower - Math.Log(Uniform()) / rate;
            var logAccept = isNarrow ? (nearest * nearest - value * value) / 2 : lower < 0 ? 0 : -(value - rate) * (value - rate) / 2;
            if (!(value < lower || value > upper || Uniform() > Math.Exp(logAccept)))
            {
                return value;
            }
        }
    }

    /// <summary>Replaces <paramref name="vector"/>, which is the precision times the mean, by a draw. The precision's lower half is used, and overwritten.</summary>
    public void NormalFromPrecision(Dense precision, Span<double> vector)
    {
        precision.Factorise();
        precision.SolveLower(vector);
        foreach (ref var value in vector)
        {
            value += StandardNormal();
        }

        precision.SolveUpper(vector);
    }

    /// <summary>With mean zero, and the covariance of which this is the Cholesky factor.</summary>
    public double[] NormalFromFactor(Dense factor)
    {
        var (normal, draw) = (new double[factor.Rows], new double[factor.Rows]);
        FillNormal(normal);
        factor.Apply(normal, draw);
        return draw;
    }

    /// <summary>An index, with probability in proportion to its weight.</summary>
    public int Choose(ReadOnlySpan<double> weights)
    {
        var remaining = 0.0;
        foreach (var weight in weights)
        {
            remaining += weight;
        }

        remaining *= Uniform();
        var index = 0;
        while (index < weights.Length - 1 && (remaining -= weights[index]) > 0)
        {
            index++;
        }

        return index;
    }

    public double GammaFromShapeAndRate(double shape, double rate) => Gamma.Sample(this, shape, rate);

    public int PoissonFromMean(double mean) => mean > 0 ? Poisson.Sample(this, mean) : 0;

    /// <summary>Drawn as a gamma, then a Poisson, because MathNet's own negative binomial sampler has the wrong mean.</summary>
    public int NegativeBinomialFromMeanAndSize(double mean, double size) =>
        mean > 0 ? PoissonFromMean(GammaFromShapeAndRate(size, size / mean)) : 0;

    protected override double DoSample() => Uniform();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Advance(ref ulong a, ref ulong b, ref ulong c, ref ulong d)
    {
        var bits = BitOperations.RotateLeft(a + d, 23) + a;
        var shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return (long)((bits >> 11) | 1) * (1.0 / (1L << 53));
    }
}

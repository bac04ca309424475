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
    /// <summary>A truncated normal's interval is narrow below this many means of the exponential proposal.</summary>
    private const double NarrowWidth = 2;

    private Xoshiro generator;

    public RandomStream(long seed, string series, int chain)
        : base(threadSafe: false)
    {
        var name = FormattableString.Invariant($"{seed}/{chain}/{series}");
        Span<byte> state = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(Encoding.UTF8.GetBytes(name), state);
        generator = new Xoshiro(state);
    }

    /// <summary>Uniform on (0, 1), never at either end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => generator.NextUniform();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillUniform(Span<double> values)
    {
        // A local copy of the state stays in registers.
        var local = generator;
        foreach (ref var value in values)
        {
            value = local.NextUniform();
        }

        generator = local;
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

    /// <summary>
    /// A standard normal confined to an interval, by Robert's (1995) rejection samplers, which stay quick far into the
    /// tails.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NormalBetween(double lower, double upper)
    {
        if (upper < 0)
        {
            return -NormalBetween(-upper, -lower);
        }

        var mode = Math.Max(lower, 0);
        var width = upper - lower;
        var bestRate = (mode + Math.Sqrt(mode * mode + 4)) / 2;
        while (true)
        {
            double value;
            double logAcceptance;
            if (width * bestRate < NarrowWidth)
            {
                // The density changes little over a narrow interval, so a uniform fits it.
                value = lower + width * Uniform();
                logAcceptance = (mode * mode - value * value) / 2;
            }
            else if (lower < 0)
            {
                // A wide interval around zero holds much of the normal itself.
                value = StandardNormal();
                logAcceptance = 0;
            }
            else
            {
                // A tail is close to an exponential.
                value = lower - Math.Log(Uniform()) / bestRate;
                logAcceptance = -(value - bestRate) * (value - bestRate) / 2;
            }

            var isRejected = value < lower || value > upper || Uniform() > Math.Exp(logAcceptance);
            if (!isRejected)
            {
                return value;
            }
        }
    }

    /// <summary>
    /// Replaces <paramref name="vector"/>, which is the precision times the mean, by a draw. The precision's lower half
    /// is used, and overwritten.
    /// </summary>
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
        var standard = new double[factor.Rows];
        FillNormal(standard);

        var draw = new double[factor.Rows];
        factor.Apply(standard, draw);
        return draw;
    }

    /// <summary>An index, with probability in proportion to its weight.</summary>
    public int Choose(ReadOnlySpan<double> weights)
    {
        var total = 0.0;
        foreach (var weight in weights)
        {
            total += weight;
        }

        var remaining = total * Uniform();
        var index = 0;
        while (index < weights.Length - 1 && remaining > weights[index])
        {
            remaining -= weights[index];
            index++;
        }

        return index;
    }

    public double GammaFromShapeAndRate(double shape, double rate) => Gamma.Sample(this, shape, rate);

    public int PoissonFromMean(double mean) => mean > 0 ? Poisson.Sample(this, mean) : 0;

    /// <summary>
    /// Drawn as a gamma, then a Poisson, because MathNet's own negative binomial sampler has the wrong mean.
    /// </summary>
    public int NegativeBinomialFromMeanAndSize(double mean, double size) =>
        mean > 0 ? PoissonFromMean(GammaFromShapeAndRate(size, size / mean)) : 0;

    protected override double DoSample() => Uniform();

    /// <summary>The generator xoshiro256++ of Blackman and Vigna, whose shifts and rotations these are.</summary>
    private struct Xoshiro(ReadOnlySpan<byte> state)
    {
        /// <summary>How many significant bits a double has.</summary>
        private const int Precision = 53;

        private ulong s0 = BinaryPrimitives.ReadUInt64LittleEndian(state);
        private ulong s1 = BinaryPrimitives.ReadUInt64LittleEndian(state[8..]);
        private ulong s2 = BinaryPrimitives.ReadUInt64LittleEndian(state[16..]);
        private ulong s3 = BinaryPrimitives.ReadUInt64LittleEndian(state[24..]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double NextUniform()
        {
            var bits = BitOperations.RotateLeft(s0 + s3, 23) + s0;
            var shifted = s1 << 17;
            s2 ^= s0;
            s3 ^= s1;
            s1 ^= s2;
            s0 ^= s3;
            s2 ^= shifted;
            s3 = BitOperations.RotateLeft(s3, 45);

            // An odd numerator keeps the fraction from being zero.
            var numerator = (long)((bits >> (64 - Precision)) | 1);
            return numerator * (1.0 / (1L << Precision));
        }
    }
}

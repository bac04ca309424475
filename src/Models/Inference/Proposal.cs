using System.Numerics;
using System.Runtime.CompilerServices;
using static RoadRisk.Models.Algebra.Lanes;

namespace RoadRisk.Models.Inference;

/// <summary>
/// A proposal for the spike or for the slab of a target: centre + L z, where each z is a logistic variate with stretched tails.
/// Those tails are heavier than exponential, so the importance weights of a posterior with lighter ones are bounded.
/// </summary>
internal sealed class Proposal
{
    /// <summary>z = Scale · l (1 + Stretch · l²) for logistic l, which is close to a standard normal in the middle.</summary>
    private const double Scale = 0.56, Stretch = 0.01;

    private const int WarmUpPoints = 192, MaxWarmUpRounds = 40;

    private readonly ISpikeAndSlabTarget target;
    private readonly RandomStream random;
    private readonly int first, dimension;
    private readonly double[] centre, factor, uniforms, densities;

    public Proposal(ISpikeAndSlabTarget target, bool slab, int capacity, RandomStream random)
    {
        var guess = target.Guess;
        (this.target, this.random, first, dimension) = (target, random, slab ? 0 : 1, guess.Length);
        capacity = Pad(Math.Max(capacity, WarmUpPoints));
        (centre, factor) = (new double[dimension], new double[dimension * dimension]);
        (uniforms, densities, LogWeights) = (new double[capacity], new double[capacity], new double[capacity]);
        Points = new double[dimension][];
        for (var i = 0; i < dimension; i++)
        {
            Points[i] = new double[capacity];
            (centre[i], factor[i * dimension + i]) = guess[i];
        }
    }

    /// <summary>The points of the last <see cref="Draw"/>, an array per coordinate.</summary>
    public double[][] Points { get; }

    /// <summary>Log of target over proposal density at each point; minus infinity outside the support.</summary>
    public double[] LogWeights { get; }

    /// <summary>
    /// Moves the proposal to the posterior by matching importance-weighted moments. Weights are tempered while they rest on
    /// too few points. Returns an estimate of the log of this component's posterior mass.
    /// </summary>
    public double WarmUp()
    {
        var logMass = double.NegativeInfinity;
        for (var round = 0; round < MaxWarmUpRounds; round++)
        {
            Draw(WarmUpPoints);
            var peak = Peak();
            if (double.IsNegativeInfinity(peak))
            {
                continue;
            }

            var (sum, share) = Weigh(peak, power: 1);
            logMass = peak + Math.Log(sum / WarmUpPoints);
            var settled = share > 0.6 || (round >= 3 && share > 0.35);
            for (var power = 0.5; share < 0.15 && power > 1e-9; power /= 2)
            {
                (sum, share) = Weigh(peak, power);
            }

            MatchMoments(sum);
            if (settled)
            {
                break;
            }
        }

        return logMass;
    }

    /// <summary>Draws and weighs at least <paramref name="count"/> points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int count)
    {
        count = Pad(count);
        var density = Of(densities, count);
        var z = Of(uniforms, count);
        density.Fill(Vector<double>.One);
        var logVolume = 0.0;
        for (var i = first; i < dimension; i++)
        {
            Of(Points[i], count).Fill(All(centre[i]));
        }

        for (var j = first; j < dimension; j++)
        {
            random.FillUniform(uniforms.AsSpan(0, count));
            for (var k = 0; k < z.Length; k++)
            {
                var complement = Vector<double>.One - z[k];
                var logistic = Log(z[k] / complement);
                var stretch = logistic * logistic * Stretch;
                density[k] *= z[k] * complement / (Vector<double>.One + stretch * 3);
                z[k] = logistic * (Vector<double>.One + stretch) * Scale;
            }

            logVolume += Math.Log(Scale * factor[j * dimension + j]);
            for (var i = j; i < dimension; i++)
            {
                var coordinate = Of(Points[i], count);
                var loading = All(factor[i * dimension + j]);
                for (var k = 0; k < z.Length; k++)
                {
                    coordinate[k] += z[k] * loading;
                }
            }
        }

        target.LogDensity(Points, count, LogWeights);
        var logPrior = first == 0 ? Math.Log(target.SlabShare / (target.SlabSd * Math.Sqrt(Math.Tau))) : Math.Log(1 - target.SlabShare);
        var precision = first == 0 ? 0.5 / (target.SlabSd * target.SlabSd) : 0;
        var slope = Of(Points[0], count);
        var weight = Of(LogWeights, count);
        for (var k = 0; k < weight.Length; k++)
        {
            var value = weight[k] + All(logPrior + logVolume) - slope[k] * slope[k] * precision - Log(density[k]);
            weight[k] = Vector.ConditionalSelect(Vector.IsFinite(value), value, All(double.NegativeInfinity));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Peak()
    {
        var peak = double.NegativeInfinity;
        foreach (var logWeight in LogWeights.AsSpan(0, WarmUpPoints))
        {
            peak = logWeight > peak ? logWeight : peak;
        }

        return peak;
    }

    /// <summary>Leaves the tempered weights in <see cref="densities"/>; the share is their effective number over their count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Sum, double Share) Weigh(double peak, double power)
    {
        var logWeight = Of(LogWeights, WarmUpPoints);
        var weight = Of(densities, WarmUpPoints);
        for (var k = 0; k < weight.Length; k++)
        {
            weight[k] = Exp(Vector.Max((logWeight[k] - All(peak)) * power, All(-100)));
        }

        double sum = 0, squares = 0;
        foreach (var value in densities.AsSpan(0, WarmUpPoints))
        {
            sum += value;
            squares += value * value;
        }

        return (sum, sum * sum / squares / WarmUpPoints);
    }

    /// <summary>Sets the centre to the weighted mean, and L to the Cholesky factor of the weighted covariance, row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MatchMoments(double totalWeight)
    {
        var weights = densities.AsSpan(0, WarmUpPoints);
        var weighted = uniforms.AsSpan(0, WarmUpPoints);
        for (var i = first; i < dimension; i++)
        {
            var values = Points[i].AsSpan(0, WarmUpPoints);
            centre[i] = Dot(values, weights) / totalWeight;
            for (var k = 0; k < values.Length; k++)
            {
                values[k] -= centre[i];
                weighted[k] = values[k] * weights[k];
            }

            for (var j = first; j <= i; j++)
            {
                var rest = Dot(weighted, Points[j].AsSpan(0, WarmUpPoints)) / totalWeight;
                for (var k = first; k < j; k++)
                {
                    rest -= factor[i * dimension + k] * factor[j * dimension + k];
                }

                ref var entry = ref factor[i * dimension + j];
                entry = j < i ? rest / factor[j * dimension + j] : Math.Sqrt(Math.Max(rest, 1e-4 * entry * entry));
            }
        }
    }
}

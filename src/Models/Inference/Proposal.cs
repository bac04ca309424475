using System.Numerics;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// A proposal for the spike or for the slab of a target: centre + L z, where each z is a logistic variate with
/// stretched tails. Those tails are heavier than exponential, so the importance weights of a posterior with lighter
/// ones are bounded.
/// </summary>
internal sealed class Proposal
{
    // z = Scale · l (1 + Stretch · l²) for logistic l, which is close to a standard normal in the middle.
    private const double Scale = 0.56;
    private const double Stretch = 0.01;

    /// <summary>The points weighed in a round of warm-up: a multiple of 8, so that they fill whole vectors.</summary>
    private const int WarmUpPoints = 192;

    private const int MaxWarmUpRounds = 40;

    /// <summary>Warm-up ends as soon as the points' effective number is above this share of their count.</summary>
    private const double GoodEfficiency = 0.6;

    /// <summary>A skewed posterior may never give that, so after the first few rounds this share will do.</summary>
    private const double FairEfficiency = 0.35;

    private const int RoundsBeforeFairWillDo = 3;

    /// <summary>Below this share the weights rest on too few points to give a covariance, and are tempered.</summary>
    private const double PoorEfficiency = 0.15;

    /// <summary>Tempering gives up at this power, since none helps where most points lie outside the support.</summary>
    private const double SmallestPower = 1e-9;

    /// <summary>A floor on log weights beside the peak, where they are negligible but do not yet underflow.</summary>
    private const double LowestLogWeight = -100;

    /// <summary>One round leaves at least this share of a variance, so that the proposal cannot collapse.</summary>
    private const double SmallestVarianceRatio = 1e-4;

    private readonly ISpikeAndSlabTarget target;
    private readonly RandomStream random;
    private readonly bool isSlab;

    /// <summary>The first coordinate that varies. The spike holds coordinate 0 at zero.</summary>
    private readonly int firstFree;

    private readonly int dimension;
    private readonly double[] centre;

    /// <summary>L, which is lower triangular.</summary>
    private readonly Dense factor;

    /// <summary>One coordinate's z at each point. Warm-up borrows it between draws.</summary>
    private readonly double[] variates;

    /// <summary>The proposal's density at each point. Warm-up borrows it between draws, for the weights.</summary>
    private readonly double[] densities;

    /// <param name="capacity">The most points that one <see cref="Draw"/> will be asked for.</param>
    public Proposal(ISpikeAndSlabTarget target, bool slab, int capacity, RandomStream random)
    {
        var guess = target.Guess;
        this.target = target;
        this.random = random;
        isSlab = slab;
        firstFree = slab ? 0 : 1;
        dimension = guess.Length;
        centre = new double[dimension];
        factor = new Dense(dimension, dimension);

        var length = Lanes.Pad(Math.Max(capacity, WarmUpPoints));
        variates = new double[length];
        densities = new double[length];
        LogWeights = new double[length];
        Points = new double[dimension][];
        for (var i = 0; i < dimension; i++)
        {
            Points[i] = new double[length];
            centre[i] = guess[i].Centre;
            factor[i, i] = guess[i].Sd;
        }
    }

    /// <summary>The points of the last <see cref="Draw"/>, an array per coordinate.</summary>
    public double[][] Points { get; }

    /// <summary>Log of target over proposal density at each point; minus infinity outside the support.</summary>
    public double[] LogWeights { get; }

    /// <summary>
    /// Moves the proposal to the posterior by matching importance-weighted moments. Weights are tempered while they
    /// rest on too few points. Returns an estimate of the log of this component's posterior mass.
    /// </summary>
    public double WarmUp()
    {
        var logMass = double.NegativeInfinity;
        for (var round = 0; round < MaxWarmUpRounds; round++)
        {
            Draw(WarmUpPoints);
            var peak = PeakLogWeight();
            if (double.IsNegativeInfinity(peak))
            {
                continue;
            }

            var (totalWeight, efficiency) = Weigh(peak, power: 1);
            logMass = peak + Math.Log(totalWeight / WarmUpPoints);
            var wantedEfficiency = round < RoundsBeforeFairWillDo ? GoodEfficiency : FairEfficiency;
            var isSettled = efficiency > wantedEfficiency;

            for (var power = 0.5; efficiency < PoorEfficiency && power > SmallestPower; power /= 2)
            {
                (totalWeight, efficiency) = Weigh(peak, power);
            }

            MatchMoments(totalWeight);
            if (isSettled)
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
        count = Lanes.Pad(count);
        Lanes.Of(densities, count).Fill(Vector<double>.One);
        for (var i = firstFree; i < dimension; i++)
        {
            Lanes.Of(Points[i], count).Fill(Lanes.All(centre[i]));
        }

        // Adds L z to the centre, one column of L at a time.
        var logVolume = 0.0;
        for (var j = firstFree; j < dimension; j++)
        {
            DrawVariates(count);
            logVolume += Math.Log(Scale * factor[j, j]);
            for (var i = j; i < dimension; i++)
            {
                Lanes.AddScaled(Points[i].AsSpan(0, count), variates.AsSpan(0, count), factor[i, j]);
            }
        }

        SetLogWeights(count, logVolume);
    }

    /// <summary>Draws one z for each point, and multiplies the point's density by that of z / Scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawVariates(int count)
    {
        random.FillUniform(variates.AsSpan(0, count));
        var z = Lanes.Of(variates, count);
        var density = Lanes.Of(densities, count);
        for (var k = 0; k < z.Length; k++)
        {
            var uniform = z[k];
            var complement = Vector<double>.One - uniform;
            var logistic = Lanes.Log(uniform / complement);
            var stretch = logistic * logistic * Stretch;
            var stretchDerivative = Vector<double>.One + stretch * 3;
            density[k] *= uniform * complement / stretchDerivative;
            z[k] = logistic * (Vector<double>.One + stretch) * Scale;
        }
    }

    /// <param name="logVolume">The log determinant of Scale · L, which the densities leave out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetLogWeights(int count, double logVolume)
    {
        target.LogDensity(Points, count, LogWeights);

        // The target leaves out the first coordinate's prior: a normal density in the slab, and a mass in the spike.
        var priorAtZero = isSlab ? target.SlabShare / (target.SlabSd * Math.Sqrt(Math.Tau)) : 1 - target.SlabShare;
        var halfPrecision = isSlab ? 0.5 / (target.SlabSd * target.SlabSd) : 0;
        var logConstant = Lanes.All(Math.Log(priorAtZero) + logVolume);

        var first = Lanes.Of(Points[0], count);
        var density = Lanes.Of(densities, count);
        var logWeight = Lanes.Of(LogWeights, count);
        for (var k = 0; k < logWeight.Length; k++)
        {
            var value = logWeight[k] + logConstant - first[k] * first[k] * halfPrecision - Lanes.Log(density[k]);
            logWeight[k] = Vector.ConditionalSelect(Vector.IsFinite(value), value, Lanes.All(double.NegativeInfinity));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PeakLogWeight()
    {
        var peak = double.NegativeInfinity;
        foreach (var logWeight in LogWeights.AsSpan(0, WarmUpPoints))
        {
            if (logWeight > peak)
            {
                peak = logWeight;
            }
        }

        return peak;
    }

    /// <summary>
    /// Leaves the weights, over their peak and raised to the power, in <see cref="densities"/>. The efficiency is their
    /// effective number over their count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Total, double Efficiency) Weigh(double peak, double power)
    {
        var logWeights = Lanes.Of(LogWeights, WarmUpPoints);
        var weights = Lanes.Of(densities, WarmUpPoints);
        for (var k = 0; k < weights.Length; k++)
        {
            var tempered = (logWeights[k] - Lanes.All(peak)) * power;
            weights[k] = Lanes.Exp(Vector.Max(tempered, Lanes.All(LowestLogWeight)));
        }

        var total = 0.0;
        var sumOfSquares = 0.0;
        foreach (var weight in densities.AsSpan(0, WarmUpPoints))
        {
            total += weight;
            sumOfSquares += weight * weight;
        }

        var effectiveNumber = total * total / sumOfSquares;
        return (total, effectiveNumber / WarmUpPoints);
    }

    /// <summary>
    /// Sets the centre to the weighted mean, and L to the Cholesky factor of the weighted covariance, row by row.
    /// It leaves the points centred.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MatchMoments(double totalWeight)
    {
        var weights = densities.AsSpan(0, WarmUpPoints);
        var weighted = variates.AsSpan(0, WarmUpPoints);
        for (var i = firstFree; i < dimension; i++)
        {
            var values = Points[i].AsSpan(0, WarmUpPoints);
            centre[i] = Lanes.Dot(values, weights) / totalWeight;
            for (var k = 0; k < values.Length; k++)
            {
                values[k] -= centre[i];
                weighted[k] = values[k] * weights[k];
            }

            for (var j = firstFree; j <= i; j++)
            {
                var covariance = Lanes.Dot(weighted, Points[j].AsSpan(0, WarmUpPoints)) / totalWeight;
                SetFactorEntry(i, j, covariance);
            }
        }
    }

    /// <summary>One step of the Cholesky factorisation, which needs the entries before this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFactorEntry(int row, int column, double covariance)
    {
        var unexplained = covariance;
        for (var k = firstFree; k < column; k++)
        {
            unexplained -= factor[row, k] * factor[column, k];
        }

        var diagonal = factor[column, column];
        if (column < row)
        {
            factor[row, column] = unexplained / diagonal;
        }
        else
        {
            var floor = SmallestVarianceRatio * diagonal * diagonal;
            factor[row, column] = Math.Sqrt(Math.Max(unexplained, floor));
        }
    }
}

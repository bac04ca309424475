using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>Returns the log density, or anything that is not finite outside the support, and fills in its gradient.</summary>
internal delegate double LogDensityWithGradient(double[] position, double[] gradient);

/// <summary>
/// Multinomial NUTS (Hoffman and Gelman 2014; Betancourt 2017), with a step size and a diagonal metric that adapt during the first
/// <paramref name="warmUp"/> transitions. The density may change between transitions, as it does inside a Gibbs sampler.
/// </summary>
/// <param name="scales">A guess of each coordinate's posterior standard deviation.</param>
internal sealed class NoUTurnSampler(LogDensityWithGradient density, double[] scales, int warmUp, RandomStream random)
{
    private const int MaxDepth = 8;
    private const double TargetAcceptance = 0.87, DivergentError = 1000;

    private readonly List<double[]> window = [];
    private double stepSize = 0.3, anchor = Math.Log(0.5), logStepAverage, shortfall, startEnergy, acceptanceSum;
    private int transitions, sinceRestart, leapfrogs;

    /// <summary>The last transition met a curvature that its step could not follow.</summary>
    public bool Diverged { get; private set; }

    /// <summary>Replaces the position by the next one.</summary>
    public void Step(double[] position)
    {
        var start = new Point([.. position], new double[position.Length], new double[position.Length]);
        random.FillNormal(start.Momentum);
        (startEnergy, acceptanceSum, leapfrogs, Diverged) = (Lanes.Dot(start.Momentum, start.Momentum) / 2 - density(start.Position, start.Gradient), 0, 0, false);

        var (tree, chosen) = (new Tree(start, start, start, start.Momentum, 0), start);
        for (var depth = 0; depth < MaxDepth; depth++)
        {
            var direction = random.Uniform() < 0.5 ? -1 : 1;
            if (Grow(direction > 0 ? tree.Last : tree.First, direction, depth) is not { } branch)
            {
                break;
            }

            chosen = Math.Log(random.Uniform()) < branch.LogWeight - tree.LogWeight ? branch.Chosen : chosen;
            if ((direction > 0 ? Join(tree, branch) : Join(branch, tree)) is not { } joined)
            {
                break;
            }

            tree = joined;
        }

        chosen.Position.CopyTo(position, 0);
        if (++transitions <= warmUp)
        {
            Adapt(chosen.Position);
        }
    }

    private static double[] Sum(double[] x, double[] y)
    {
        double[] sum = [.. x];
        Lanes.AddScaled(sum, y, 1);
        return sum;
    }

    private static bool GoesOn(Point first, Point last, double[] momentumSum) => Lanes.Dot(first.Momentum, momentumSum) > 0 && Lanes.Dot(last.Momentum, momentumSum) > 0;

    /// <summary>Null if it diverges or turns back on itself.</summary>
    private Tree? Grow(Point from, int direction, int depth)
    {
        if (depth == 0)
        {
            return Leapfrog(from, direction * stepSize);
        }

        return Grow(from, direction, depth - 1) is { } near && Grow(direction > 0 ? near.Last : near.First, direction, depth - 1) is { } far
            ? direction > 0 ? Join(near, far) : Join(far, near)
            : null;
    }

    /// <summary>Checks for a U-turn over the whole, and across the join from either side.</summary>
    private Tree? Join(Tree earlier, Tree later)
    {
        var sum = Sum(earlier.MomentumSum, later.MomentumSum);
        var logWeight = Math.Max(earlier.LogWeight, later.LogWeight) + Math.Log(1 + Math.Exp(-Math.Abs(earlier.LogWeight - later.LogWeight)));
        return GoesOn(earlier.First, later.Last, sum)
            && GoesOn(earlier.First, later.First, Sum(earlier.MomentumSum, later.First.Momentum))
            && GoesOn(earlier.Last, later.Last, Sum(later.MomentumSum, earlier.Last.Momentum))
            ? new Tree(earlier.First, later.Last, Math.Log(random.Uniform()) < later.LogWeight - logWeight ? later.Chosen : earlier.Chosen, sum, logWeight)
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tree? Leapfrog(Point from, double step)
    {
        var to = new Point([.. from.Position], [.. from.Momentum], new double[scales.Length]);
        for (var i = 0; i < scales.Length; i++)
        {
            to.Position[i] += step * scales[i] * (to.Momentum[i] += step / 2 * scales[i] * from.Gradient[i]);
        }

        var logDensity = density(to.Position, to.Gradient);
        for (var i = 0; i < scales.Length; i++)
        {
            to.Momentum[i] += step / 2 * scales[i] * to.Gradient[i];
        }

        var logWeight = startEnergy + logDensity - Lanes.Dot(to.Momentum, to.Momentum) / 2;
        leapfrogs++;
        Diverged |= !(double.IsFinite(logWeight) && logWeight > -DivergentError);
        acceptanceSum += Diverged ? 0 : Math.Min(1, Math.Exp(logWeight));
        return Diverged ? null : new Tree(to, to, to, to.Momentum, logWeight);
    }

    /// <summary>Dual averaging of the step size, restarted after each of three windows that re-estimate the scales.</summary>
    private void Adapt(double[] position)
    {
        sinceRestart++;
        shortfall += (TargetAcceptance - acceptanceSum / leapfrogs - shortfall) / (sinceRestart + 10);
        var logStep = anchor - shortfall * Math.Sqrt(sinceRestart) / 0.05;
        logStepAverage += (logStep - logStepAverage) * Math.Pow(sinceRestart, -0.75);
        stepSize = Math.Exp(transitions == warmUp ? logStepAverage : logStep);

        window.AddRange(transitions > warmUp / 10 ? [position] : []);
        if (window.Count > 5 && (transitions == warmUp / 5 || transitions == 2 * warmUp / 5 || transitions == 4 * warmUp / 5))
        {
            for (var i = 0; i < scales.Length; i++)
            {
                scales[i] = Math.Sqrt((window.Count * window.Select(draw => draw[i]).Variance() + 5 * scales[i] * scales[i]) / (window.Count + 5));
            }

            window.Clear();
            (anchor, shortfall, sinceRestart) = (logStepAverage + Math.Log(2), 0, 0);
        }
    }

    /// <param name="Momentum">In units of the scales, so that it is standard normal.</param>
    private sealed record Point(double[] Position, double[] Momentum, double[] Gradient);

    private sealed record Tree(Point First, Point Last, Point Chosen, double[] MomentumSum, double LogWeight);
}

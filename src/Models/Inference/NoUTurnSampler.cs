using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Returns the log density, or anything that is not finite outside the support, and fills in its gradient.
/// </summary>
internal delegate double LogDensityWithGradient(double[] position, double[] gradient);

/// <summary>
/// Multinomial NUTS (Hoffman and Gelman 2014; Betancourt 2017), with a step size and a diagonal metric that adapt
/// during the first <paramref name="warmUp"/> transitions. The density may change between transitions, as it does
/// inside a Gibbs sampler.
/// </summary>
/// <param name="scales">A guess of each coordinate's posterior standard deviation. Warm-up overwrites it.</param>
internal sealed class NoUTurnSampler(LogDensityWithGradient density, double[] scales, int warmUp, RandomStream random)
{
    /// <summary>How often a trajectory may double, which caps a transition at 255 gradients.</summary>
    private const int MaxDepth = 8;

    /// <summary>A trajectory whose energy has grown by this much has diverged: Hoffman and Gelman's Δmax.</summary>
    private const double DivergentError = 1000;

    /// <summary>A cautious step, in units of the scales, until there is an acceptance rate to tune it by.</summary>
    private const double FirstStepSize = 0.3;

    /// <summary>How many draws the old scales count as. A window must hold more before it may revise them.</summary>
    private const int OldScaleDraws = 5;

    private readonly DualAveraging stepTuner = new();

    /// <summary>The warm-up positions since the scales were last estimated.</summary>
    private readonly List<double[]> window = [];

    private double stepSize = FirstStepSize;
    private int transitions;

    // Of the transition under way.
    private double startEnergy;
    private double acceptanceSum;
    private int leapfrogs;

    private enum Direction
    {
        Backward,
        Forward,
    }

    /// <summary>The last transition met a curvature that its step could not follow.</summary>
    public bool Diverged { get; private set; }

    /// <summary>Replaces the position by the next one.</summary>
    public void Step(double[] position)
    {
        var start = Begin(position);
        var chosen = Explore(start);
        chosen.Position.CopyTo(position, 0);

        transitions++;
        if (transitions <= warmUp)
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

    /// <summary>Both ends of a stretch still move the way that the stretch as a whole does.</summary>
    private static bool GoesOn(Point first, Point last, double[] momentumSum) =>
        Lanes.Dot(first.Momentum, momentumSum) > 0 && Lanes.Dot(last.Momentum, momentumSum) > 0;

    private static double KineticEnergy(Point point) => Lanes.Dot(point.Momentum, point.Momentum) / 2;

    /// <summary>log(exp(x) + exp(y)), without overflow.</summary>
    private static double LogSumExp(double x, double y) => Math.Max(x, y) + Math.Log(1 + Math.Exp(-Math.Abs(x - y)));

    /// <summary>Starts a transition from the position, with a fresh momentum.</summary>
    private Point Begin(double[] position)
    {
        var start = new Point(
            Position: [.. position],
            Momentum: new double[position.Length],
            Gradient: new double[position.Length]
        );
        random.FillNormal(start.Momentum);

        startEnergy = KineticEnergy(start) - density(start.Position, start.Gradient);
        acceptanceSum = 0;
        leapfrogs = 0;
        Diverged = false;
        return start;
    }

    /// <summary>Doubles the trajectory until it turns back or diverges, and returns the point drawn from it.</summary>
    private Point Explore(Point start)
    {
        var tree = Tree.Leaf(start, logWeight: 0);
        var chosen = start;
        for (var depth = 0; depth < MaxDepth; depth++)
        {
            var direction = random.Uniform() < 0.5 ? Direction.Backward : Direction.Forward;
            var branch = Grow(tree.End(direction), direction, depth);
            if (branch is null)
            {
                break;
            }

            // The new half is weighed against the old, not the whole, which favours points far from the start.
            if (Math.Log(random.Uniform()) < branch.LogWeight - tree.LogWeight)
            {
                chosen = branch.Chosen;
            }

            var doubled = Extend(tree, branch, direction);
            if (doubled is null)
            {
                break;
            }

            tree = doubled;
        }

        return chosen;
    }

    /// <summary>The next 2^depth points. Null if they diverge or turn back on themselves.</summary>
    private Tree? Grow(Point from, Direction direction, int depth)
    {
        if (depth == 0)
        {
            return Leapfrog(from, direction == Direction.Forward ? stepSize : -stepSize);
        }

        var near = Grow(from, direction, depth - 1);
        if (near is null)
        {
            return null;
        }

        var far = Grow(near.End(direction), direction, depth - 1);
        return far is null ? null : Extend(near, far, direction);
    }

    private Tree? Extend(Tree tree, Tree branch, Direction direction) =>
        direction == Direction.Forward ? Join(tree, branch) : Join(branch, tree);

    /// <summary>Null if there is a U-turn over the whole, or across the join from either side.</summary>
    private Tree? Join(Tree earlier, Tree later)
    {
        var momentumSum = Sum(earlier.MomentumSum, later.MomentumSum);
        var goesOn =
            GoesOn(earlier.First, later.Last, momentumSum)
            && GoesOn(earlier.First, later.First, Sum(earlier.MomentumSum, later.First.Momentum))
            && GoesOn(earlier.Last, later.Last, Sum(later.MomentumSum, earlier.Last.Momentum));
        if (!goesOn)
        {
            return null;
        }

        var logWeight = LogSumExp(earlier.LogWeight, later.LogWeight);
        var takesLater = Math.Log(random.Uniform()) < later.LogWeight - logWeight;
        var chosen = takesLater ? later.Chosen : earlier.Chosen;
        return new Tree(earlier.First, later.Last, chosen, momentumSum, logWeight);
    }

    /// <summary>Half a step in momentum, a whole one in position, and the other half. Null if it diverges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tree? Leapfrog(Point from, double step)
    {
        var to = new Point([.. from.Position], [.. from.Momentum], Gradient: new double[scales.Length]);
        for (var i = 0; i < scales.Length; i++)
        {
            to.Momentum[i] += step / 2 * scales[i] * from.Gradient[i];
            to.Position[i] += step * scales[i] * to.Momentum[i];
        }

        var logDensity = density(to.Position, to.Gradient);
        for (var i = 0; i < scales.Length; i++)
        {
            to.Momentum[i] += step / 2 * scales[i] * to.Gradient[i];
        }

        leapfrogs++;
        var logWeight = startEnergy + logDensity - KineticEnergy(to);
        if (!double.IsFinite(logWeight) || logWeight <= -DivergentError)
        {
            Diverged = true;
            return null;
        }

        acceptanceSum += Math.Min(1, Math.Exp(logWeight));
        return Tree.Leaf(to, logWeight);
    }

    /// <summary>
    /// Tunes the step size, and restarts that after each of three windows that re-estimate the scales.
    /// </summary>
    private void Adapt(double[] position)
    {
        stepTuner.Update(acceptanceSum / leapfrogs);
        stepSize = transitions == warmUp ? stepTuner.AverageStep : stepTuner.LatestStep;

        // In the first tenth of warm-up the chain is still on its way to the posterior.
        if (transitions > warmUp / 10)
        {
            window.Add(position);
        }

        // Each window is twice as long as the one before, and the last fifth is left for the step size alone.
        var endsWindow = transitions == warmUp / 5 || transitions == 2 * warmUp / 5 || transitions == 4 * warmUp / 5;
        if (endsWindow && window.Count > OldScaleDraws)
        {
            EstimateScales();
            window.Clear();
            stepTuner.Restart();
        }
    }

    /// <summary>Pools each coordinate's variance in the window with its old scale.</summary>
    private void EstimateScales()
    {
        for (var i = 0; i < scales.Length; i++)
        {
            var variance = window.Select(draw => draw[i]).Variance();
            var sumOfSquares = window.Count * variance + OldScaleDraws * scales[i] * scales[i];
            scales[i] = Math.Sqrt(sumOfSquares / (window.Count + OldScaleDraws));
        }
    }

    /// <param name="Momentum">In units of the scales, so that it is standard normal.</param>
    private sealed record Point(double[] Position, double[] Momentum, double[] Gradient);

    /// <summary>A stretch of trajectory.</summary>
    /// <param name="Chosen">One of its points, drawn in proportion to their weights.</param>
    /// <param name="LogWeight">The log of the sum of those weights, where the start's is 1.</param>
    private sealed record Tree(Point First, Point Last, Point Chosen, double[] MomentumSum, double LogWeight)
    {
        public static Tree Leaf(Point point, double logWeight) =>
            new(First: point, Last: point, Chosen: point, MomentumSum: point.Momentum, LogWeight: logWeight);

        public Point End(Direction direction) => direction == Direction.Forward ? Last : First;
    }
}

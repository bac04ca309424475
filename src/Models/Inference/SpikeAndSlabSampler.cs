using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Independence Metropolis–Hastings over both components of a spike-and-slab posterior. Each step proposes a whole new state
/// from either one, so the chain moves freely between them. Proposals don't depend on the state, which lets them be weighed
/// in SIMD blocks. Each chain fits its own proposals in warm-up and then freezes them.
/// </summary>
internal static class SpikeAndSlabSampler
{
    private const int StepsPerDraw = 2, DrawsPerBlock = 129, StepsPerBlock = StepsPerDraw * DrawsPerBlock, BurnIn = 32;

    /// <summary>Each component is proposed at least this often, in case warm-up underrated it.</summary>
    private const double SmallestShare = 0.02;

    /// <summary>Returns an array per coordinate. A longer chain from the same stream starts with the shorter one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Sample(ISpikeAndSlabTarget target, RandomStream random, int draws)
    {
        var spike = new Proposal(target, slab: false, StepsPerBlock, random);
        var slab = new Proposal(target, slab: true, StepsPerBlock, random);
        var slabShare = WarmUp(target, spike, slab);
        Proposal[] components = [spike, slab];
        ReadOnlySpan<double> logShares = [Math.Log(1 - slabShare), Math.Log(slabShare)];

        var result = new double[spike.Points.Length][];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = new double[draws];
        }

        var choices = new double[StepsPerBlock];
        var thresholds = new double[Lanes.Pad(StepsPerBlock)];
        Span<double> state = stackalloc double[result.Length];
        Span<int> used = stackalloc int[2];
        var logWeight = double.NegativeInfinity;
        for (var draw = -BurnIn; draw < draws;)
        {
            random.FillUniform(choices);
            var slabSteps = 0;
            foreach (var choice in choices)
            {
                slabSteps += choice < slabShare ? 1 : 0;
            }

            spike.Draw(StepsPerBlock - slabSteps);
            slab.Draw(slabSteps);
            random.FillUniform(thresholds);
            foreach (ref var threshold in Lanes.Of(thresholds, thresholds.Length))
            {
                threshold = Lanes.Log(threshold);
            }

            used.Clear();
            for (var step = 0; step < StepsPerBlock && draw < draws; draw++)
            {
                for (var end = step + StepsPerDraw; step < end; step++)
                {
                    var component = choices[step] < slabShare ? 1 : 0;
                    var (proposal, index) = (components[component], used[component]++);
                    var proposed = proposal.LogWeights[index] - logShares[component];
                    if (thresholds[step] < proposed - logWeight)
                    {
                        logWeight = proposed;
                        for (var i = 0; i < state.Length; i++)
                        {
                            state[i] = proposal.Points[i][index];
                        }
                    }
                }

                for (var i = 0; draw >= 0 && i < state.Length; i++)
                {
                    result[i][draw] = state[i];
                }
            }
        }

        return result;
    }

    /// <summary>Returns how often to propose from the slab: its estimated posterior probability.</summary>
    private static double WarmUp(ISpikeAndSlabTarget target, Proposal spike, Proposal slab)
    {
        var spikeMass = spike.WarmUp();
        if (target.SlabShare == 0)
        {
            return 0;
        }

        var share = 1 / (1 + Math.Exp(spikeMass - slab.WarmUp()));
        return double.IsNaN(share) ? 0.5 : Math.Clamp(share, SmallestShare, 1 - SmallestShare);
    }
}

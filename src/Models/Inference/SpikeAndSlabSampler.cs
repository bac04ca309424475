using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Independence Metropolis–Hastings over both components of a spike-and-slab posterior. Each step proposes a whole new
/// state from either one, so the chain moves freely between them. Proposals don't depend on the state, which lets them
/// be weighed in SIMD blocks. Each chain fits its own proposals in warm-up and then freezes them.
/// </summary>
internal sealed class SpikeAndSlabSampler
{
    /// <summary>A draw repeats the one before it only if both of its steps are rejected.</summary>
    private const int StepsPerDraw = 2;

    /// <summary>Draws thrown away at the start. Few are needed, since one accepted step forgets the past.</summary>
    private const int BurnIn = 32;

    /// <summary>The burn-in and the default 1,000 draws fill exactly eight blocks.</summary>
    private const int DrawsPerBlock = 129;

    private const int StepsPerBlock = StepsPerDraw * DrawsPerBlock;

    /// <summary>Each component is proposed at least this often, in case warm-up underrated it.</summary>
    private const double SmallestShare = 0.02;

    // Indices into the arrays that have an element per component.
    private const int Spike = 0;
    private const int Slab = 1;

    private readonly RandomStream random;
    private readonly Proposal[] proposals;

    /// <summary>How often to propose from the slab.</summary>
    private readonly double slabShare;

    /// <summary>The log of how often each component is proposed.</summary>
    private readonly double[] logShares;

    /// <summary>How many of each component's points this block has used.</summary>
    private readonly int[] used = new int[2];

    /// <summary>For each step of the block, a uniform that chooses its component.</summary>
    private readonly double[] choices = new double[StepsPerBlock];

    /// <summary>For each step of the block, the log of a uniform that its log acceptance ratio must exceed.</summary>
    private readonly double[] thresholds = new double[Lanes.Pad(StepsPerBlock)];

    private readonly double[] state;

    /// <summary>It starts at minus infinity, so that the first proposal inside the support is accepted.</summary>
    private double stateLogWeight = double.NegativeInfinity;

    private SpikeAndSlabSampler(ISpikeAndSlabTarget target, RandomStream random)
    {
        var spike = new Proposal(target, slab: false, StepsPerBlock, random);
        var slab = new Proposal(target, slab: true, StepsPerBlock, random);
        this.random = random;
        proposals = [spike, slab];
        slabShare = WarmUp(target, spike, slab);
        logShares = [Math.Log(1 - slabShare), Math.Log(slabShare)];
        state = new double[spike.Points.Length];
    }

    /// <summary>
    /// Returns an array per coordinate. A longer chain from the same stream starts with the shorter one.
    /// </summary>
    public static double[][] Sample(ISpikeAndSlabTarget target, RandomStream random, int draws) =>
        new SpikeAndSlabSampler(target, random).Run(draws);

    /// <summary>Returns how often to propose from the slab: its estimated posterior probability.</summary>
    private static double WarmUp(ISpikeAndSlabTarget target, Proposal spike, Proposal slab)
    {
        var logSpikeMass = spike.WarmUp();
        if (target.SlabShare == 0)
        {
            return 0;
        }

        var logSlabMass = slab.WarmUp();
        var share = 1 / (1 + Math.Exp(logSpikeMass - logSlabMass));
        return double.IsNaN(share) ? 0.5 : Math.Clamp(share, SmallestShare, 1 - SmallestShare);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Run(int draws)
    {
        var result = new double[state.Length][];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = new double[draws];
        }

        var step = StepsPerBlock;
        for (var draw = -BurnIn; draw < draws; draw++)
        {
            if (step == StepsPerBlock)
            {
                PrepareBlock();
                step = 0;
            }

            for (var end = step + StepsPerDraw; step < end; step++)
            {
                TakeStep(step);
            }

            if (draw >= 0)
            {
                for (var i = 0; i < state.Length; i++)
                {
                    result[i][draw] = state[i];
                }
            }
        }

        return result;
    }

    /// <summary>Draws everything random that the next block of steps needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PrepareBlock()
    {
        random.FillUniform(choices);
        var slabSteps = 0;
        foreach (var choice in choices)
        {
            slabSteps += choice < slabShare ? 1 : 0;
        }

        proposals[Spike].Draw(StepsPerBlock - slabSteps);
        proposals[Slab].Draw(slabSteps);
        Array.Clear(used);

        random.FillUniform(thresholds);
        foreach (ref var threshold in Lanes.Of(thresholds, thresholds.Length))
        {
            threshold = Lanes.Log(threshold);
        }
    }

    /// <summary>Proposes the next unused point of this step's component, and accepts or rejects it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeStep(int step)
    {
        var component = choices[step] < slabShare ? Slab : Spike;
        var proposal = proposals[component];
        var index = used[component];
        used[component]++;

        var logWeight = proposal.LogWeights[index] - logShares[component];
        if (thresholds[step] < logWeight - stateLogWeight)
        {
            stateLogWeight = logWeight;
            for (var i = 0; i < state.Length; i++)
            {
                state[i] = proposal.Points[i][index];
            }
        }
    }
}

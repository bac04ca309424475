using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// Rare events that move every zone at once, such as a lockdown. Each lasts one month, fades, or stays. They keep such
/// months from passing for noise, drift or season, and where it is too soon to tell which kind an event is, the
/// forecast hedges.
/// </summary>
/// <remarks>
/// In the prior, each of a fixed number of slots holds an event with probability <see cref="SlotShare"/>, and every
/// kind and month is equally likely. A slot is drawn given the others, with all sizes integrated out.
/// </remarks>
internal sealed class Disruptions
{
    /// <summary>The most events that there can be.</summary>
    public const int Slots = 10;

    /// <summary>The prior rate of events: one in about fourteen years.</summary>
    public const double PerMonth = 0.006;

    /// <summary>An event's size is normal with mean zero, and typically half of the usual level.</summary>
    public const double SizeSd = 0.5;

    /// <summary>How much of each kind of event is left a month later.</summary>
    public static readonly double[] Persistence = [0, 0.7, 1];

    /// <summary>However long the series, a slot is at least as likely to be empty as not.</summary>
    private const double MaxSlotShare = 0.5;

    /// <summary>The Metropolis steps of <see cref="Rearrange"/> in each sweep.</summary>
    private const int Rearrangements = 200;

    private readonly int months;
    private readonly RandomStream random;
    private readonly CandidateEvents candidates;

    /// <summary>What an empty slot holds: one past the last candidate.</summary>
    private readonly int empty;

    /// <summary>The candidate in each slot.</summary>
    private readonly int[] events = new int[Slots];
    private readonly double[] sizes = new double[Slots];

    /// <summary>Of the events' summed effect.</summary>
    private readonly double[] spectrum;

    /// <summary>Of each candidate for the slot that is being drawn, and last of leaving it empty.</summary>
    private readonly double[] weights;

    /// <param name="basis">The likelihood's <see cref="SpectralLikelihood.Basis"/>.</param>
    public Disruptions(Dense basis, RandomStream random)
    {
        this.random = random;
        months = basis.Rows;
        candidates = new CandidateEvents(basis, Persistence, SizeSd);
        empty = candidates.Count;
        spectrum = new double[months];
        weights = new double[candidates.Count + 1];
        Array.Fill(events, empty);
    }

    /// <summary>The prior probability that a slot holds an event.</summary>
    public static double SlotShare(int months) => Math.Min(MaxSlotShare, PerMonth * months / Slots);

    /// <summary>The events' effect in each month, which may run on past the data.</summary>
    public void Effect(Span<double> effect)
    {
        effect.Clear();
        for (var slot = 0; slot < Slots; slot++)
        {
            if (events[slot] == empty)
            {
                continue;
            }

            var (kind, start) = candidates.KindAndMonth(events[slot]);
            var size = sizes[slot];
            for (var month = start; month < effect.Length; month++)
            {
                effect[month] += size;
                size *= Persistence[kind];
            }
        }
    }

    /// <summary>Draws the events again, and takes their change out of the likelihood's whitened residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(SpectralLikelihood likelihood)
    {
        var direction = DirectionOfAllZones(likelihood);
        likelihood.AddToResidual(spectrum, direction, sign: 1);
        candidates.Measure(likelihood, direction);

        DrawSlots();
        Rearrange();
        DrawSizes();
        likelihood.AddToResidual(spectrum, direction, sign: -1);
    }

    /// <summary>How far each of the likelihood's components moves when every zone moves by 1.</summary>
    private static double[] DirectionOfAllZones(SpectralLikelihood likelihood)
    {
        var zones = likelihood.Drifts.Length;
        var ones = new double[zones];
        Array.Fill(ones, 1);

        var direction = new double[zones];
        likelihood.Whitener.Apply(ones, direction);
        return direction;
    }

    /// <summary>A Gibbs step for each slot in turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSlots()
    {
        var isPreviousEmpty = false;
        for (var slot = 0; slot < Slots; slot++)
        {
            // Empty slots in a row all have the same others, and so the same weights.
            var hasSameWeights = isPreviousEmpty && events[slot] == empty;
            events[slot] = empty;
            if (!hasSameWeights)
            {
                Weigh();
            }

            events[slot] = random.Choose(weights);
            isPreviousEmpty = events[slot] == empty;
        }
    }

    /// <summary>The posterior odds of each candidate against an empty slot, given the other slots' events.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh()
    {
        var held = Array.FindAll(events, candidate => candidate != empty);
        candidates.LogBayesFactors(held, weights);

        var share = SlotShare(months);
        var logPriorOdds = Math.Log(share / (1 - share) / candidates.Count);
        var peak = 0.0;
        for (var candidate = 0; candidate < empty; candidate++)
        {
            weights[candidate] += logPriorOdds;
            peak = Math.Max(peak, weights[candidate]);
        }

        // The weights are logarithms until here, and taking off the largest keeps them from overflowing.
        weights[empty] = 0;
        foreach (ref var weight in weights.AsSpan())
        {
            weight = Math.Exp(weight - peak);
        }
    }

    /// <summary>
    /// Two bad months can be two short events or a step down and a step up, and no change of one event leads from one
    /// to the other. So two or three at a time are moved and changed in kind, by Metropolis steps. The proposal is
    /// symmetric and the number of events stays, so only the likelihood enters the ratio.
    /// </summary>
    private void Rearrange()
    {
        var slots = FilledSlots();
        if (slots.Length < 2)
        {
            return;
        }

        var held = Array.ConvertAll(slots, slot => events[slot]);
        var current = candidates.LogMarginal(held);
        for (var attempt = 0; attempt < Rearrangements; attempt++)
        {
            var proposal = Propose(held, changes: 2 + attempt % 2);
            var proposed = candidates.LogMarginal(proposal);
            if (Math.Log(random.Uniform()) < proposed - current)
            {
                held = proposal;
                current = proposed;
            }
        }

        for (var i = 0; i < slots.Length; i++)
        {
            events[slots[i]] = held[i];
        }
    }

    /// <summary>Each change gives an event any kind, and moves it by up to a month, wrapping at the ends.</summary>
    private int[] Propose(int[] held, int changes)
    {
        int[] proposal = [.. held];
        for (var change = 0; change < changes; change++)
        {
            var chosen = UniformIndex(proposal.Length);
            var kind = UniformIndex(Persistence.Length);
            var shift = UniformIndex(3) - 1;
            var (_, month) = candidates.KindAndMonth(proposal[chosen]);
            proposal[chosen] = candidates.IndexOf(kind, (month + shift + months) % months);
        }

        return proposal;
    }

    private void DrawSizes()
    {
        var slots = FilledSlots();
        var held = Array.ConvertAll(slots, slot => events[slot]);
        var drawn = candidates.DrawSizes(held, random);

        Array.Clear(spectrum);
        for (var i = 0; i < slots.Length; i++)
        {
            sizes[slots[i]] = drawn[i];
            Lanes.AddScaled(spectrum, candidates.Spectrum(held[i]), drawn[i]);
        }
    }

    private int[] FilledSlots() => [.. Enumerable.Range(0, Slots).Where(slot => events[slot] != empty)];

    private int UniformIndex(int count) => (int)(random.Uniform() * count);
}

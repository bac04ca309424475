using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// Rare events that move every zone at once, such as a lockdown. Each lasts one month, fades, or stays. They keep such months from
/// passing for noise, drift or season, and where it is too soon to tell which kind an event is, the forecast hedges.
/// </summary>
/// <remarks>Each of a fixed number of slots is empty or holds one event, and is drawn given the others with all sizes integrated out.</remarks>
internal sealed class Disruptions
{
    public const int Slots = 10;

    /// <summary>One event in about fourteen years, typically of half the usual level.</summary>
    public const double PerMonth = 0.006, SizeSd = 0.5;

    /// <summary>How much of each kind of event is left a month later.</summary>
    public static readonly double[] Persistence = [0, 0.7, 1];

    private const int Rearrangements = 200;

    private readonly int months, candidates;
    private readonly RandomStream random;
    private readonly Dense shapes, squaredShapes;
    private readonly double[] precisions, scores, selfProducts, spectrum, work, weights;

    /// <summary>An event is its kind times the number of months, plus its month. An empty slot holds the number of candidates.</summary>
    private readonly int[] events = new int[Slots];
    private readonly double[] sizes = new double[Slots];
    private readonly Dictionary<int, double[]> products = [];

    public Disruptions(Dense basis, RandomStream random)
    {
        (months, candidates, this.random) = (basis.Rows, Persistence.Length * basis.Rows, random);
        (shapes, squaredShapes) = (new Dense(candidates, months), new Dense(candidates, months));
        for (var candidate = candidates - 1; candidate >= 0; candidate--)
        {
            var (kind, month) = Math.DivRem(candidate, months);
            for (var k = 0; k < months; k++)
            {
                shapes[candidate, k] = basis[k, month] + (month + 1 < months ? Persistence[kind] * shapes[candidate + 1, k] : 0);
            }
        }

        Lanes.Multiply(squaredShapes.Data, shapes.Data, shapes.Data);
        (precisions, spectrum, work) = (new double[months], new double[months], new double[months]);
        (scores, selfProducts, weights) = (new double[candidates], new double[candidates], new double[candidates + 1]);
        Array.Fill(events, candidates);
    }

    public static double SlotShare(int months) => Math.Min(0.5, PerMonth * months / Slots);

    /// <summary>The events' effect in each month, which may run on past the data.</summary>
    public void Effect(Span<double> effect)
    {
        effect.Clear();
        for (var slot = 0; slot < Slots; slot++)
        {
            var (kind, start) = Math.DivRem(events[slot], months);
            for (var (month, size) = (start, sizes[slot]); events[slot] < candidates && month < effect.Length; (month, size) = (month + 1, size * Persistence[kind]))
            {
                effect[month] += size;
            }
        }
    }

    /// <summary>Draws the events again, and takes their change out of the likelihood's whitened residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(SpectralLikelihood likelihood)
    {
        var (zones, evidence) = (likelihood.Drifts.Length, new double[months]);
        var direction = new double[zones];
        likelihood.Whitener.Apply([.. Enumerable.Repeat(1.0, zones)], direction);
        Array.Clear(precisions);
        for (var m = 0; m < zones; m++)
        {
            Lanes.AddScaled(likelihood.White.Row(m), spectrum, direction[m]);
            Lanes.Multiply(work, likelihood.Weights.Row(m), likelihood.White.Row(m));
            Lanes.AddScaled(evidence, work, direction[m]);
            Lanes.AddScaled(precisions, likelihood.Weights.Row(m), direction[m] * direction[m]);
        }

        shapes.Apply(evidence, scores);
        squaredShapes.Apply(precisions, selfProducts);
        products.Clear();
        var isWeighed = false;
        for (var slot = 0; slot < Slots; slot++)
        {
            // Empty slots in a row all have the same others, and so the same weights.
            (isWeighed, events[slot]) = (isWeighed && events[slot] == candidates, candidates);
            if (!isWeighed)
            {
                Weigh();
            }

            isWeighed = (events[slot] = random.Choose(weights)) == candidates;
        }

        Rearrange();
        DrawSizes();
        for (var m = 0; m < zones; m++)
        {
            Lanes.AddScaled(likelihood.White.Row(m), spectrum, -direction[m]);
        }
    }

    /// <summary>The posterior odds of each candidate against an empty slot, given the events in the other slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh()
    {
        var held = Array.FindAll(events, one => one < candidates);
        var (factor, columns, explained, overlap) = (Precision(held), Array.ConvertAll(held, Products), Array.ConvertAll(held, one => scores[one]), new double[held.Length]);
        factor.Factorise();
        factor.SolveLower(explained);
        var (logOdds, peak) = (Math.Log(SlotShare(months) / (1 - SlotShare(months)) / candidates), weights[candidates] = 0);
        for (var candidate = 0; candidate < candidates; candidate++)
        {
            var (precision, score) = (selfProducts[candidate] + 1 / (SizeSd * SizeSd), scores[candidate]);
            for (var i = 0; i < held.Length; i++)
            {
                var rest = columns[i][candidate];
                for (var j = 0; j < i; j++)
                {
                    rest -= factor[i, j] * overlap[j];
                }

                overlap[i] = rest / factor[i, i];
                (precision, score) = (precision - overlap[i] * overlap[i], score - overlap[i] * explained[i]);
            }

            peak = Math.Max(peak, weights[candidate] = logOdds + (score * score / precision - Math.Log(precision * SizeSd * SizeSd)) / 2);
        }

        foreach (ref var weight in weights.AsSpan())
        {
            weight = Math.Exp(weight - peak);
        }
    }

    /// <summary>
    /// Two bad months can be two short events or a step down and a step up, and no change of one event leads from one to the other.
    /// So two or three at a time are moved and changed in kind, by Metropolis steps.
    /// </summary>
    private void Rearrange()
    {
        int[] slots = [.. Enumerable.Range(0, Slots).Where(slot => events[slot] < candidates)];
        var held = Array.ConvertAll(slots, slot => events[slot]);
        var current = slots.Length > 1 ? LogMarginal(held) : 0;
        for (var attempt = 0; slots.Length > 1 && attempt < Rearrangements; attempt++)
        {
            int[] proposal = [.. held];
            for (var changes = 2 + attempt % 2; changes > 0; changes--)
            {
                ref var one = ref proposal[(int)(random.Uniform() * proposal.Length)];
                one = (int)(random.Uniform() * Persistence.Length) * months + (one + months + (int)(random.Uniform() * 3) - 1) % months;
            }

            if (LogMarginal(proposal) is var proposed && Math.Log(random.Uniform()) < proposed - current)
            {
                (held, current) = (proposal, proposed);
            }
        }

        foreach (var (slot, one) in slots.Zip(held))
        {
            events[slot] = one;
        }
    }

    private double LogMarginal(int[] held)
    {
        var (factor, explained) = (Precision(held), Array.ConvertAll(held, one => scores[one]));
        var logDeterminant = factor.Factorise();
        factor.SolveLower(explained);
        return (Lanes.Dot(explained, explained) - logDeterminant) / 2;
    }

    private void DrawSizes()
    {
        int[] slots = [.. Enumerable.Range(0, Slots).Where(slot => events[slot] < candidates)];
        var drawn = Array.ConvertAll(slots, slot => scores[events[slot]]);
        random.NormalFromPrecision(Precision(Array.ConvertAll(slots, slot => events[slot])), drawn);
        Array.Clear(spectrum);
        foreach (var (slot, size) in slots.Zip(drawn))
        {
            Lanes.AddScaled(spectrum, shapes.Row(events[slot]), sizes[slot] = size);
        }
    }

    /// <summary>Its lower half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense Precision(int[] held)
    {
        var precision = new Dense(held.Length, held.Length);
        for (var i = 0; i < held.Length; i++)
        {
            Lanes.Multiply(work, shapes.Row(held[i]), precisions);
            for (var j = 0; j <= i; j++)
            {
                precision[i, j] = Lanes.Dot(work, shapes.Row(held[j])) + (i == j ? 1 / (SizeSd * SizeSd) : 0);
            }
        }

        return precision;
    }

    /// <summary>An event's weighted inner product with every candidate.</summary>
    private double[] Products(int one)
    {
        if (!products.TryGetValue(one, out var column))
        {
            Lanes.Multiply(work, shapes.Row(one), precisions);
            shapes.Apply(work, products[one] = column = new double[candidates]);
        }

        return column;
    }
}

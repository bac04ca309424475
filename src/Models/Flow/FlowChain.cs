using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>What forecasts need of a fit.</summary>
/// <param name="Origin">The last fitted time.</param>
/// <param name="Blocks">For each block, a few whole draws, packed one after another.</param>
internal sealed record FlowPosterior(FlowChoice Choice, int Origin, float[][] Blocks)
{
    /// <param name="draws">As <see cref="FlowChain.Run"/> gives them.</param>
    public static FlowPosterior Of(FlowJob job, FlowChoice choice, Draws[] draws) => new(choice, job.Origin, Array.ConvertAll(draws[1].Parameters, block => block.Values));
}

/// <summary>One chain of the sampler of Mai et al.</summary>
internal static class FlowChain
{
    /// <summary>The means that they average differ little, so a few draws from each chain are enough to forecast from.</summary>
    public const int KeptWhole = 16;

    /// <summary>Returns every draw of φ, θ, β and Σ, and then a few whole draws of each block.</summary>
    public static Draws[] Run(FlowJob job, FlowChoice choice, int chain, int draws, bool isMarginalised = true)
    {
        var (recorder, packed) = (new DrawsRecorder(""), new List<(string, float[])>());
        foreach (var block in job.Blocks(choice))
        {
            var (state, stationary, whole) = (VarmaState.For(block, job.Lags), new Stationary(job, block, choice.Variant, job.Origin + 1), new List<float>());
            var names = Array.ConvertAll(state.Entries, entry => Name(block[entry.To].Name, block[entry.From].Name, entry.Lag));
            var sweeps = Sweeps(new VarmaData(stationary.Fitted, state), PriorSds(state, choice.Variant), warmUp: draws / 5 + 30, new RandomStream(job.Seed, $"{choice}/{block[0].Name}", chain), isMarginalised);
            foreach (var (draw, _) in sweeps.Take(draws).Index())
            {
                Record(recorder, block, names, state);
                whole.AddRange((draw + 1) * KeptWhole / draws > draw * KeptWhole / draws ? state.Pack() : []);
            }

            packed.Add((block[0].Name, [.. whole]));
        }

        return [recorder.Build(), new Draws("whole", [.. packed])];
    }

    public static string Name(string to, string from, int lag) => $"[{to},{from},{lag}]";

    /// <summary>Moves the state by a sweep for each item, after the warm-up.</summary>
    public static IEnumerable<VarmaState> Sweeps(VarmaData data, double[] priorSds, int warmUp, RandomStream random, bool isMarginalised = true)
    {
        var (gibbs, lags, state) = (new GibbsSteps(data, random), new LagSteps(data, priorSds, warmUp, random), data.State);
        lags.Start();
        for (var sweep = -warmUp; ; sweep++)
        {
            (isMarginalised ? (Action)lags.DrawMarginally : lags.DrawInTurn)();
            gibbs.DrawMean();
            gibbs.DrawStartAndGaps();
            gibbs.DrawNoise();
            if (sweep >= 0)
            {
                yield return state;
            }
        }
    }

    /// <summary>After its profile, auto expects little of yesterday or of a neighbour.</summary>
    private static double[] PriorSds(VarmaState state, FlowVariant variant) =>
        Array.ConvertAll(state.Entries, entry => variant == FlowVariant.Smooth && (entry.Lag > 12 || entry.To != entry.From) ? 0.1 : entry.To != entry.From ? 0.3 : 1);

    private static void Record(DrawsRecorder recorder, Detector[] block, string[] names, VarmaState state)
    {
        for (var i = 0; i < names.Length; i++)
        {
            recorder.Add($"phi{names[i]}", state.Ar[i]);
            recorder.Add($"theta{names[i]}", state.Ma[i]);
        }

        for (var i = 0; i < block.Length; i++)
        {
            recorder.Add($"beta[{block[i].Name}]", state.Mean[i]);
            for (var j = 0; j <= i; j++)
            {
                recorder.Add($"Sigma[{block[i].Name},{block[j].Name}]", Algebra.Lanes.Dot(state.NoiseFactor.Row(i), state.NoiseFactor.Row(j)));
            }
        }
    }
}

using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>One chain of the sampler of Mai et al. The priors are in <see cref="FlowPriors"/>.</summary>
internal static class FlowChain
{
    /// <summary>
    /// The means that forecasts average differ little, so a few whole draws from each chain are enough for them.
    /// </summary>
    public const int KeptWhole = 16;

    // The warm-up grows with the chain, from a length that even a trial's short chain gets.
    private const int LeastWarmUp = 30;
    private const int DrawsPerWarmUpSweep = 5;

    /// <summary>Returns every draw of φ, θ, β and Σ, and then a few whole draws of each block.</summary>
    /// <param name="isMarginalised">False for the paper's simple sampler, which takes φ and θ in turn.</param>
    public static Draws[] Run(FlowJob job, FlowChoice choice, int chain, int draws, bool isMarginalised = true)
    {
        var recorder = new DrawsRecorder("");
        List<(string Name, float[] Values)> wholeDraws = [];
        foreach (var block in job.Blocks(choice))
        {
            var state = VarmaState.For(block, job.Lags);
            var stationary = new Stationary(job, block, choice.Variant, length: job.Origin + 1);
            var data = new VarmaData(stationary.Fitted, state);
            var priorSds = Array.ConvertAll(state.Entries, entry => FlowPriors.LagSd(entry, choice.Variant));
            var warmUp = draws / DrawsPerWarmUpSweep + LeastWarmUp;
            var random = new RandomStream(job.Seed, $"{choice}/{block[0].Name}", chain);

            var subscripts = Array.ConvertAll(state.Entries, entry => Subscript(block, entry));
            List<float> packed = [];
            foreach (var (draw, drawn) in Sweeps(data, priorSds, warmUp, random, isMarginalised).Take(draws).Index())
            {
                Record(recorder, block, subscripts, drawn);
                if (IsKeptWhole(draw, draws))
                {
                    packed.AddRange(drawn.Pack());
                }
            }

            wholeDraws.Add((block[0].Name, [.. packed]));
        }

        return [recorder.Build(), new Draws("whole", [.. wholeDraws])];
    }

    /// <summary>What follows "phi" or "theta" in the name of an entry's draws.</summary>
    public static string Subscript(Detector[] block, LagEntry entry) =>
        $"[{block[entry.To].Name},{block[entry.From].Name},{entry.Lag}]";

    /// <summary>Moves the data's state by a sweep for each item, after the warm-up. It never ends.</summary>
    /// <param name="priorSds">Of each entry, for φ and θ alike.</param>
    public static IEnumerable<VarmaState> Sweeps(
        VarmaData data,
        double[] priorSds,
        int warmUp,
        RandomStream random,
        bool isMarginalised = true
    )
    {
        var gibbs = new GibbsSteps(data, random);
        var lags = new LagSteps(data, priorSds, warmUp, random);
        lags.Start();
        for (var sweep = -warmUp; ; sweep++)
        {
            if (isMarginalised)
            {
                lags.DrawMarginally();
            }
            else
            {
                lags.DrawInTurn();
            }

            gibbs.DrawMean();
            gibbs.DrawStartAndGaps();
            gibbs.DrawNoise();
            if (sweep >= 0)
            {
                yield return data.State;
            }
        }
    }

    /// <summary>Whether the draw ends one of <see cref="KeptWhole"/> equal stretches of the chain.</summary>
    private static bool IsKeptWhole(int draw, int draws) => (draw + 1) * KeptWhole / draws > draw * KeptWhole / draws;

    private static void Record(DrawsRecorder recorder, Detector[] block, string[] subscripts, VarmaState state)
    {
        for (var entry = 0; entry < subscripts.Length; entry++)
        {
            recorder.Add($"phi{subscripts[entry]}", state.Ar[entry]);
            recorder.Add($"theta{subscripts[entry]}", state.Ma[entry]);
        }

        for (var i = 0; i < block.Length; i++)
        {
            recorder.Add($"beta[{block[i].Name}]", state.Mean[i]);
            for (var j = 0; j <= i; j++)
            {
                var covariance = Lanes.Dot(state.NoiseFactor.Row(i), state.NoiseFactor.Row(j));
                recorder.Add($"Sigma[{block[i].Name},{block[j].Name}]", covariance);
            }
        }
    }
}

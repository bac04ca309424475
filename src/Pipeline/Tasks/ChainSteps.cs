using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>A part's summary, with the round whose draws it is of.</summary>
internal sealed record Summarised<T>(int Round, T Summary);

/// <summary>Samples one chain of a part whose model is fitted, and extended, as a whole.</summary>
internal abstract class SampleStep<TJob>(Backend backend) : RunStep<Chain, bool>(backend)
    where TJob : class
{
    protected sealed override async Task<bool> WorkAsync(Chain chain, Manifest manifest)
    {
        if (await Store.ExistsAsync(chain.Draws()))
        {
            return true;
        }

        var job = await JobAsync(chain.Run, chain.Part);

        // Each round's chains are twice as long as the last's.
        var draws = Sample(job, chain.Index, lengthening: 1 << chain.Round);
        await Store.CreateAsync(chain.Draws(), DrawsFile.Write(draws));
        return true;
    }

    protected virtual Task<TJob> JobAsync(RunRef run, int part) => Store.GetAsync<TJob>(run.PartInput(part));

    protected abstract Draws[] Sample(TJob job, int chain, int lengthening);
}

/// <summary>Gathers such a part's chains. Returns false if they need another round.</summary>
internal abstract class SummariseStep<TJob, TSummary>(Backend backend) : RunStep<Round, bool>(backend)
    where TJob : class
{
    protected sealed override async Task<bool> WorkAsync(Round round, Manifest manifest)
    {
        var resultName = round.Run.PartResult(round.Part);
        if (await Store.FindAsync<Summarised<TSummary>>(resultName) is not null)
        {
            return true;
        }

        var job = await JobAsync(round.Run, round.Part);
        var chains = await round.ReadAsync(Store, ChainsOf(job));
        var series = Draws.JoinEach(chains);
        var mixing = MixingOf(job, series);

        var finished = round.IsLast() || mixing.Unconverged().Length == 0;
        if (finished)
        {
            var summary = Summarise(job, series, mixing);
            await Store.PutAsync(resultName, new Summarised<TSummary>(round.Index, summary));
        }

        return finished;
    }

    protected virtual Task<TJob> JobAsync(RunRef run, int part) => Store.GetAsync<TJob>(run.PartInput(part));

    protected abstract int ChainsOf(TJob job);

    protected abstract Mixing MixingOf(TJob job, Draws[] series);

    protected abstract TSummary Summarise(TJob job, Draws[] series, Mixing mixing);
}

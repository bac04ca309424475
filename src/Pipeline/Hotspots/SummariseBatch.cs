using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Gathers a batch's chains into forecasts. Returns false if some site needs another round.</summary>
internal sealed class SummariseBatch(Backend backend) : RunStep<Round, bool>(backend)
{
    protected override async Task<bool> WorkAsync(Round round, Manifest manifest)
    {
        var (interim, final) = (round.Interim(), round.Run.PartResult(round.Part));
        if (await Store.ExistsAsync(final))
        {
            return true;
        }

        if (await Store.ExistsAsync(interim))
        {
            return false;
        }

        var batch = await Store.GetAsync<Batch>(round.Run.PartInput(round.Part));
        var settled = await BatchForecasts.SettledBeforeAsync(Store, round, batch);
        var chains = await Task.WhenAll(Enumerable.Range(0, batch.Chains).Select(chain => round.Chain(chain).Draws())
            .Select(async name => (Name: name, Sites: DrawsFile.Read(name, await Store.RequireAsync(name)).GetEnumerator())));

        SiteDraws NextDraws(string site) => SiteDraws.Join(Array.ConvertAll(chains, chain =>
            chain.Sites.MoveNext() && chain.Sites.Current.Series == site ? SampleChain.FromStored(chain.Sites.Current) : throw Documents.Damaged(chain.Name)));
        var forecaster = new SiteForecaster(batch.Model, batch.Threshold, batch.Seed, batch.Chains, batch.Draws << round.Index);
        SiteForecast[] forecasts = [.. batch.Sites.Select((site, index) => settled[index] ?? forecaster.Forecast(site, NextDraws(site.Id), batch.HeldOut[index], batch.WithCharts))];

        var finished = round.IsLast() || Array.TrueForAll(forecasts, site => site.Convergence.IsReached());
        await Store.PutAsync(finished ? final : interim, new BatchForecasts(forecasts));
        return finished;
    }
}

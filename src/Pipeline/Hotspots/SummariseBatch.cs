using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Gathers a batch's chains into forecasts. Returns false if some site needs another round.</summary>
internal sealed class SummariseBatch(Backend backend) : RunStep<Round, bool>(backend)
{
    protected override async Task<bool> WorkAsync(Round round, Manifest manifest)
    {
        var interim = round.Interim();
        var final = round.Run.PartResult(round.Part);
        if (await Store.ExistsAsync(final))
        {
            return true;
        }

        if (await Store.ExistsAsync(interim))
        {
            return false;
        }

        var forecasts = await ForecastAsync(round);
        var finished = round.IsLast() || forecasts.All(site => site.Convergence.IsReached());
        await Store.PutAsync(finished ? final : interim, new BatchForecasts(forecasts));
        return finished;
    }

    private async Task<SiteForecast[]> ForecastAsync(Round round)
    {
        var batch = await Store.GetAsync<Batch>(round.Run.PartInput(round.Part));
        var settled = await BatchForecasts.SettledBeforeAsync(Store, round, batch);
        var chains = await Task.WhenAll(Enumerable.Range(0, batch.Chains).Select(round.Chain).Select(OpenAsync));
        var forecaster = new SiteForecaster(
            batch.Model,
            batch.Threshold,
            batch.Seed,
            batch.Chains,
            batch.DrawsIn(round)
        );

        SiteForecast Forecast(SiteHistory site, int index)
        {
            var draws = SiteDraws.Join(Array.ConvertAll(chains, chain => chain.Next(site.Id)));
            return forecaster.Forecast(site, draws, batch.HeldOut[index], batch.WithCharts);
        }

        return [.. batch.Sites.Select((site, index) => settled[index] ?? Forecast(site, index))];
    }

    private async Task<ChainReader> OpenAsync(Chain chain)
    {
        var name = chain.Draws();
        var bytes = await Store.RequireAsync(name);
        return new ChainReader(name, DrawsFile.Read(name, bytes).GetEnumerator());
    }

    /// <summary>Decodes a chain's file a site at a time, so that only one site's draws are unpacked at once.</summary>
    private sealed class ChainReader(string name, IEnumerator<Draws> sites)
    {
        public SiteDraws Next(string site)
        {
            if (!sites.MoveNext() || sites.Current.Series != site)
            {
                throw Documents.Damaged(name);
            }

            return SampleChain.FromStored(sites.Current);
        }
    }
}

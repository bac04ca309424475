using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Samples one chain for each site of a batch that still needs it.</summary>
internal sealed class SampleChain(Backend backend) : RunStep<Chain, bool>(backend)
{
    /// <summary>The paper's names for the site effect, the trend and the fade rate.</summary>
    private const string Effect = "a", Trend = "b", FadeRate = "tau";

    public static SiteDraws FromStored(Draws draws) => new(draws[Effect], draws[Trend], draws[FadeRate]);

    protected override async Task<bool> WorkAsync(Chain chain, Manifest manifest)
    {
        if (await Store.ExistsAsync(chain.Draws()))
        {
            return true;
        }

        var batch = await Store.GetAsync<Batch>(chain.Run.PartInput(chain.Part));
        var settled = await BatchForecasts.SettledBeforeAsync(Store, new Round(chain.Run, chain.Part, chain.Round), batch);
        var model = batch.Model.ForSites();
        await Store.CreateAsync(chain.Draws(), DrawsFile.Write([.. batch.Sites
            .Where((_, index) => settled[index] is null)
            .Select(site => ToStored(site.Id, model.Sample(site, new RandomStream(batch.Seed, site.Id, chain.Index), batch.Draws << chain.Round)))]));
        return true;
    }

    private static Draws ToStored(string site, SiteDraws draws) =>
        new(site, Array.FindAll<(string Name, float[] Values)>([(Effect, draws.Effect), (Trend, draws.Trend), (FadeRate, draws.FadeRate)], parameter => parameter.Values.Length > 0));
}

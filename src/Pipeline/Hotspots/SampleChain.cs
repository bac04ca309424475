using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Samples one chain for each site of a batch that still needs it.</summary>
internal sealed class SampleChain(Backend backend) : RunStep<Chain, bool>(backend)
{
    // The stored draws take the paper's names.
    private const string Effect = "a";
    private const string Trend = "b";
    private const string FadeRate = "tau";

    public static SiteDraws FromStored(Draws draws) => new(draws[Effect], draws[Trend], draws[FadeRate]);

    protected override async Task<bool> WorkAsync(Chain chain, Manifest manifest)
    {
        if (await Store.ExistsAsync(chain.Draws()))
        {
            return true;
        }

        var batch = await Store.GetAsync<Batch>(chain.Run.PartInput(chain.Part));
        var round = new Round(chain.Run, chain.Part, chain.Round);
        var settled = await BatchForecasts.SettledBeforeAsync(Store, round, batch);
        var model = batch.Model.ForSites();

        var sampled = new List<Draws>();
        foreach (var site in batch.Sites.Where((_, index) => settled[index] is null))
        {
            var random = new RandomStream(batch.Seed, site.Id, chain.Index);
            var draws = model.Sample(site, random, batch.DrawsIn(round));
            sampled.Add(ToStored(site.Id, draws));
        }

        await Store.CreateAsync(chain.Draws(), DrawsFile.Write([.. sampled]));
        return true;
    }

    /// <summary>Without the parameters that the model does not have.</summary>
    private static Draws ToStored(string site, SiteDraws draws)
    {
        (string Name, float[] Values)[] parameters =
        [
            (Effect, draws.Effect),
            (Trend, draws.Trend),
            (FadeRate, draws.FadeRate),
        ];
        return new Draws(site, Array.FindAll(parameters, parameter => parameter.Values.Length > 0));
    }
}

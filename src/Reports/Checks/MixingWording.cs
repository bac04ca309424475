using RoadRisk.Models;
using RoadRisk.Models.Inference;

namespace RoadRisk.Reports.Checks;

/// <summary>Convergence as every report words it.</summary>
internal static class MixingWording
{
    /// <summary>
    /// The odd divergence in thousands comes from a step that is a little long; many mean a region that was never
    /// explored.
    /// </summary>
    private const double ToleratedDivergences = 0.01;

    /// <param name="noun">What was monitored, such as "parameter".</param>
    public static string Sentence(Mixing mixing, string noun = "parameter")
    {
        if (mixing.Parameters.Length == 0)
        {
            return "Nothing needed sampling.";
        }

        var stuck = mixing.Unconverged().Length;
        var outcome = stuck > 0 ? $"{Words.Count(stuck, noun)} did not converge" : $"Every {noun} converged";
        var rhat = Figures.Fixed(mixing.RhatMax(), decimals: 3);
        var draws = Figures.Fixed(mixing.EssMin(), decimals: 0);
        return $"{outcome}: R-hat at most {rhat}, and at least {draws} effective draws.";
    }

    public static IEnumerable<string> Warnings(Mixing mixing, int chains)
    {
        var stuck = mixing.Unconverged();
        if (stuck.Length > 0)
        {
            yield return Shortfall(Array.ConvertAll(stuck, parameter => parameter.Name), "parameter");
        }

        if (mixing.Divergences > ToleratedDivergences * chains * mixing.DrawsPerChain)
        {
            yield return $"{Words.Count(mixing.Divergences, "transition")} of the sampler diverged, "
                + "so the intervals may be biased. Narrower priors usually help.";
        }
    }

    public static string Shortfall(string[] names, string noun) =>
        $"The chains of {Words.Count(names.Length, noun)} ({Words.List(names, atMost: 5)}) "
        + $"did not reach R-hat {Convergence.RhatLimit} and {Convergence.EssLimit} effective draws, "
        + $"even after being lengthened {Convergence.MaxExtensions} times. "
        + "What rests on them is marked in the table. Raise --draws.";
}

using RoadRisk.Models;
using RoadRisk.Models.Inference;

namespace RoadRisk.Reports.Pages;

/// <summary>Convergence as every report shows and words it.</summary>
internal static class MixingViews
{
    public static string Sentence(Mixing mixing) => mixing.Parameters.Length == 0 ? "Nothing needed sampling."
        : $"{(mixing.Unconverged() is { Length: > 0 } stuck ? $"{Words.Count(stuck.Length, "parameter")} did not converge" : "Every parameter converged")}: "
            + $"R-hat at most {Figures.Fixed(mixing.RhatMax(), 3)}, and at least {Figures.Fixed(mixing.EssMin(), 0)} effective draws.";

    public static IEnumerable<string> Warnings(Mixing mixing, int chains)
    {
        if (mixing.Unconverged() is { Length: > 0 } stuck)
        {
            yield return Shortfall(stuck.Select(parameter => parameter.Name).ToArray(), "parameter");
        }

        // The odd divergence in thousands comes from a step that is a little long; many mean a region that was never explored.
        if (mixing.Divergences > 0.01 * chains * mixing.DrawsPerChain)
        {
            yield return $"{Words.Count(mixing.Divergences, "transition")} of the sampler diverged, so the intervals may be biased. Narrower priors usually help.";
        }
    }

    public static string Shortfall(string[] names, string noun) =>
        $"The chains of {Words.Count(names.Length, noun)} ({Words.List(names, 5)}) did not reach R-hat {Convergence.RhatLimit} and {Convergence.EssLimit} effective draws, "
        + $"even after being lengthened {Convergence.MaxExtensions} times. What rests on them is marked in the table. Raise --draws.";

    public static Section Section(Mixing mixing, int chains, long seed) => new("convergence", "Convergence", mixing.Parameters.Length == 0 ? $"<p>{Sentence(mixing)}</p>" : Html.Of($"""
        <p>{Sentence(mixing)} The smallest tail ESS is {Figures.Fixed(mixing.EssTailMin(), 0)}. There were {chains} chains of up to {mixing.DrawsPerChain:N0} draws from seed {seed},
        with {Words.Count(mixing.Divergences, "divergent transition")}.</p>
        {Details(mixing.Parameters, "parameter")}
        """));

    public static Html Details(Monitored[] all, string noun)
    {
        double[] Values(Func<Convergence, double> value) => [.. all.Select(one => value(one.Convergence)).Where(double.IsFinite)];
        var (stuck, counted) = (Array.FindAll(all, one => !one.Convergence.IsReached()), $"{char.ToUpperInvariant(noun[0])}{noun[1..]}s");
        return $"""
            {(stuck.Length == 0 ? Html.Empty : Page.Table(
                [$"Unconverged {noun}", "R-hat", "Bulk ESS", "Tail ESS"],
                stuck.Take(20).Select(one => (string[])[one.Name, Figures.Fixed(one.Convergence.Rhat, 3), Figures.Fixed(one.Convergence.EssBulk, 0), Figures.Fixed(one.Convergence.EssTail, 0)]),
                "unconverged"))}
            <div class="pair">
            {Chart.Histogram("Rank-normalised split R-hat", counted, Values(chains => chains.Rhat), Convergence.RhatLimit, "Limit").Figure("rhat", "Do the chains agree?", $"Every {noun} should be left of the limit.")}
            {Chart.Histogram("Bulk effective sample size", counted, Values(chains => chains.EssBulk), Convergence.EssLimit, "Limit").Figure("ess", "Are there enough draws?", $"Every {noun} should be right of the limit.")}
            </div>
            """;
    }
}

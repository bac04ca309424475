using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

/// <summary>The report's sections on the APM and on the chains.</summary>
internal static class HotspotDiagnostics
{
    public static Section Apm(HotspotFit fit)
    {
        var (apm, cure) = (fit.Apm, fit.Residuals);
        var coefficients = apm.Coefficients.Length == 0 ? Html.Of($"<p>Your own expected counts were used, so there are no coefficients.</p>") : $"""
            {Page.Table(["Term", "Estimate", "Standard error", "Clustered by site", "Crashes multiplied by", "95% interval"], apm.Coefficients.Select(Row), "coefficients")}
            <p class="note">The multiplier is for one more unit of the term, or for a doubling of what is inside a logarithm. Its interval allows for a site's years being alike.
            A term that ends in “above” a value applies from there on, on top of its own term. These are associations: they don't say what changing a site would do.</p>
            """;
        var chart = new Chart("Crashes a year expected of similar sites", "Cumulative residual (crashes)",
        [
            new Trace("Range due to chance", Mark.Band, cure.Expected, Array.ConvertAll(cure.Limit, limit => -limit), cure.Limit),
            new Trace("Observed less expected", Mark.Line, cure.Expected, cure.Residual),
        ], LogX: cure.Expected[^1] > 10 * cure.Expected[0] && cure.Expected[^1] < 1e4 * cure.Expected[0]);
        return new Section("apm", "What similar sites can expect", $"""
            <p>Each site's forecast starts from the accident prediction model (APM), a negative binomial regression over all sites, and moves towards the site's own record.
            Its dispersion γ is {Figures.Short(apm.Dispersion)}, so sites that look alike differ in true risk by about {Figures.Fixed(100 / Math.Sqrt(apm.Dispersion), 0)}%.</p>
            {coefficients}
            {(cure.Expected.Length < 3 ? Html.Empty : chart.Figure("cure", "Cumulative residual (CURE) plot", "A long climb or fall outside the band means that the APM runs low or high for such sites. A covariate may be missing or on the wrong scale."))}
            """);
    }

    public static Section Chains(HotspotResult result)
    {
        var (fit, sites) = (result.Fit, result.Forecasts.Sites);
        var extended = sites.Count(site => site.DrawsPerChain > fit.Draws);
        return new Section("convergence", "Convergence", $"""
            <p>{HotspotWording.Mixing(result)} The smallest tail ESS is {Figures.Fixed(result.Mixing.EssTailMin(), 0)}.
            These are of next year's rate. Each site had {fit.Chains} chains of {fit.Draws:N0} draws from seed {fit.Seed}{(extended > 0 ? $"; those of {Words.Count(extended, "site")} were extended" : "")}.
            {(fit.Model.Fading is { TrendShare: 0 } ? "This model's posterior has a closed form, so the draws are independent and the forecasts carry no sampling error." : "")}</p>
            {MixingViews.Details(result.Mixing.Parameters, "site")}
            """);
    }

    private static string[] Row(Coefficient coefficient)
    {
        var (term, estimate, error) = (coefficient.Term, coefficient.Estimate, coefficient.ClusteredError);
        var step = term.StartsWith("log(", StringComparison.Ordinal) || term.StartsWith("log1p(", StringComparison.Ordinal) ? Math.Log(2) : 1;
        string Ratio(double errors) => Figures.Fixed(Math.Exp(step * (estimate + errors * error)), 3);
        string[] effect = term == Models.Hotspots.Apm.Intercept ? [Figures.None, Figures.None] : [Ratio(0), $"{Ratio(-1.96)}–{Ratio(1.96)}"];
        return [term == Models.Hotspots.Apm.Time ? "t (each year)" : term, Figures.Short(estimate), Figures.Short(coefficient.StdError), Figures.Short(error), .. effect];
    }
}

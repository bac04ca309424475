using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Hotspots;

namespace RoadRisk.Cli.Commands;

internal static class HotspotsCommand
{
    public static Command Create(Screen screen) => new AnalysisCommand(
        screen,
        new HotspotAnalysis(),
        "Rank sites by their chance of exceeding a number of crashes next year.",
        AnalysisCommand.OneFile(HotspotAnalysis.Sites, "A CSV, TSV or xlsx table of crashes, with a row per site and year or a column per year."),
        [
            Setting.Whole("--threshold", "N", "Rank by the chance of more than N crashes. [default: what 5% of sites exceed]"),
            Setting.Text("--covariates", "TERMS", "Such as \"log1p(Volume),Urban,factor(SpeedLimit)\", or none. [default: chosen from the columns]"),
            Setting.Choice<HotspotMethod>("--model", "auto learns how fast the past fades; paper is Fawcett et al. (2017); eb is empirical Bayes. [default: auto]"),
            Setting.Choice<RankBy>("--rank-by", "The chance of exceeding the threshold, the forecast, or its excess over similar sites. [default: exceedance]"),
            Setting.Text("--exposure", "COLUMN", "What crashes are proportional to, such as length or vehicle-kilometres."),
            Setting.Text("--expected", "COLUMN", "Your own model's expected crashes, in place of the APM."),
            Setting.Number("--dispersion", "GAMMA", "Your own dispersion, where a count's variance is mean + mean² / GAMMA."),
            Setting.Text("--site", "COLUMN", "The column that names the site."),
            Setting.Text("--year", "COLUMN", "The column of years."),
            Setting.Flag("--missing-as-zero", "A site with no count in a year had no crashes."),
            .. Setting.Shared("years"),
            Setting.Whole("--chains", "N", "Chains per site. [default: 4]"),
            Setting.Whole("--draws", "N", "Draws per chain, before any extension. [default: 1000, or 250 above 20,000 sites]"),
            Setting.Whole("--batch-size", "N", "Sites per unit of work. It never changes the result. [default: 250]"),
        ])
    { NeedsCounts = true };
}

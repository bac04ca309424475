using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Turns a site's chains into its forecasts, diagnostics and hold-out scores. An instance serves one thread.</summary>
internal sealed class SiteForecaster(HotspotModel model, int threshold, long seed, int chains, int drawsPerChain)
{
    private const int MaxCurvePoints = 40;

    /// <summary>The chain number of the stream that randomises the PIT, which no sampler uses.</summary>
    private const int PitStream = -1;

    private readonly SiteModel siteModel = model.ForSites();
    private readonly FadingModel empiricalBayes = new(model.Dispersion, Fading.None);
    private readonly Diagnostics diagnostics = new(chains, drawsPerChain);

    /// <param name="heldOut">The count of each forecast year, where it is known. It reaches the scores and nothing else.</param>
    public SiteForecast Forecast(SiteHistory site, SiteDraws draws, int?[] heldOut, bool withChart)
    {
        var lastCount = site.Counts.LastOrDefault(count => count is not null);
        var random = new RandomStream(seed, site.Id, PitStream);
        var years = new YearForecast[site.Horizon()];
        SiteChart? chart = null;
        for (var ahead = 1; ahead <= years.Length; ahead++)
        {
            var forecast = siteModel.Forecast(site, draws, ahead);
            var baseline = empiricalBayes.ForecastWithoutTrend(site, ahead);
            var (expected, uniform) = (site.Expected[site.Origin() + ahead], random.Uniform());

            // A site with no past count has no raw count to compare with, so no method is scored on it.
            var comparison = heldOut[ahead - 1] is { } observed && lastCount is { } last
                ? new Comparison(Outcome.Of(forecast, observed, uniform), Outcome.Of(baseline, observed, uniform), Outcome.OfPoint(last, observed), Outcome.OfPoint(expected, observed))
                : null;
            years[ahead - 1] = new YearForecast(
                forecast.Mean, forecast.Quantile(Outcome.LowerTail), forecast.Quantile(Outcome.UpperTail), forecast.ProbabilityAbove(threshold), expected, baseline.Mean, heldOut[ahead - 1], comparison);
            if (withChart && ahead == 1)
            {
                chart = Chart(site, draws, forecast);
            }
        }

        double? trendShare = draws.Trend.Length > 0 ? 1 - (double)draws.Trend.AsSpan().Count(0f) / draws.Trend.Length : null;
        return new SiteForecast(site.Id, diagnostics.Of(draws.Rates(site, site.Origin() + 1)), drawsPerChain, trendShare, lastCount, years, chart);
    }

    /// <summary>Four significant digits are more than a chart shows, and halve the report's size.</summary>
    private static float ForChart(double value)
    {
        var scale = Math.Pow(10, Math.Clamp(3 - Math.Floor(Math.Log10(value)), 0, 4));
        return (float)(Math.Round(value * scale) / scale);
    }

    private SiteChart Chart(SiteHistory site, SiteDraws draws, CountDistribution nextYear)
    {
        var years = site.Counts.Length;
        var (first, last) = (Math.Max(0, nextYear.Quantile(0.001) - 1), Math.Max(2, nextYear.Quantile(0.999)));
        var stride = (last - first) / MaxCurvePoints + 1;
        var points = (last - first) / stride + 1;
        var chart = new SiteChart(site.Counts, new float[years], new float[years], new float[years], new float[years], new int[points], new float[points]);
        for (var i = 0; i < years; i++)
        {
            var rate = siteModel.FittedRate(site, draws, i);
            (chart.Expected[i], chart.Rate[i], chart.RateLower[i], chart.RateUpper[i]) = (ForChart(site.Expected[i]), ForChart(rate.Mean), ForChart(rate.Lower), ForChart(rate.Upper));
        }

        for (var i = 0; i < points; i++)
        {
            chart.CurveCounts[i] = first + i * stride;
            chart.CurveProbabilities[i] = ForChart(nextYear.ProbabilityAbove(chart.CurveCounts[i]));
        }

        return chart;
    }
}

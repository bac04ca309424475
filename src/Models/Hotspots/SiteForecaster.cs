using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// Turns a site's chains into its forecasts, diagnostics and hold-out scores. An instance serves one thread.
/// </summary>
internal sealed class SiteForecaster(HotspotModel model, int threshold, long seed, int chains, int drawsPerChain)
{
    /// <summary>The chain number of the stream that randomises the PIT, which no sampler uses.</summary>
    private const int PitStream = -1;

    /// <summary>Enough for the exceedance curve to look smooth. Every site's curve adds to the report's size.</summary>
    private const int MaxCurvePoints = 40;

    // The curve runs between these quantiles of next year's count, beyond which it looks flat.
    private const double CurveStart = 0.001;
    private const double CurveEnd = 0.999;

    /// <summary>Even a very quiet site's curve runs to this count, so that there is a line to draw.</summary>
    private const int ShortestCurve = 2;

    /// <summary>Four significant digits are more than a chart shows, and halve the report's size.</summary>
    private const int ChartDigits = 4;

    private const int MaxChartDecimals = 4;

    private readonly SiteModel siteModel = model.ForSites();
    private readonly FadingModel empiricalBayes = new(model.Dispersion, Fading.None);
    private readonly Diagnostics diagnostics = new(chains, drawsPerChain);

    /// <param name="heldOut">
    /// The count of each forecast year, where it is known. It reaches the scores and nothing else.
    /// </param>
    public SiteForecast Forecast(SiteHistory site, SiteDraws draws, int?[] heldOut, bool withChart)
    {
        var random = new RandomStream(seed, site.Id, PitStream);
        var years = new YearForecast[site.Horizon()];
        SiteChart? chart = null;
        for (var ahead = 1; ahead <= years.Length; ahead++)
        {
            var forecast = siteModel.Forecast(site, draws, ahead);
            years[ahead - 1] = Summarise(forecast, site, ahead, heldOut[ahead - 1], random.Uniform());
            if (withChart && ahead == 1)
            {
                chart = Chart(site, draws, forecast);
            }
        }

        var nextYearRates = draws.Rates(site, site.Origin() + 1);
        return new SiteForecast(
            Site: site.Id,
            Convergence: diagnostics.Of(nextYearRates),
            DrawsPerChain: drawsPerChain,
            PTrend: TrendProbability(draws),
            LastCount: LastCount(site),
            Years: years,
            Chart: chart
        );
    }

    private static int? LastCount(SiteHistory site) => site.Counts.LastOrDefault(count => count is not null);

    /// <summary>The share of draws whose trend is not exactly zero.</summary>
    private static double? TrendProbability(SiteDraws draws)
    {
        if (draws.Trend.Length == 0)
        {
            return null;
        }

        var flatDraws = draws.Trend.AsSpan().Count(0f);
        return 1 - (double)flatDraws / draws.Trend.Length;
    }

    private static float ForChart(double value)
    {
        var wholeDigits = Math.Floor(Math.Log10(value)) + 1;
        var decimals = Math.Clamp(ChartDigits - wholeDigits, 0, MaxChartDecimals);
        var scale = Math.Pow(10, decimals);
        return (float)(Math.Round(value * scale) / scale);
    }

    /// <summary>Evenly spaced counts across the forecast's plausible range.</summary>
    private static int[] CurveCounts(CountDistribution forecast)
    {
        var first = Math.Max(0, forecast.Quantile(CurveStart) - 1);
        var last = Math.Max(ShortestCurve, forecast.Quantile(CurveEnd));
        var stride = (last - first) / MaxCurvePoints + 1;

        var counts = new int[(last - first) / stride + 1];
        for (var i = 0; i < counts.Length; i++)
        {
            counts[i] = first + i * stride;
        }

        return counts;
    }

    /// <summary>One year's forecast beside the simple methods', all scored if its count is known.</summary>
    private YearForecast Summarise(
        CountDistribution forecast,
        SiteHistory site,
        int ahead,
        int? observed,
        double uniform
    )
    {
        var baseline = empiricalBayes.ForecastWithoutTrend(site, ahead);
        var expected = site.Expected[site.Origin() + ahead];

        // A site with no past count has no raw count to compare with, so no method is scored on it.
        Comparison? comparison = null;
        if (observed is { } count && LastCount(site) is { } lastCount)
        {
            comparison = new Comparison(
                Model: Outcome.Of(forecast, count, uniform),
                EmpiricalBayes: Outcome.Of(baseline, count, uniform),
                LastCount: Outcome.OfPoint(lastCount, count),
                Apm: Outcome.OfPoint(expected, count)
            );
        }

        return new YearForecast(
            Mean: forecast.Mean,
            Lower: forecast.Quantile(Outcome.LowerTail),
            Upper: forecast.Quantile(Outcome.UpperTail),
            PExceed: forecast.ProbabilityAbove(threshold),
            Expected: expected,
            EmpiricalBayes: baseline.Mean,
            Observed: observed,
            HeldOut: comparison
        );
    }

    private SiteChart Chart(SiteHistory site, SiteDraws draws, CountDistribution nextYear)
    {
        var rates = new Estimate[site.Counts.Length];
        for (var year = 0; year < rates.Length; year++)
        {
            rates[year] = siteModel.FittedRate(site, draws, year);
        }

        var curveCounts = CurveCounts(nextYear);
        return new SiteChart(
            Counts: site.Counts,
            Expected: Array.ConvertAll(site.Expected[..rates.Length], ForChart),
            Rate: Array.ConvertAll(rates, rate => ForChart(rate.Mean)),
            RateLower: Array.ConvertAll(rates, rate => ForChart(rate.Lower)),
            RateUpper: Array.ConvertAll(rates, rate => ForChart(rate.Upper)),
            CurveCounts: curveCounts,
            CurveProbabilities: Array.ConvertAll(curveCounts, count => ForChart(nextYear.ProbabilityAbove(count)))
        );
    }
}

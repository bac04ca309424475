namespace RoadRisk.Models.Hotspots;

/// <summary>
/// The CURE plot of Hauer and Bamfo (1997): residuals summed in order of the APM's mean. A sound APM stays within plus or minus
/// <paramref name="Limit"/>, two standard deviations. Residuals are totalled by site first, since a site's years are alike.
/// </summary>
/// <param name="Expected">The APM's mean per year.</param>
internal sealed record CumulativeResiduals(double[] Expected, double[] Residual, double[] Limit)
{
    private const int MaxPoints = 800;

    public static CumulativeResiduals Of(IEnumerable<SiteHistory> sites)
    {
        var totals = sites.Select(SiteTotal.Of).OfType<SiteTotal>().OrderBy(site => site.Mean).ToArray();
        var allSquares = totals.Sum(site => site.Residual * site.Residual);
        var (expected, residual, limit) = (new List<double>(), new List<double>(), new List<double>());
        double sum = 0, squares = 0;
        var (stride, shown) = (totals.Length / MaxPoints + 1, int.MinValue / 2);
        for (var i = 0; i < totals.Length; i++)
        {
            sum += totals[i].Residual;
            squares += totals[i].Residual * totals[i].Residual;

            // Sites with equal means have no order, so only the end of their run is a point of the curve.
            if (i == totals.Length - 1 || (totals[i + 1].Mean > totals[i].Mean && i - shown >= stride))
            {
                shown = i;
                expected.Add(totals[i].Mean);
                residual.Add(sum);
                limit.Add(allSquares > 0 ? 2 * Math.Sqrt(Math.Max(0, squares * (1 - squares / allSquares))) : 0);
            }
        }

        return new CumulativeResiduals([.. expected], [.. residual], [.. limit]);
    }

    private sealed record SiteTotal(double Mean, double Residual)
    {
        public static SiteTotal? Of(SiteHistory site)
        {
            double years = 0, expected = 0, observed = 0;
            for (var i = 0; i < site.Counts.Length; i++)
            {
                if (site.Counts[i] is { } count)
                {
                    (years, expected, observed) = (years + 1, expected + site.Expected[i], observed + count);
                }
            }

            return years > 0 ? new SiteTotal(expected / years, observed - expected) : null;
        }
    }
}

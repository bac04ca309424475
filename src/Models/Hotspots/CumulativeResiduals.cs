namespace RoadRisk.Models.Hotspots;

/// <summary>
/// The CURE plot of Hauer and Bamfo (1997): residuals summed in order of the APM's mean. A sound APM stays within plus
/// or minus <paramref name="Limit"/>, two standard deviations. Residuals are totalled by site first, since a site's
/// years are alike.
/// </summary>
/// <param name="Expected">The APM's mean per year.</param>
internal sealed record CumulativeResiduals(double[] Expected, double[] Residual, double[] Limit)
{
    /// <summary>About as many points as a chart has room to show.</summary>
    private const int MaxPoints = 800;

    public static CumulativeResiduals Of(IEnumerable<SiteHistory> sites)
    {
        var totals = sites.Select(SiteTotal.Of).OfType<SiteTotal>().OrderBy(site => site.Mean).ToArray();
        var allSquares = totals.Sum(site => site.Residual * site.Residual);
        var stride = totals.Length / MaxPoints + 1;

        var expected = new List<double>();
        var residual = new List<double>();
        var limit = new List<double>();
        var sum = 0.0;
        var squares = 0.0;
        var nextToShow = 0;
        for (var i = 0; i < totals.Length; i++)
        {
            sum += totals[i].Residual;
            squares += totals[i].Residual * totals[i].Residual;

            // Sites with equal means have no order, so only the end of their run is a point of the curve.
            var isLast = i == totals.Length - 1;
            if (isLast || (i >= nextToShow && totals[i + 1].Mean > totals[i].Mean))
            {
                expected.Add(totals[i].Mean);
                residual.Add(sum);
                limit.Add(2 * RunningSd(squares, allSquares));
                nextToShow = i + stride;
            }
        }

        return new CumulativeResiduals([.. expected], [.. residual], [.. limit]);
    }

    /// <summary>
    /// The standard deviation of the running sum, as of a random walk that is tied down at both ends.
    /// </summary>
    private static double RunningSd(double squaresSoFar, double allSquares)
    {
        var variance = allSquares > 0 ? squaresSoFar * (1 - squaresSoFar / allSquares) : 0;
        return Math.Sqrt(Math.Max(0, variance));
    }

    private sealed record SiteTotal(double Mean, double Residual)
    {
        /// <summary>Over the years that have a count. Null if none has.</summary>
        public static SiteTotal? Of(SiteHistory site)
        {
            var years = 0;
            var expected = 0.0;
            var observed = 0.0;
            for (var i = 0; i < site.Counts.Length; i++)
            {
                if (site.Counts[i] is { } count)
                {
                    years++;
                    expected += site.Expected[i];
                    observed += count;
                }
            }

            return years > 0 ? new SiteTotal(Mean: expected / years, Residual: observed - expected) : null;
        }
    }
}

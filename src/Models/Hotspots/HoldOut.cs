using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Forecasts whose chance of exceeding the threshold lay in one band, and how many did exceed it.</summary>
internal sealed record ExceedanceBand(double From, double To, int Forecasts, double Expected, int Observed);

/// <summary>
/// The validation of Fawcett et al. (2017), section 3.6, with the simple methods scored on the same counts.
/// </summary>
/// <param name="Forecasts">How many site-years were scored.</param>
/// <param name="MseMinusEb">The model's mean squared error less that of empirical Bayes.</param>
/// <param name="MseMinusEbError">Its standard error over sites.</param>
internal sealed record HoldOut(
    int[] Years,
    int Forecasts,
    Scores Model,
    Scores Eb,
    Scores LastCount,
    Scores Apm,
    double MseMinusEb,
    double? MseMinusEbError,
    ExceedanceBand[] Exceedance
)
{
    /// <summary>The bands are narrowest at low chances, where most sites are.</summary>
    private static readonly double[] BandEdges = [0, 0.05, 0.2, 0.5, 0.8, 1];

    /// <summary>Null where no forecast year has a count.</summary>
    public static HoldOut? Of(IEnumerable<RankedSite> rows, int threshold)
    {
        var scored = rows.Select(Scored.Of).OfType<Scored>().ToArray();
        if (scored.Length == 0)
        {
            return null;
        }

        var years = scored.GroupBy(row => row.Year, row => row.Comparison).OrderBy(year => year.Key).ToArray();
        Scores Score(Func<Comparison, Outcome> method) =>
            Scores.Of([.. years.Select(year => year.Select(method).ToArray())]);

        var (mseMinusEb, mseMinusEbError) = CompareWithEb(scored);
        return new HoldOut(
            Years: [.. years.Select(year => year.Key)],
            Forecasts: scored.Length,
            Model: Score(comparison => comparison.Model),
            Eb: Score(comparison => comparison.EmpiricalBayes),
            LastCount: Score(comparison => comparison.LastCount),
            Apm: Score(comparison => comparison.Apm),
            MseMinusEb: mseMinusEb,
            MseMinusEbError: mseMinusEbError,
            Exceedance: [.. BandEdges.Zip(BandEdges[1..], (from, to) => Band(scored, from, to, threshold))]
        );
    }

    /// <summary>A site's years are alike, so the standard error is taken over the sites' totals.</summary>
    private static (double Mean, double? Error) CompareWithEb(Scored[] scored)
    {
        var sites = scored.GroupBy(row => row.Site).ToArray();

        // Scaled so that the mean over sites is the mean over site-years.
        var differences = sites.Select(site => site.Sum(row => row.ExtraSquaredError()) * sites.Length / scored.Length);
        return Scores.PairedDifference([.. differences]);
    }

    private static ExceedanceBand Band(Scored[] scored, double from, double to, int threshold)
    {
        var isTopBand = to == 1;
        var inside = Array.FindAll(scored, row => row.PExceed >= from && (row.PExceed < to || isTopBand));
        return new ExceedanceBand(
            From: from,
            To: to,
            Forecasts: inside.Length,
            Expected: inside.Sum(row => row.PExceed),
            Observed: inside.Count(row => row.Comparison.Model.Observed > threshold)
        );
    }

    /// <summary>The forecast of a site-year whose count is known.</summary>
    private sealed record Scored(string Site, int Year, double PExceed, Comparison Comparison)
    {
        public static Scored? Of(RankedSite row)
        {
            if (row.Forecast.HeldOut is not { } comparison)
            {
                return null;
            }

            return new Scored(row.Site.Site, row.Year, row.Forecast.PExceed, comparison);
        }

        public double ExtraSquaredError() => Comparison.Model.SquaredError() - Comparison.EmpiricalBayes.SquaredError();
    }
}

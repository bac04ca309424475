using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Forecasts whose chance of exceeding the threshold lay in one band, and how many did exceed it.</summary>
internal sealed record ExceedanceBand(double From, double To, int Forecasts, double Expected, int Observed);

/// <summary>The validation of Fawcett et al. (2017), section 3.6, with the simple methods scored on the same counts.</summary>
/// <param name="Forecasts">How many site-years were scored.</param>
/// <param name="MseMinusEb">The model's mean squared error less that of empirical Bayes.</param>
/// <param name="MseMinusEbError">Its standard error over sites.</param>
internal sealed record HoldOut(
    int[] Years, int Forecasts, Scores Model, Scores Eb, Scores LastCount, Scores Apm, double MseMinusEb, double? MseMinusEbError, ExceedanceBand[] Exceedance)
{
    private static readonly double[] BandEdges = [0, 0.05, 0.2, 0.5, 0.8, 1];

    /// <summary>Null where no forecast year has a count.</summary>
    public static HoldOut? Of(IEnumerable<RankedSite> rows, int threshold)
    {
        var scored = rows
            .Select(row => row.Forecast.HeldOut is { } comparison ? new Scored(row.Site.Site, row.Year, row.Forecast.PExceed, comparison) : null)
            .OfType<Scored>().ToArray();
        if (scored.Length == 0)
        {
            return null;
        }

        var years = scored.GroupBy(row => row.Year).OrderBy(year => year.Key).ToArray();
        Scores Score(Func<Comparison, Outcome> method) => Scores.Of([.. years.Select(year => year.Select(row => method(row.Comparison)).ToArray())]);

        var bySite = scored.GroupBy(row => row.Site).ToArray();
        var (difference, error) = Scores.PairedDifference([.. bySite.Select(site =>
            site.Sum(row => row.Comparison.Model.SquaredError() - row.Comparison.EmpiricalBayes.SquaredError()) * bySite.Length / scored.Length)]);
        return new HoldOut(
            [.. years.Select(year => year.Key)],
            scored.Length,
            Score(c => c.Model),
            Score(c => c.EmpiricalBayes),
            Score(c => c.LastCount),
            Score(c => c.Apm),
            difference,
            error,
            [.. Enumerable.Range(1, BandEdges.Length - 1).Select(i => Band(scored, BandEdges[i - 1], BandEdges[i], threshold))]);
    }

    private static ExceedanceBand Band(Scored[] scored, double from, double to, int threshold)
    {
        var inside = Array.FindAll(scored, row => row.PExceed >= from && (row.PExceed < to || to == 1));
        return new ExceedanceBand(from, to, inside.Length, inside.Sum(row => row.PExceed), inside.Count(row => row.Comparison.Model.Observed > threshold));
    }

    private sealed record Scored(string Site, int Year, double PExceed, Comparison Comparison);
}

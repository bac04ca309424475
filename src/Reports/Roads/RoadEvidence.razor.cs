using RoadRisk.Models.Roads;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Roads;

public sealed partial class RoadEvidence
{
    /// <summary>A band of chance in which fewer crashes were expected is too noisy to plot.</summary>
    private const double FewestExpectedInBand = 3;

    private static readonly string[] Headings =
    [
        "Model",
        "Hit rate, top 20%",
        "Log loss",
        "CRPS",
        "MAE",
        "MAPE",
        "RMSE",
        "MPIW",
        "PICP",
        "Zero rate",
    ];

    private static readonly Dictionary<string, string> Names = new()
    {
        ["gnn"] = "Network from empirical Bayes (gnn)",
        ["paper"] = "The paper's STZITD-GNN",
        ["stgcn"] = "STGCN",
        ["stgat"] = "STGAT",
        ["gaussian"] = "Gaussian head",
        ["nb"] = "Negative binomial head",
        ["zinb"] = "Zero-inflated NB head",
        ["tweedie"] = "Tweedie head",
        [RoadScorer.Eb] = "Empirical Bayes",
        [RoadScorer.PastCount] = "Past count (historical average)",
        [RoadScorer.Zero] = "Always zero",
    };

    private readonly RoadResult result;

    internal RoadEvidence(RoadResult result) => this.result = result;

    /// <summary>The model that was used comes first.</summary>
    private IEnumerable<string[]> Rows => result.Scores.OrderBy(scores => scores.Model != result.Used).Select(Row);

    private static string[] Row(RoadScores scores)
    {
        var metrics = scores.Overall;
        return
        [
            Names[scores.Model],
            Figures.Percent(metrics.HitRate),
            Figures.Fixed(metrics.LogLoss, decimals: 5),
            Figures.Fixed(metrics.Crps, decimals: 6),
            Figures.Fixed(metrics.Mae, decimals: 5),
            Figures.Fixed(metrics.Mape, decimals: 3),
            Figures.Fixed(metrics.Rmse, decimals: 5),
            Figures.Fixed(metrics.Mpiw, decimals: 5),
            Figures.Fixed(metrics.Picp, decimals: 4),
            Figures.Fixed(metrics.ZeroRate, decimals: 4),
        ];
    }

    private Chart HitsByRoads(RoadScores own, RoadScores eb) => Hits("roads", own, eb, scores => scores.HitsByRoads);

    private Chart HitsByLength(RoadScores own, RoadScores eb) => Hits("length", own, eb, scores => scores.HitsByLength);

    private Chart Hits(string watched, RoadScores own, RoadScores eb, Func<RoadScores, double[]> hits)
    {
        var shares = Percents(RoadScorer.Shares);
        Trace Line(RoadScores scores, Mark mark) => new(Names[scores.Model], mark, shares, Percents(hits(scores)));

        Trace[] lines = [Line(own, Mark.Line), Line(eb, Mark.Guide), Line(result.PastCount ?? eb, Mark.Comparison)];
        return new Chart($"Share of {watched} watched (%)", "Roads with a crash caught (%)", OnceEach(lines));
    }

    private static Chart Calibration(RoadScores own)
    {
        var bands = Array.FindAll(own.Calibration, band => band.Expected >= FewestExpectedInBand);
        if (bands.Length == 0)
        {
            bands = [own.Calibration[^1]];
        }

        double[] Observed(double errors) => Array.ConvertAll(bands, band => PercentObserved(band, errors));

        var forecast = Array.ConvertAll(bands, band => 100 * band.Expected / band.Cells);
        Trace[] traces =
        [
            Trace.Diagonal(forecast[^1]),
            new("", Mark.Intervals, forecast, Observed(errors: -2), Observed(errors: 2)),
            new("Bands of chance", Mark.Points, forecast, Observed(errors: 0)),
        ];
        return new Chart("Forecast chance (%)", "Road-days with a crash (%)", traces);
    }

    /// <param name="errors">How many standard errors to add. That of a Poisson count is its square root.</param>
    private static double PercentObserved(ChanceBand band, double errors)
    {
        var crashes = Math.Max(0, band.Observed + errors * Math.Sqrt(band.Observed));
        return 100 * crashes / band.Cells;
    }

    private static Chart LossByStep(RoadScores own, RoadScores eb)
    {
        var days = Chart.Ordinals(own.Steps.Length);
        Trace Line(RoadScores scores, Mark mark) =>
            new(Names[scores.Model], mark, days, Array.ConvertAll(scores.Steps, step => step.LogLoss));

        return new Chart("Days ahead", "Log loss", OnceEach([Line(own, Mark.Line), Line(eb, Mark.Guide)]));
    }

    /// <summary>The model that was used may be empirical Bayes itself.</summary>
    private static Trace[] OnceEach(Trace[] lines) => [.. lines.DistinctBy(line => line.Name)];

    private static double[] Percents(double[] shares) => Array.ConvertAll(shares, share => 100 * share);
}

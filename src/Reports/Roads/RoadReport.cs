using RoadRisk.Models;
using RoadRisk.Models.Roads;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Roads;

internal static class RoadReport
{
    private const int MaxRoadsOnMap = 40_000, MaxRoadsInTable = 2000;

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

    public static byte[] Render(RoadResult result)
    {
        var (digest, ranked) = (result.Digest(), result.Ranked());
        return Report.Render(
            "Road risk for the days ahead",
            $"{Words.List(result.Setup.Files)} · {Words.Count(ranked.Length, "road")} · fitted to {result.Axis.Span(0, result.Job.Origins[0])} · model {result.Used}",
            digest,
            Page.Tiles(
                (Figures.Percent(result.Chances[ranked[0]]), $"chance of a crash on {result.Label(ranked[0])}, the highest"),
                (Figures.Percent(result.Own?.Overall.HitRate), "of held-out roads with a crash were in the top fifth"),
                (Figures.Percent(result.Eb?.Overall.HitRate), "for empirical Bayes")),
            [
                new("where", "Where", RiskMap(result, ranked).Figure("map", "The chance of a crash on each road", "The darkest are the top 1%. A long road has more chances than a short one.")),
                new("top", "The riskiest roads", $"""
                    <p>Over {result.Ahead}. Even here, a crash on any one day is unlikely. roads.csv has every road and day.</p>
                    {Page.LongTable("roads", "roads", digest.Columns, 1, [.. ranked.Take(MaxRoadsInTable).Select(result.Row)])}
                    """),
                new("evidence", "Hold-out check", $"<p>{result.Verdict()}</p>{(result is { Own: { } own, Eb: { } eb } ? Evidence(result, own, eb) : Html.Empty)}"),
                result.Training is not { Weights.Curve.Length: > 0 } training ? null : new("training", "Training", LearningCurve(training)),
            ]);
    }

    private static Map RiskMap(RoadResult result, int[] ranked)
    {
        var (shown, roads) = (ranked[..Math.Min(ranked.Length, MaxRoadsOnMap)], ranked.Length);
        return new Map(
            Array.ConvertAll(shown, road => new MapFeature(result.Label(road), [result.Setup.Roads[road].Path])), AreAreas: false, "Chance of a crash (%)",
            [Array.ConvertAll(shown, road => 100 * result.Chances[road]), .. Enumerable.Range(0, result.Job.Horizon).Select(day => Array.ConvertAll(shown, road => 100 * result.Forecasts[0].Chance(day * roads + road)))],
            [$"All of {result.Ahead}", .. Enumerable.Range(result.Job.Origins[0] + 1, result.Job.Horizon).Select(day => $"{result.Axis[day]:ddd yyyy-MM-dd}")], Map.TopHeavy);
    }

    private static Html Evidence(RoadResult result, RoadScores own, RoadScores eb)
    {
        var (shares, past) = (Array.ConvertAll(RoadScorer.Shares, share => 100 * share), Array.Find(result.Scores, scores => scores.Model == RoadScorer.PastCount) ?? eb);
        Chart Hits(string of, Func<RoadScores, double[]> hits) => new($"Share of {of} watched (%)", "Roads with a crash caught (%)",
            [.. new[] { (own, Mark.Line), (eb, Mark.Guide), (past, Mark.Comparison) }.DistinctBy(model => model.Item1.Model).Select(model => new Trace(Names[model.Item1.Model], model.Item2, shares, Array.ConvertAll(hits(model.Item1), hit => 100 * hit)))]);
        var bands = own.Calibration.Where(band => band.Expected >= 3).DefaultIfEmpty(own.Calibration[^1]).ToArray();
        double[] forecast = [.. bands.Select(band => 100 * band.Expected / band.Cells)];
        double[] Observed(double errors) => [.. bands.Select(band => 100 * Math.Max(0, band.Observed + errors * Math.Sqrt(band.Observed)) / band.Cells)];
        return $"""
            {Page.Table(["Model", "Hit rate, top 20%", "Log loss", "CRPS", "MAE", "MAPE", "RMSE", "MPIW", "PICP", "Zero rate"],
                result.Scores.OrderBy(scores => scores.Model != own.Model).Select(scores => scores.Overall is var metrics ? (string[])
                [
                    Names[scores.Model], Figures.Percent(metrics.HitRate), Figures.Fixed(metrics.LogLoss, 5), Figures.Fixed(metrics.Crps, 6), Figures.Fixed(metrics.Mae, 5), Figures.Fixed(metrics.Mape, 3),
                    Figures.Fixed(metrics.Rmse, 5), Figures.Fixed(metrics.Mpiw, 5), Figures.Fixed(metrics.Picp, 4), Figures.Fixed(metrics.ZeroRate, 4),
                ] : []), "scores")}
            <p class="note">Judge by the first three. The rest are the paper's, and since almost every road-day has no crash, always forecasting zero does as well on them as anything.</p>
            <div class="pair">
            {Hits("roads", scores => scores.HitsByRoads).Figure("hits", "Hit rate by share of roads", "Higher is better. Choosing at random would give the diagonal.")}
            {Hits("length", scores => scores.HitsByLength).Figure("hits-length", "Hit rate by share of length", "With roads ranked by risk per metre, which is what a patrol has to cover.")}
            {new Chart("Forecast chance (%)", "Road-days with a crash (%)",
                [new Trace("Forecast = outcome", Mark.Guide, [0, forecast[^1]], [0, forecast[^1]]), new Trace("", Mark.Intervals, forecast, Observed(-2), Observed(2)), new Trace("Bands of chance", Mark.Points, forecast, Observed(0))])
                .Figure("calibration", "Did the chances come true?", "Each bar should cross the line.")}
            {new Chart("Days ahead", "Log loss", [.. new[] { (own, Mark.Line), (eb, Mark.Guide) }.DistinctBy(model => model.Item1.Model).Select(model =>
                new Trace(Names[model.Item1.Model], model.Item2, Chart.Ordinals(own.Steps.Length), Array.ConvertAll(model.Item1.Steps, step => step.LogLoss)))])
                .Figure("steps", "Log loss by how far ahead", "It follows the weekday more than the distance. summary.json has every metric by step.")}
            </div>
            """;
    }

    private static Html LearningCurve(TrainingOutcome training)
    {
        var (curve, eb) = (training.Weights.Curve, training.Weights.EbValidation);
        return $"""
            <p>The network was trained on days up to {training.Weights.Until.ToString("yyyy-MM-dd")}, for {Words.Count(curve.Length, "epoch")}. This run used the {training.Device.ToUpperInvariant()}.</p>
            {new Chart("Epoch", "Log loss on the validation days",
                [new Trace("Network", Mark.Observed, Chart.Ordinals(curve.Length), Array.ConvertAll(curve, epoch => epoch.Validation)), new Trace("Empirical Bayes", Mark.Guide, [1, curve.Length], [eb, eb])])
                .Figure("curve", "Learning curve", "Training stops when it no longer falls, and keeps the best epoch.")}
            """;
    }
}

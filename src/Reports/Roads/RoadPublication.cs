using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Roads;

internal static class RoadPublication
{
    private const int TopOnMap = 200;

    public static Publication Of(RoadResult result, ResultFile[] weights)
    {
        var (tables, ranked) = (new RoadTables(result), result.Ranked());
        var top = Math.Min(TopOnMap, (ranked.Length + 4) / 5);
        var map = Highlight.MapOfTop(Array.ConvertAll(ranked, road => (new MapFeature(result.Label(road), [result.Setup.Roads[road].Path]), 100 * result.Chances[road])), top, "Chance of a crash (%)");
        return Publication.Of("roads", result.Digest(), tables.Forecast(), () => RoadReport.Render(result), result.SummaryJson, result.Setup.IsBacktest ? tables.Backtest : null, [new("roads.geojson", tables.Features), .. weights]) with
        {
            Highlight = new Highlight(result.Contest(), $"The riskiest {top} roads", Map: map, IsRanking: true),
            Ledger = () => LedgerOf(result),
            IsStopgap = result.Failure is not null,
        };
    }

    private static Ledger LedgerOf(RoadResult result)
    {
        var (job, history, forecast, roads) = (result.Job, result.Job.History, result.Forecasts[0], result.Setup.Roads);
        var (simple, crashes) = (job.EmpiricalBayes(job.Origins[0]), history.Between(0, history.LastDay).ToLookup(crash => history.Roads[crash]));
        (Estimate, double?)? Ahead(int step, int cell) => job.Origins[0] + step < history.LastDay ? null
            : forecast.Interval(cell, forecast.Chance(cell)) is var (lower, upper) ? (new Estimate(forecast.Mean(cell), lower, upper), simple.Mean(cell)) : null;
        return new Ledger(
            [.. Enumerable.Range(job.Origins[0] + 1, job.Horizon).Select(result.Axis.Label)],
            [.. Enumerable.Range(0, history.LastDay + 1).Select(result.Axis.Label)],
            [.. roads.Select((road, index) => LedgerEntry.Of(
                road.Id,
                Enumerable.Range(0, job.Horizon).Select(step => Ahead(step, step * roads.Length + index)),
                crashes[index].GroupBy(crash => history.Days[crash], (day, same) => (day, (double?)same.Sum(crash => history.Scores[crash])))))],
            UnlistedAreZero: true);
    }
}

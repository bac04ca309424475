using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Roads;

internal static class RoadPublication
{
    /// <summary>The front page's map shows the riskiest fifth of the roads in colour, but no more than this.</summary>
    private const int TopOnMap = 200;

    public static Publication Of(RoadResult result, ResultFile[] weights)
    {
        var tables = new RoadTables(result);
        var publication = Publication.Of(
            "roads",
            RoadWording.Digest(result),
            tables.Forecast(),
            report: () => RoadReport.Render(result),
            summary: result.SummaryJson,
            backtest: result.Setup.IsBacktest ? tables.Backtest : null,
            others: [new("roads.geojson", tables.Features), .. weights]
        );
        return publication with
        {
            Highlight = HighlightOf(result),
            Ledger = () => LedgerOf(result),
            IsStopgap = result.Failure is not null,
        };
    }

    private static Highlight HighlightOf(RoadResult result)
    {
        var roads = Array.ConvertAll(result.Ranked(), road => (result.FeatureOf(road), 100 * result.Chances[road]));
        var topFifth = (roads.Length + 4) / 5;
        var top = Math.Min(TopOnMap, topFifth);
        var map = Highlight.MapOfTop(roads, top, RoadWording.MapMeaning);
        return new Highlight(result.Contest(), $"The riskiest {top} roads", Map: map, IsRanking: true);
    }

    private static Ledger LedgerOf(RoadResult result)
    {
        var history = result.Job.History;
        var forecast = result.Forecasts[0];
        var simple = result.Job.EmpiricalBayes(result.Origin);
        var crashesByRoad = history.Between(0, history.LastDay).ToLookup(crash => history.Roads[crash]);

        OpenForecast? StillOpen(int road, int step)
        {
            var day = result.Origin + 1 + step;
            if (day <= history.LastDay)
            {
                return null;
            }

            var cell = result.CellOf(road, step);
            var (lower, upper) = forecast.Interval(cell, forecast.Chance(cell));
            return new OpenForecast(new Estimate(forecast.Mean(cell), lower, upper), simple.Mean(cell));
        }

        LedgerEntry EntryOf(RoadShape shape, int road)
        {
            var ahead = Enumerable.Range(0, result.Job.Horizon).Select(step => StillOpen(road, step));
            var days = crashesByRoad[road].GroupBy(crash => history.Days[crash]);
            var scores = days.Select(day => (day.Key, (double?)day.Sum(crash => history.Scores[crash])));
            return LedgerEntry.Of(shape.Id, ahead, scores);
        }

        return new Ledger(
            Ahead: result.DaysAfter(result.Origin),
            Seen: [.. Enumerable.Range(0, history.LastDay + 1).Select(result.Axis.Label)],
            Entries: [.. result.Setup.Roads.Select(EntryOf)],
            UnlistedAreZero: true
        );
    }
}

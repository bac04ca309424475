using RoadRisk.Data;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Roads;

namespace RoadRisk.Pipeline.Roads;

/// <summary>Turns prepared crashes, a network and weather into the arrays that the road models read.</summary>
internal static class RoadInputs
{
    // A day's usual weather is the average over this many earlier years, and this many days either side of its date.
    private const int UsualYears = 10;
    private const int UsualDaysAround = 10;

    /// <summary>The street of a road that has no name.</summary>
    private const int NoStreet = -1;

    public static RoadGraph GraphOf(RoadNetwork network)
    {
        var roads = network.Roads;
        var names = roads.Select(road => road.Name).Where(name => name.Length > 0).Distinct();
        var streets = names.Index().ToDictionary(street => street.Item, street => street.Index);
        return new RoadGraph(
            Metres: Array.ConvertAll(roads, road => Math.Round(road.Metres, 2)),
            Class: Array.ConvertAll(roads, road => road.Class),
            Street: Array.ConvertAll(roads, road => streets.GetValueOrDefault(road.Name, NoStreet)),
            SpeedLimit: Array.ConvertAll(roads, road => road.SpeedLimit ?? 0),
            Traffic: Array.ConvertAll(roads, road => road.Traffic ?? 0),
            Neighbours: [.. Enumerable.Range(0, roads.Length).Select(network.Neighbours)]
        );
    }

    /// <summary>The crashes that are on a road, from --since on, with days counted from then.</summary>
    public static (RoadHistory History, Backtester Backtester) HistoryOf(Preparation prepared, RoadSettings settings)
    {
        var (since, until) = settings.Periods();
        var coverage = prepared.Coverage;
        var first = FirstDay(coverage, since);
        int DayOf(DateOnly date) => date.DayNumber - first.DayNumber;

        int? asked = until is null ? null : DayOf(DateOnly.FromDateTime(until.End)) - 1;
        var backtester = Backtester.Until(asked, last: DayOf(coverage.Last));
        var onRoads = prepared.Counted.Where(crash => crash.Snap is not null);
        var crashes = onRoads.Where(crash => crash.Date >= first && crash.Date <= coverage.Last).ToArray();
        if (crashes.Length == 0 || DayOf(crashes[0].Date) > backtester.Origin)
        {
            throw new InputException(
                $"No crash on a road is left to fit. The records run from {coverage.First:yyyy-MM-dd} to "
                    + $"{coverage.Last:yyyy-MM-dd}; check --since and --until."
            );
        }

        var scores = settings.ScoresBySeverity();
        var history = new RoadHistory(
            First: first,
            LastDay: backtester.Last,
            Days: Array.ConvertAll(crashes, crash => DayOf(crash.Date)),
            Roads: Array.ConvertAll(crashes, crash => crash.Snap?.Road ?? 0),
            Scores: Array.ConvertAll(crashes, crash => scores[crash.Severity]),
            Rain: [],
            Frost: []
        );
        return (history, backtester);
    }

    /// <summary>A day whose weather is unknown gets the average of earlier years' days around that date.</summary>
    public static RoadHistory WithWeather(RoadHistory history, Weather weather, int horizon)
    {
        var days = Enumerable.Range(0, history.LastDay + 1 + horizon).Select(history.First.AddDays).ToArray();
        return history with
        {
            Rain = Array.ConvertAll(days, day => KnownOrUsual(weather.Rain, day)),
            Frost = Array.ConvertAll(days, day => KnownOrUsual(weather.Frost, day)),
        };
    }

    private static DateOnly FirstDay(Coverage coverage, Period? since)
    {
        var asked = since is null ? coverage.First : DateOnly.FromDateTime(since.Start);
        return asked > coverage.First ? asked : coverage.First;
    }

    private static float KnownOrUsual(Func<DateOnly, double?> weatherOn, DateOnly day)
    {
        if (weatherOn(day) is { } known)
        {
            return (float)known;
        }

        var similarDays =
            from yearsAgo in Enumerable.Range(1, UsualYears)
            from shift in Enumerable.Range(-UsualDaysAround, 2 * UsualDaysAround + 1)
            select day.AddYears(-yearsAgo).AddDays(shift);
        return (float)(similarDays.Average(weatherOn) ?? 0);
    }
}

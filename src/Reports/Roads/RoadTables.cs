using System.Text;
using RoadRisk.Models.Roads;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Roads;

/// <summary>roads.csv, roads.geojson and backtest.csv.</summary>
internal sealed class RoadTables(RoadResult result)
{
    private static readonly string[] Columns = ["road", "time", "mean", "lower", "upper", "p_crash"], Parameters = ["pi", "mu", "phi", "rho"];

    private readonly RoadShape[] roads = result.Setup.Roads;

    /// <summary>A row per road and day.</summary>
    public ForecastTable Forecast()
    {
        var (forecast, days) = (result.Forecasts[0], Days(result.Job.Origins[0]));
        return new ForecastTable([.. Columns, .. Parameters], [.. roads.SelectMany((road, index) => days.Select((day, step) =>
        {
            var cell = step * roads.Length + index;
            var (chance, (lower, upper)) = (forecast.Chance(cell), forecast.Interval(cell, forecast.Chance(cell)));
            return (object?[])[road.Id, day, Rounded(forecast.Mean(cell), 5), lower, upper, Rounded(chance, 5), .. forecast.Parameters.Select(values => Rounded(values[cell], 6))];
        }))]);
    }

    /// <summary>A feature per road, with the whole forecast's figures and each day's chance.</summary>
    public byte[] Features()
    {
        var (forecast, days, ranks) = (result.Forecasts[0], Days(result.Job.Origins[0]), result.Ranked().Index().ToDictionary(road => road.Item, road => road.Index + 1));
        return GeoJson.Of(new ForecastTable(["road", "name", "rank", "mean", "p_crash", "past_crashes", .. days.Select(day => $"p_{day}")], [.. roads.Select((road, index) => (object?[])
        [
            road.Id, road.Name, ranks[index], Rounded(days.Select((_, step) => forecast.Mean(step * roads.Length + index)).Sum(), 4), Rounded(result.Chances[index], 4), (int)result.PastCounts[index],
            .. days.Select((_, step) => Rounded(forecast.Chance(step * roads.Length + index), 3)),
        ])]), index => roads[index].Path);
    }

    /// <summary>It has millions of rows, so it leaves out the parameters and is written straight to bytes.</summary>
    public byte[] Backtest()
    {
        var ids = Array.ConvertAll(roads, road => Encoding.UTF8.GetString(Csv([road.Id], [])).TrimEnd('\n'));
        var bytes = new MemoryStream((int)Math.Min(int.MaxValue / 2, result.Forecasts.Length * result.Job.Horizon * ids.Sum(id => id.Length + 47L)));
        using (var writer = new StreamWriter(bytes, new UTF8Encoding(false), 1 << 16, leaveOpen: true))
        {
            writer.Write($"origin,{string.Join(',', Columns)}\n");
            foreach (var (origin, forecast) in result.Job.Origins.Zip(result.Forecasts))
            {
                Write(writer, ids, result.Axis.Label(origin), Days(origin), forecast);
            }
        }

        return bytes.ToArray();
    }

    private static void Write(StreamWriter writer, string[] ids, string origin, string[] days, RoadForecast forecast)
    {
        Span<char> line = stackalloc char[2048];
        for (var road = 0; road < ids.Length; road++)
        {
            for (var (step, cell) = (0, road); step < days.Length; step++, cell += ids.Length)
            {
                var chance = forecast.Chance(cell);
                var (lower, upper) = forecast.Interval(cell, chance);
                line.TryWrite($"{origin},{ids[road]},{days[step]},{(float)forecast.Mean(cell):G4},{lower},{upper},{(float)chance:G4}\n", out var length);
                writer.Write(line[..length]);
            }
        }
    }

    private string[] Days(int origin) => [.. Enumerable.Range(origin + 1, result.Job.Horizon).Select(result.Axis.Label)];
}

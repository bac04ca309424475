using System.Text;
using RoadRisk.Models.Roads;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Roads;

/// <summary>roads.csv, roads.geojson and backtest.csv.</summary>
internal sealed class RoadTables(RoadResult result)
{
    /// <summary>About how long a row of the backtest is without its road's id, to size the buffer.</summary>
    private const long BytesBesideId = 47;

    private const int WriteBuffer = 1 << 16;
    private const int LongestRow = 2048;

    private static readonly string[] Columns = ["road", "time", "mean", "lower", "upper", "p_crash"];
    private static readonly string[] Parameters = ["pi", "mu", "phi", "rho"];

    private readonly RoadShape[] roads = result.Setup.Roads;

    /// <summary>A row per road and day.</summary>
    public ForecastTable Forecast()
    {
        var days = result.DaysAfter(result.Origin);
        var rows = new List<object?[]>(roads.Length * days.Length);
        for (var road = 0; road < roads.Length; road++)
        {
            for (var step = 0; step < days.Length; step++)
            {
                rows.Add(ForecastRow(roads[road].Id, days[step], result.CellOf(road, step)));
            }
        }

        return new ForecastTable([.. Columns, .. Parameters], rows);
    }

    /// <summary>A feature per road, with the whole forecast's figures and each day's chance.</summary>
    public byte[] Features()
    {
        var rows = new object?[roads.Length][];
        foreach (var (index, road) in result.Ranked().Index())
        {
            rows[road] = FeatureRow(road, rank: index + 1);
        }

        var dailyChances = result.DaysAfter(result.Origin).Select(day => $"p_{day}");
        string[] columns = ["road", "name", "rank", "mean", "p_crash", "past_crashes", .. dailyChances];
        return GeoJson.Of(new ForecastTable(columns, rows), road => roads[road].Path);
    }

    /// <summary>It has millions of rows, so it leaves out the parameters and is written straight to bytes.</summary>
    public byte[] Backtest()
    {
        var ids = Array.ConvertAll(roads, road => CsvCell(road.Id));
        var expectedBytes = result.Forecasts.Length * result.Job.Horizon * ids.Sum(id => id.Length + BytesBesideId);
        var bytes = new MemoryStream((int)Math.Min(int.MaxValue / 2, expectedBytes));

        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using (var writer = new StreamWriter(bytes, encoding, WriteBuffer, leaveOpen: true))
        {
            writer.Write($"origin,{string.Join(',', Columns)}\n");
            foreach (var (origin, forecast) in result.Job.Origins.Zip(result.Forecasts))
            {
                WriteOrigin(writer, ids, result.Axis.Label(origin), result.DaysAfter(origin), forecast);
            }
        }

        return bytes.ToArray();
    }

    private object?[] ForecastRow(string id, string day, int cell)
    {
        var forecast = result.Forecasts[0];
        var mean = Rounded(forecast.Mean(cell), digits: 5);
        var chance = forecast.Chance(cell);
        var (lower, upper) = forecast.Interval(cell, chance);
        var parameters = forecast.Parameters.Select(values => Rounded(values[cell], digits: 6));
        return [id, day, mean, lower, upper, Rounded(chance, digits: 5), .. parameters];
    }

    private object?[] FeatureRow(int road, int rank)
    {
        var forecast = result.Forecasts[0];
        var cells = Enumerable.Range(0, result.Job.Horizon).Select(step => result.CellOf(road, step)).ToArray();
        return
        [
            roads[road].Id,
            roads[road].Name,
            rank,
            Rounded(cells.Sum(forecast.Mean), digits: 4),
            Rounded(result.Chances[road], digits: 4),
            (int)result.PastCounts[road],
            .. cells.Select(cell => Rounded(forecast.Chance(cell), digits: 3)),
        ];
    }

    /// <summary>Quoted and guarded as it would be in any other table.</summary>
    private static string CsvCell(string text) => Encoding.UTF8.GetString(Csv([text], rows: [])).TrimEnd('\n');

    private static void WriteOrigin(
        StreamWriter writer,
        string[] ids,
        string origin,
        string[] days,
        RoadForecast forecast
    )
    {
        Span<char> line = stackalloc char[LongestRow];
        for (var road = 0; road < ids.Length; road++)
        {
            var id = ids[road];
            for (var step = 0; step < days.Length; step++)
            {
                var cell = step * ids.Length + road;
                var mean = (float)forecast.Mean(cell);
                var chance = forecast.Chance(cell);
                var (lower, upper) = forecast.Interval(cell, chance);
                line.TryWrite(
                    $"{origin},{id},{days[step]},{mean:G4},{lower},{upper},{(float)chance:G4}\n",
                    out var length
                );
                writer.Write(line[..length]);
            }
        }
    }
}

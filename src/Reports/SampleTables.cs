using RoadRisk.Models;
using RoadRisk.Models.Simulation;

namespace RoadRisk.Reports;

/// <summary>The simulated town as the tables that a user would bring.</summary>
internal static class SampleTables
{
    public const int LastYear = 2025;

    /// <summary>A study that allows all five analyses.</summary>
    public static ResultFile[] Town(long seed)
    {
        const int JunctionsAcross = 20;
        const int Years = 6;

        var town = new SimulatedStreets(seed, JunctionsAcross);
        return
        [
            new("crashes.csv", () => Crashes(town, Years, perDay: 5)),
            new("network.geojson", () => Network(town)),
            new("weather.csv", () => Weather(town, Years)),
            new("flows.csv", () => Flows(seed, days: 28, minutes: 30)),
            new("links.csv", Links),
        ];
    }

    public static ForecastTable Sites(long seed, int count, int years = 9)
    {
        var firstYear = LastYear - years + 1;
        var rows = new List<object?[]>();
        foreach (var site in SimulatedTown.Junctions(seed, count, years))
        {
            foreach (var (index, crashes) in site.Crashes.Index())
            {
                var year = firstYear + index;
                rows.Add([site.Name, year, crashes, site.MajorVolume, site.MinorVolume, site.Control, site.SpeedLimit]);
            }
        }

        string[] columns = ["site", "year", "crashes", "major_volume", "minor_volume", "control", "speed_limit"];
        return new ForecastTable(columns, rows);
    }

    /// <summary>Ends in December of the last year, if the months are whole years.</summary>
    public static ForecastTable Months(long seed, int zones, int months)
    {
        var firstMonth = FirstDay(years: (months + 11) / 12);
        var rows = new List<object?[]>();
        foreach (var zone in SimulatedRegion.Zones(seed, zones, months))
        {
            foreach (var (index, crashes) in zone.Crashes.Index())
            {
                rows.Add([$"{firstMonth.AddMonths(index):yyyy-MM}", zone.Name, crashes]);
            }
        }

        return new ForecastTable(["month", "zone", "crashes"], rows);
    }

    public static ForecastTable Zones(long seed, int zones)
    {
        var region = SimulatedRegion.Zones(seed, zones, months: 0);
        var rows = region.Select(object?[] (zone) => [zone.Name, zone.Place.Lon, zone.Place.Lat]);
        return new ForecastTable(["zone", "lon", "lat"], [.. rows]);
    }

    public static byte[] Network(SimulatedStreets town)
    {
        var streets = town.Streets().ToArray();
        var rows = streets.Select(
            object?[] (street) => [street.Id, street.Name, street.Class, street.SpeedLimit, street.District]
        );
        var table = new ForecastTable(["id", "name", "highway", "maxspeed", "district"], [.. rows]);
        return GeoJson.Of(table, row => streets[row].Path);
    }

    /// <summary>Ends with the last year.</summary>
    public static byte[] Crashes(SimulatedStreets town, int years, double perDay)
    {
        var crashes = town.Crashes(FirstDay(years), DaysIn(years), perDay);
        return ForecastTable.Csv(["id", "date", "severity", "lon", "lat"], crashes.Select(CrashRow));
    }

    public static byte[] Days(SimulatedStreets town, int years, double perDay)
    {
        var counts = town.Crashes(FirstDay(years), DaysIn(years), perDay).CountBy(crash => crash.Date).ToDictionary();
        var days = Enumerable.Range(0, DaysIn(years)).Select(FirstDay(years).AddDays);
        var rows = days.Select(object?[] (day) => [Iso(day), counts.GetValueOrDefault(day)]);
        return ForecastTable.Csv(["date", "crashes"], rows);
    }

    public static byte[] Weather(SimulatedStreets town, int years)
    {
        var days = town.Weather(FirstDay(years), DaysIn(years));
        var rows = days.Select(object?[] (day) => [Iso(day.Date), day.Temperature, day.Rain]);
        return ForecastTable.Csv(["date", "temperature_c", "rain_mm"], rows);
    }

    /// <summary>Ends on the last day of the last year.</summary>
    public static byte[] Flows(long seed, int days, int minutes = 15)
    {
        var start = FirstDay(years: 0).AddDays(-days).ToDateTime(TimeOnly.MinValue);
        var axis = new TimeAxis(start, minutes);
        var steps = days * TimeAxis.Day / minutes;

        IEnumerable<object?[]> Rows()
        {
            foreach (var (step, counts) in SimulatedTraffic.Readings(seed, axis, steps).Index())
            {
                foreach (var (detector, count) in SimulatedTraffic.Detectors.Zip(counts))
                {
                    yield return [axis.Label(step), detector, count];
                }
            }
        }

        return ForecastTable.Csv(["time", "detector", "flow"], Rows());
    }

    /// <summary>The first two detectors feed the third.</summary>
    public static byte[] Links()
    {
        var detectors = SimulatedTraffic.Detectors;
        object?[][] rows =
        [
            [detectors[0], detectors[2]],
            [detectors[1], detectors[2]],
        ];
        return ForecastTable.Csv(["upstream", "downstream"], rows);
    }

    private static object?[] CrashRow(SimulatedCrash crash) =>
        [crash.Id, Iso(crash.Date), Json.Word(crash.Severity), crash.Place?.Lon, crash.Place?.Lat];

    /// <summary>Of so many whole years that end with the last year.</summary>
    private static DateOnly FirstDay(int years) => new(LastYear + 1 - years, 1, 1);

    private static int DaysIn(int years) => FirstDay(years: 0).DayNumber - FirstDay(years).DayNumber;

    private static string Iso(DateOnly day) => $"{day:yyyy-MM-dd}";
}

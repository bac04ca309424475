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
        var town = new SimulatedStreets(seed, 20);
        return
        [
            new("crashes.csv", () => Crashes(town, years: 6, perDay: 5)), new("network.geojson", () => Network(town)), new("weather.csv", () => Weather(town, years: 6)),
            new("flows.csv", () => Flows(seed, days: 28, minutes: 30)), new("links.csv", Links),
        ];
    }

    public static ForecastTable Sites(long seed, int count, int years = 9) => new(
        ["site", "year", "crashes", "major_volume", "minor_volume", "control", "speed_limit"],
        [.. SimulatedTown.Junctions(seed, count, years).SelectMany(site => site.Crashes.Select((crashes, index) =>
            (object?[])[site.Name, LastYear - years + 1 + index, crashes, site.MajorVolume, site.MinorVolume, site.Control, site.SpeedLimit]))]);

    /// <summary>Ends in December of the last year, if the months are whole years.</summary>
    public static ForecastTable Months(long seed, int zones, int months) => new(
        ["month", "zone", "crashes"],
        [.. SimulatedRegion.Zones(seed, zones, months).SelectMany(zone => zone.Crashes.Select((crashes, index) =>
            (object?[])[$"{new DateOnly(LastYear + 1 - (months + 11) / 12, 1, 1).AddMonths(index):yyyy-MM}", zone.Name, crashes]))]);

    public static ForecastTable Zones(long seed, int zones) =>
        new(["zone", "lon", "lat"], [.. SimulatedRegion.Zones(seed, zones, 0).Select(zone => (object?[])[zone.Name, zone.Place.Lon, zone.Place.Lat])]);

    public static byte[] Network(SimulatedStreets town)
    {
        var streets = town.Streets().ToArray();
        return GeoJson.Of(
            new ForecastTable(["id", "name", "highway", "maxspeed", "district"], Array.ConvertAll(streets, street => (object?[])[street.Id, street.Name, street.Class, street.SpeedLimit, street.District])),
            row => streets[row].Path);
    }

    /// <summary>Ends with the last year.</summary>
    public static byte[] Crashes(SimulatedStreets town, int years, double perDay) => ForecastTable.Csv(
        ["id", "date", "severity", "lon", "lat"],
        town.Crashes(FirstDay(years), Days(years), perDay).Select(crash => (object?[])[crash.Id, $"{crash.Date:yyyy-MM-dd}", Json.Word(crash.Severity), crash.Place?.Lon, crash.Place?.Lat]));

    public static byte[] Days(SimulatedStreets town, int years, double perDay)
    {
        var counts = town.Crashes(FirstDay(years), Days(years), perDay).CountBy(crash => crash.Date).ToDictionary();
        return ForecastTable.Csv(["date", "crashes"], Enumerable.Range(0, Days(years)).Select(FirstDay(years).AddDays).Select(day => (object?[])[$"{day:yyyy-MM-dd}", counts.GetValueOrDefault(day)]));
    }

    public static byte[] Weather(SimulatedStreets town, int years) =>
        ForecastTable.Csv(["date", "temperature_c", "rain_mm"], town.Weather(FirstDay(years), Days(years)).Select(day => (object?[])[$"{day.Date:yyyy-MM-dd}", day.Temperature, day.Rain]));

    /// <summary>Ends on the last day of the last year.</summary>
    public static byte[] Flows(long seed, int days, int minutes = 15)
    {
        var axis = new TimeAxis(FirstDay(0).AddDays(-days).ToDateTime(default), minutes);
        return ForecastTable.Csv(["time", "detector", "flow"], SimulatedTraffic.Readings(seed, axis, days * TimeAxis.Day / minutes)
            .SelectMany((counts, step) => SimulatedTraffic.Detectors.Zip(counts, (name, count) => (object?[])[axis.Label(step), name, count])));
    }

    public static byte[] Links() => ForecastTable.Csv(["upstream", "downstream"], SimulatedTraffic.Detectors[..2].Select(name => (object?[])[name, SimulatedTraffic.Detectors[2]]));

    private static DateOnly FirstDay(int years) => new(LastYear + 1 - years, 1, 1);

    private static int Days(int years) => FirstDay(0).DayNumber - FirstDay(years).DayNumber;
}

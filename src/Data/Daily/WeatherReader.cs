using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>Reads the weather columns of a daily table, whether it has the crashes too or not.</summary>
internal static class WeatherReader
{
    /// <summary>A wet day has more millimetres than this, unless the user says otherwise.</summary>
    public const double UsualRainThreshold = 2.6;

    /// <summary>About the coldest ever recorded, in Celsius. Anything lower is a code such as −999.</summary>
    private const double LowestTemperature = -90;

    /// <summary>Above the hottest ever recorded, even in Fahrenheit.</summary>
    private const double HighestTemperature = 140;

    /// <summary>More rain or snow than this in a day is a code such as 9999.</summary>
    private const double HighestPrecipitation = 5000;

    /// <summary>A day's mean above this is not credible in Celsius, so the column is in Fahrenheit.</summary>
    private const double HighestMeanCelsius = 48;

    private const double MillimetresPerInch = 25.4;

    public static bool IsWeather(Column column) => IsWeatherName(column.Name);

    /// <summary>Dates and weather, and no count.</summary>
    public static bool IsRecognised(string file, byte[] bytes) =>
        Recognition.Passes(() => HoldsOnlyWeather(ReadTable(file, bytes, new TableOptions(HeadOnly: true), [])));

    public static Weather Read(
        string file,
        byte[] bytes,
        TableOptions options,
        double rainThreshold,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        // --sheet is for the workbook of crashes.
        var table = ReadTable(file, bytes, options with { Sheet = null }, warnings);
        var time = FindDates(table) ?? throw table.Missing("date", "Call it date");
        return From(table, time, options, rainThreshold, choices, warnings)
            ?? throw table.Missing(
                "weather",
                "Call the columns temperature (or tmin and tmax), precipitation and snow"
            );
    }

    /// <summary>Null if the table has none. Rows of one day, as of several stations or series, are averaged.</summary>
    public static Weather? From(
        Table table,
        TimeColumn time,
        TableOptions options,
        double rainThreshold,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        var columns = WeatherColumns.In(table);
        var dayNumbers = Array.ConvertAll(time.Resolve(table, options, TimeAxis.Day), DayNumberOf);
        if (columns.Count == 0 || dayNumbers.Min() is not { } firstDay)
        {
            return null;
        }

        var days = dayNumbers.Max().GetValueOrDefault() - firstDay + 1;
        var dayOfRow = Array.ConvertAll(time.Column.Codes, code => dayNumbers[code] - firstDay);
        var numbers = new NumberReader(table, options.Decimal, warnings);
        var averager = new DayAverager(table, dayOfRow, days, numbers, warnings);

        var temperature = MeanTemperature(columns, averager);
        var isFahrenheit = IsFahrenheit(columns, temperature);
        var celsius = isFahrenheit ? Array.ConvertAll(temperature, ToCelsius) : temperature;

        var rainColumn = columns.GetValueOrDefault(WeatherKind.Rain);
        var threshold = InUnitOf(rainColumn, rainThreshold);
        choices.Add(Describe(table.File, columns, isFahrenheit, threshold));

        var rain = averager.Average(rainColumn, lowest: 0, HighestPrecipitation);
        var snow = averager.Average(columns.GetValueOrDefault(WeatherKind.Snow), lowest: 0, HighestPrecipitation);
        return new Weather(DateOnly.FromDayNumber(firstDay), celsius, rain, snow, threshold);
    }

    private static bool IsWeatherName(string name) => WeatherColumns.KindOf(name) != WeatherKind.None;

    private static Table ReadTable(string file, byte[] bytes, TableOptions options, ICollection<string> warnings) =>
        TableReader.Read(file, bytes, options, IsKnownName, warnings);

    private static bool IsKnownName(string name) =>
        TimeColumn.IsUsualName(ColumnNames.Key(name)) || IsWeatherName(name);

    private static TimeColumn? FindDates(Table table) => TimeColumn.Find(table, named: null, option: "");

    private static bool HoldsOnlyWeather(Table table)
    {
        var hasDays = FindDates(table) is { HasDay: true };
        return hasDays && table.Columns.Any(IsWeather) && !table.Columns.Any(MayBeCount);

        static bool MayBeCount(Column column) =>
            UsualNames.CountLikeness(column.Key) > 0 || UsualNames.MentionsCrashes(column);
    }

    private static int? DayNumberOf(DateTime? time) =>
        time is null ? null : DateOnly.FromDateTime(time.Value).DayNumber;

    /// <summary>Each day's mean, or else the midpoint of its lowest and highest, in the table's own unit.</summary>
    private static double?[] MeanTemperature(Dictionary<WeatherKind, Column> columns, DayAverager averager)
    {
        var mean = Average(WeatherKind.MeanTemperature);
        var lowest = Average(WeatherKind.LowestTemperature);
        var highest = Average(WeatherKind.HighestTemperature);
        return [.. mean.Select((given, day) => given ?? (lowest[day] + highest[day]) / 2)];

        double?[] Average(WeatherKind kind) =>
            averager.Average(columns.GetValueOrDefault(kind), LowestTemperature, HighestTemperature);
    }

    private static bool IsFahrenheit(Dictionary<WeatherKind, Column> columns, double?[] temperature)
    {
        var temperatureColumns = columns.Keys.Where(WeatherColumns.IsTemperature).Select(kind => columns[kind]);
        return temperature.Max() > HighestMeanCelsius || temperatureColumns.Any(WeatherColumns.SaysFahrenheit);
    }

    private static double? ToCelsius(double? fahrenheit) => (fahrenheit - 32) / 1.8;

    /// <summary>The usual threshold is in millimetres. Any other is in the unit of the user's column already.</summary>
    private static double InUnitOf(Column? rain, double threshold)
    {
        var isInches = rain is not null && WeatherColumns.SaysInches(rain);
        return isInches && threshold == UsualRainThreshold ? threshold / MillimetresPerInch : threshold;
    }

    private static string Describe(
        string file,
        Dictionary<WeatherKind, Column> columns,
        bool isFahrenheit,
        double rainThreshold
    )
    {
        var names = Words.List(columns.Values.Select(column => column.Name));
        var unit = isFahrenheit ? ", in Fahrenheit" : "";
        var description = $"Weather comes from {names} in {file}{unit}.";
        if (columns.TryGetValue(WeatherKind.Rain, out var rain))
        {
            description += $" A wet day has more than {rainThreshold:0.###} of {rain.Name}.";
        }

        return description;
    }
}

using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models.Daily;
using RoadRisk.Pipeline.Crashes;

namespace RoadRisk.Pipeline.Daily;

internal sealed record DailySettings : CrashAnalysisSettings
{
    private const string None = "none", Search = "search";

    public DailyMethod Model { get; init; }

    /// <summary>Which of a study's files has the weather.</summary>
    public string? Weather { get; init; }

    public double RainThreshold { get; init; } = WeatherReader.UsualRainThreshold;

    public string? Series { get; init; }

    public string? Time { get; init; }

    public string? Covariates { get; init; }

    public string? Country { get; init; }

    public int? Variant { get; init; }

    public int? Harmonics { get; init; }

    public string? Order { get; init; }

    public string? TrendBreak { get; init; }

    public override void Check()
    {
        base.Check();
        CheckRange("--horizon", Horizon, 1, 732);
        CheckRange("--rain-threshold", RainThreshold, 0, 1000);
        CheckRange("--variant", Variant, 1, 3);
        CheckRange("--harmonics", Harmonics, 0, 50);
        _ = (Limits(default), Countries());
    }

    public DailyOptions ForReader() => new(SeriesOptions(DailyOptions.Usual, Series, Time), Horizon ?? DailyJob.Year, Covariates, RainThreshold);

    /// <summary>Those whose holidays may be used.</summary>
    public string[] Countries() => Country is null ? HolidayCalendars.Countries : Is(Country, None) ? [] : [HolidayCalendars.Check(Country)];

    public SearchLimits Limits(DateOnly first) => new(
        Variant,
        Harmonics,
        Order is null ? null : Array.ConvertAll(Order.Split(','), text => int.TryParse(text, out var lags) ? lags : -1) is [>= 0 and <= 7 and var p, >= 0 and <= 7 and var q] ? new ArmaOrder(p, q)
            : throw new InputException("--order must be two whole numbers from 0 to 7, the AR and the MA order, such as 1,2."),
        Is(TrendBreak, None) || Is(TrendBreak, Search) || Period.Parse(TrendBreak, "--trend-break") is not { } day ? null : DateOnly.FromDateTime(day.Start).DayNumber - first.DayNumber,
        Is(TrendBreak, None));

    private static bool Is(string? given, string word) => word.Equals(given, StringComparison.OrdinalIgnoreCase);
}

using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models.Daily;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Pipeline.Daily;

internal sealed record DailySettings : CrashAnalysisSettings
{
    private const int DefaultHorizon = DailyJob.Year;

    /// <summary>The highest AR or MA order: a week of lags.</summary>
    private const int MaxOrder = 7;

    private const string None = "none";

    private const string Search = "search";

    [Option("`auto` has counts, a moving level and holidays; `paper` is the regression of Procházka et al.")]
    public DailyMethod Model { get; init; } = DailyMethod.Auto;

    [Option("How many days to forecast.", Takes = "DAYS")]
    [Range(1, DailyJob.MaxHorizon)]
    [Default(DefaultHorizon)]
    public override int? Horizon { get; init; }

    [Option(Recurring.WeatherHelp, IsFile = true)]
    [DefaultInWords("such columns in the table of counts")]
    public string? Weather { get; init; }

    [Option(Recurring.RainThresholdHelp, Takes = "AMOUNT")]
    [Range(0, Recurring.MaxRainThreshold)]
    public double RainThreshold { get; init; } = WeatherReader.UsualRainThreshold;

    [Option("The column that names the series.", Takes = "COLUMN", ReadsFile = true)]
    public string? Series { get; init; }

    [Option(Recurring.TimeHelp, Takes = "COLUMN", ReadsFile = true)]
    public string? Time { get; init; }

    [Option("Further regressors, or `none`.", Takes = "TERMS")]
    [DefaultInWords("the other columns of numbers whose names don't describe crashes")]
    public string? Covariates { get; init; }

    [Option("For `auto`: whose national holidays to use, such as `GB`, or `none`.", Takes = "CODE")]
    [DefaultInWords("the calendar that fits the counts best, if any does")]
    public string? Country { get; init; }

    [Option("The paper's variant: 1 has weather, 2 has none, and 3 has further terms too.", Takes = "1|2|3")]
    [Range(1, 3)]
    [DefaultInWords("chosen by BIC")]
    public int? Variant { get; init; }

    [Option("The paper's Fourier pairs.", Takes = "K")]
    [Range(0, 50)]
    [DefaultInWords("chosen by BIC")]
    public int? Harmonics { get; init; }

    [Option("The paper's AR and MA orders, each from 0 to {0}.", MaxOrder, Takes = "P,Q")]
    [DefaultInWords("chosen by BIC")]
    public string? Order { get; init; }

    [Option("Where the paper's trend levels off.", Takes = $"DAY|{Search}|{None}")]
    [Default(Search)]
    public string? TrendBreak { get; init; }

    public int HorizonOrDefault() => Horizon ?? DefaultHorizon;

    public override void Check()
    {
        base.Check();

        // Each of these refuses text that it cannot parse.
        _ = Limits(first: default);
        _ = Countries();
    }

    public DailyOptions ForReader() =>
        new(SeriesOptions(DailyOptions.Usual, Series, Time), HorizonOrDefault(), Covariates, RainThreshold);

    /// <summary>Those whose holidays may be used.</summary>
    public string[] Countries()
    {
        if (Country is null)
        {
            return HolidayCalendars.Countries;
        }

        if (Is(Country, None))
        {
            return [];
        }

        return [HolidayCalendars.Check(Country)];
    }

    /// <summary>The parts of the paper's search that the user has fixed.</summary>
    /// <param name="first">The series' first day, from which the break is counted.</param>
    public SearchLimits Limits(DateOnly first) =>
        new(Variant, Harmonics, FixedOrder(), FixedBreak(first), HasNoTrend: Is(TrendBreak, None));

    private ArmaOrder? FixedOrder()
    {
        if (Order is null)
        {
            return null;
        }

        if (WholeNumbers.Parse(Order, lowest: 0, highest: MaxOrder) is not [var autoregressive, var movingAverage])
        {
            throw new InputException(
                $"--order must be two whole numbers from 0 to {MaxOrder}, the AR and the MA order, such as 1,2."
            );
        }

        return new ArmaOrder(autoregressive, movingAverage);
    }

    private int? FixedBreak(DateOnly first)
    {
        var namesNoDay = Is(TrendBreak, None) || Is(TrendBreak, Search);
        if (namesNoDay || Period.Parse(TrendBreak, "--trend-break") is not { } day)
        {
            return null;
        }

        return DateOnly.FromDateTime(day.Start).DayNumber - first.DayNumber;
    }

    private static bool Is(string? given, string word) => word.Equals(given, StringComparison.OrdinalIgnoreCase);
}

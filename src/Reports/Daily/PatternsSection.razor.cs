using RoadRisk.Models.Daily;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Daily;

public sealed partial class PatternsSection
{
    /// <summary>A twelfth of a leap year.</summary>
    private const double DaysInMonth = 30.5;

    private static readonly string[] EffectHeadings = ["Day", "Has", "Change", "95% interval"];

    private readonly DailyResult result;

    internal PatternsSection(DailyResult result) => this.result = result;

    private bool HasEffects => result.Fits.Any(fit => fit.Effects.Length > 0);

    private Chart Week(int series)
    {
        double[] Percents(Func<Estimate, double> share) =>
            Array.ConvertAll(result.Fits[series].Weekdays, day => 100 * share(day));

        var days = Chart.Ordinals(DailyWording.Weekdays.Length);
        var bars = new Trace("Weekday", Mark.Bars, days, Percents(day => day.Mean));
        var intervals = new Trace("", Mark.Intervals, days, Percents(day => day.Lower), Percents(day => day.Upper));
        return new Chart("Weekday", "Above or below the average (%)", [bars, intervals])
        {
            Ticks = Array.ConvertAll(DailyWording.Weekdays, day => day[..3]),
        };
    }

    /// <summary>Null if the model has no season.</summary>
    private Chart? Year(int series)
    {
        var profile = result.Fits[series].Year;
        if (profile.Length == 0)
        {
            return null;
        }

        // The profile starts on the first day of the data, and the chart in January.
        var points = Enumerable.Range(0, profile.Length).OrderBy(MonthOf).ToArray();
        var changes = Array.ConvertAll(points, point => profile[point]);
        var season = Trace.Of("Season", Array.ConvertAll(points, MonthOf), changes, scale: 100);
        return new Chart("Time of year", "Above or below the level (%)", season) { Ticks = Chart.Months };
    }

    /// <summary>Where a point of the year's profile falls, with 1 for the start of January.</summary>
    private double MonthOf(int point)
    {
        var day = result.Setup.Axis[point * DailySummary.YearStep];
        return (day.DayOfYear - 1) / DaysInMonth + 1;
    }

    private static IEnumerable<Cell[]> EffectRows(DailySummary fit)
    {
        foreach (var (index, effect) in fit.Effects.Index())
        {
            var change = effect.Change;
            yield return
            [
                new(effect.Meaning, Order: index),
                new(InWords(change)),
                new(DailyWording.Signed(change.Mean), change.Mean),
                new(DailyWording.SignedRange(change), change.Upper),
            ];
        }
    }

    private static string InWords(Estimate change) =>
        change switch
        {
            { Lower: > 0 } => "more crashes",
            { Upper: < 0 } => "fewer crashes",
            _ => "no clear effect",
        };
}

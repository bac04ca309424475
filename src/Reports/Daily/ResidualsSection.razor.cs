using RoadRisk.Models.Daily;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Daily;

public sealed partial class ResidualsSection
{
    /// <summary>The p-value below which the Ljung–Box test is taken to have found a pattern.</summary>
    private const double Significance = 0.01;

    private readonly DailyResult result;

    /// <summary>The names of the series whose errors keep a pattern.</summary>
    private readonly string[] patterned;

    internal ResidualsSection(DailyResult result)
    {
        this.result = result;
        patterned = [.. result.Fits.Where(fit => fit.Check.LjungBox < Significance).Select(DailyResult.NameOf)];
    }

    private Chart[] ChartsOf(int series)
    {
        var check = result.Fits[series].Check;
        return [Errors(check), Autocorrelation(check)];
    }

    private Chart Errors(ResidualCheck check)
    {
        var days = Chart.Times(result.Setup.Axis, first: 0, check.Residuals.Length);
        var errors = Array.ConvertAll(check.Residuals, residual => Math.Round(residual, 2));
        return Chart.OverTime("Date", "Error (standard deviations)", [new Trace("", Mark.Observed, days, errors)]);
    }

    private static Chart Autocorrelation(ResidualCheck check)
    {
        var lags = check.Autocorrelation.Length;
        var bars = new Trace("Errors", Mark.Bars, Chart.Ordinals(lags), check.Autocorrelation);

        // Two standard errors of the autocorrelation of independent errors.
        var noise = 2 / Math.Sqrt(check.Residuals.Count(float.IsFinite));
        var chance = Trace.RangeOfChance(left: 0, right: lags + 1, lower: -noise, upper: noise);

        return new Chart("Days apart", "Autocorrelation", [bars, chance]);
    }
}

using RoadRisk.Models.Hotspots;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

public sealed partial class ApmSection
{
    /// <summary>Fewer points make a straight line, which shows nothing.</summary>
    private const int FewestPointsToPlot = 3;

    /// <summary>The standard errors on each side of a normal 95% interval.</summary>
    private const double Errors95 = 1.96;

    /// <summary>The plot's axis is logarithmic where the expected counts span a ratio between these two.</summary>
    private const double NarrowestLogAxis = 10;
    private const double WidestLogAxis = 1e4;

    private static readonly string[] Headings =
    [
        "Term",
        "Estimate",
        "Standard error",
        "Clustered by site",
        "Crashes multiplied by",
        "95% interval",
    ];

    private readonly ApmFit apm;
    private readonly CumulativeResiduals residuals;

    internal ApmSection(HotspotFit fit)
    {
        apm = fit.Apm;
        residuals = fit.Residuals;
    }

    /// <summary>The coefficient of variation of a gamma distribution whose shape is the dispersion.</summary>
    private double SpreadPercent => 100 / Math.Sqrt(apm.Dispersion);

    private static string[] Row(Coefficient coefficient) =>
        [
            coefficient.Term == Apm.Time ? "t (each year)" : coefficient.Term,
            Figures.Short(coefficient.Estimate),
            Figures.Short(coefficient.StdError),
            Figures.Short(coefficient.ClusteredError),
            .. MultiplierAndInterval(coefficient),
        ];

    private static string[] MultiplierAndInterval(Coefficient coefficient)
    {
        var term = coefficient.Term;
        if (term == Apm.Intercept)
        {
            return [Figures.None, Figures.None];
        }

        var isLogarithm =
            term.StartsWith("log(", StringComparison.Ordinal) || term.StartsWith("log1p(", StringComparison.Ordinal);
        var step = isLogarithm ? Math.Log(2) : 1;

        string Multiplier(double errors)
        {
            var slope = coefficient.Estimate + errors * coefficient.ClusteredError;
            return Figures.Fixed(Math.Exp(step * slope), decimals: 3);
        }

        return [Multiplier(errors: 0), $"{Multiplier(-Errors95)}–{Multiplier(Errors95)}"];
    }

    private Chart Cure()
    {
        var expected = residuals.Expected;
        var lowerLimit = Array.ConvertAll(residuals.Limit, limit => -limit);
        var chance = new Trace("Range due to chance", Mark.Band, expected, lowerLimit, residuals.Limit);
        var cumulative = new Trace("Observed less expected", Mark.Line, expected, residuals.Residual);

        var isLogarithmic = expected[^1] > NarrowestLogAxis * expected[0] && expected[^1] < WidestLogAxis * expected[0];
        return new Chart(
            "Crashes a year expected of similar sites",
            "Cumulative residual (crashes)",
            [chance, cumulative],
            LogX: isLogarithmic
        );
    }
}

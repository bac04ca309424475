using MathNet.Numerics.Statistics;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>A further column of a daily table, on the grid.</summary>
/// <param name="Values">For each series and day; null where it is unknown.</param>
internal sealed record DailyCovariate(string Name, double?[][] Values)
{
    /// <summary>In standard deviations from the mean of the days up to the origin, with NaN where unknown.</summary>
    public Term ToTerm(int series, int origin)
    {
        var days = Values[series];
        var (centre, scale) = CentreAndScale([.. Backtester.KnownAt(origin, days).OfType<double>()]);
        var standardised = Array.ConvertAll(days, value => (value - centre) / scale ?? double.NaN);
        return new Term(Name, TermKind.Further, standardised, Meaning: $"{Name} higher by {scale:G3}");
    }

    /// <summary>A column of 0 and 1 is left as it is, and so is one with no spread to divide by.</summary>
    private static (double Centre, double Scale) CentreAndScale(double[] fitted)
    {
        var isIndicator = fitted.All(value => value is 0 or 1);
        var sd = fitted.StandardDeviation();
        if (!isIndicator && sd > 0)
        {
            return (fitted.Mean(), sd);
        }

        return (Centre: 0, Scale: 1);
    }
}

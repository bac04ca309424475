using RoadRisk.Data;
using RoadRisk.Data.Series;
using RoadRisk.Models.Backtesting;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>Applies --backtest: the times from which a run forecasts, the first of which is its fit's origin.</summary>
internal static class ForecastOrigins
{
    /// <param name="lack">What a backtest needs and may not have, such as "later years to roll through".</param>
    /// <exception cref="InputException">A backtest was asked for, and nothing lies after the origin.</exception>
    public static int[] Of(Backtester backtester, bool isBacktest, int stride, string lack)
    {
        if (!isBacktest)
        {
            return [backtester.Origin];
        }

        if (!backtester.HasLaterData)
        {
            throw new InputException($"--backtest needs {lack}. Give an earlier --until.");
        }

        return backtester.RollingOrigins(stride);
    }

    public static int[] Of(SeriesGrid grid, bool isBacktest, int stride)
    {
        var end = grid.Axis.Label(grid.Last);
        var lack = $"later values to roll through, and {grid.Layout.Table.File} ends at {end}";
        return Of(grid.Backtester, isBacktest, stride, lack);
    }
}

using RoadRisk.Data;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;

namespace RoadRisk.Pipeline.Studies;

/// <summary>The settings that every analysis has. Each is the command-line option of that name; null means "work it out".</summary>
internal abstract record AnalysisSettings
{
    /// <summary>Which of a study's files is the main input.</summary>
    public string? File { get; init; }

    public long Seed { get; init; } = 1;

    public string? Count { get; init; }

    public string? Since { get; init; }

    public string? Until { get; init; }

    public int? Horizon { get; init; }

    public bool Backtest { get; init; }

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public DecimalMark? Decimal { get; init; }

    public DateOrder? DateOrder { get; init; }

    public TableOptions TableOptions() => new(Sheet, Encoding, Decimal, DateOrder);

    public (Period? Since, Period? Until) Periods() => (Period.Parse(Since, "--since"), Period.Parse(Until, "--until"));

    public SeriesOptions SeriesOptions(SeriesOptions usual, string? series, string? time) =>
        usual with { Table = TableOptions(), Series = series, Time = time, Count = Count, Since = Periods().Since, Until = Periods().Until };

    /// <summary>The fit's origin, and after it a backtest's.</summary>
    public int[] Origins(SeriesGrid grid, int stride) => !Backtest ? [grid.Origin]
        : grid.Last > grid.Origin ? [.. Enumerable.Range(0, (grid.Last - grid.Origin - 1) / stride + 1).Select(index => grid.Origin + index * stride)]
        : throw new InputException($"--backtest needs later values to roll through, and {grid.Layout.Table.File} ends at {grid.Axis.Label(grid.Last)}. Give an earlier --until.");

    /// <exception cref="InputException">A setting is out of range, or two contradict each other.</exception>
    public virtual void Check()
    {
        if (Periods() is ({ } since, { } until) && since.Start >= until.End)
        {
            throw new InputException($"--since {Since} is after --until {Until}, which leaves nothing to fit.");
        }
    }

    protected static void CheckRange(string option, double? value, double lowest, double highest)
    {
        if (value is { } given && !(given >= lowest && given <= highest))
        {
            throw new InputException($"{option} cannot be {given}. It must be from {lowest:#,0.###} to {highest:#,0.###}.");
        }
    }
}

using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports.Studies;

/// <summary>A forecast of a time whose outcome is not known yet.</summary>
/// <param name="Simple">The simple method's forecast, where it has one.</param>
internal readonly record struct OpenForecast(Estimate Forecast, double? Simple);

/// <summary>
/// One site, series or road. The first four arrays have a value for each of the ledger's times ahead.
/// </summary>
/// <param name="Mean">NaN where the outcome was known already.</param>
/// <param name="Simple">The simple method's forecast, or NaN.</param>
/// <param name="Times">Indexes into the ledger's times seen, one for each of <paramref name="Values"/>.</param>
internal sealed record LedgerEntry(
    string Name,
    float[] Mean,
    float[] Lower,
    float[] Upper,
    float[] Simple,
    int[] Times,
    float[] Values
)
{
    /// <param name="ahead">Null for a time whose outcome the run had in its files.</param>
    public static LedgerEntry Of(
        string name,
        IEnumerable<OpenForecast?> ahead,
        IEnumerable<(int Time, double? Value)> seen
    )
    {
        var steps = ahead.ToArray();
        var known = seen.Where(outcome => outcome.Value is not null).ToArray();

        float[] Column(Func<OpenForecast?, double?> value) =>
            Array.ConvertAll(steps, step => (float)(value(step) ?? double.NaN));

        return new LedgerEntry(
            name,
            Mean: Column(step => step?.Forecast.Mean),
            Lower: Column(step => step?.Forecast.Lower),
            Upper: Column(step => step?.Forecast.Upper),
            Simple: Column(step => step?.Simple),
            Times: Array.ConvertAll(known, outcome => outcome.Time),
            Values: Array.ConvertAll(known, outcome => (float)(outcome.Value ?? 0))
        );
    }
}

/// <summary>
/// How an earlier run's forecasts turned out. The errors are root mean squares, over the forecasts that both methods
/// made.
/// </summary>
internal sealed record LedgerScore(
    string First,
    string Last,
    int Forecasts,
    double Expected,
    double Observed,
    double Coverage,
    double Error,
    double? SimpleError
);

/// <summary>ledger.json: what a run forecast, and the outcomes that its files held.</summary>
/// <param name="UnlistedAreZero">At a time that was seen, an entry with no value had no crash.</param>
internal sealed record Ledger(string[] Ahead, string[] Seen, LedgerEntry[] Entries, bool UnlistedAreZero = false)
{
    /// <summary>Null if this ledger has none of the outcomes that the earlier one forecast.</summary>
    public LedgerScore? Score(Ledger earlier)
    {
        var settled = Settle(earlier);
        if (settled.Count == 0)
        {
            return null;
        }

        var paired = settled.FindAll(forecast => !double.IsNaN(forecast.Simple));
        var hasSimple = paired.Count > 0;
        return new LedgerScore(
            First: earlier.Ahead[settled.Min(forecast => forecast.Step)],
            Last: earlier.Ahead[settled.Max(forecast => forecast.Step)],
            Forecasts: settled.Count,
            Expected: settled.Sum(forecast => forecast.Mean),
            Observed: settled.Sum(forecast => forecast.Observed),
            Coverage: settled.Average(forecast => forecast.IsCovered ? 1.0 : 0),
            Error: RootMeanSquareError(hasSimple ? paired : settled, forecast => forecast.Mean),
            SimpleError: hasSimple ? RootMeanSquareError(paired, forecast => forecast.Simple) : null
        );
    }

    /// <summary>Each open forecast of the earlier ledger whose outcome this one has.</summary>
    private List<Settled> Settle(Ledger earlier)
    {
        var entries = Entries.ToDictionary(entry => entry.Name);
        var times = Array.ConvertAll(earlier.Ahead, time => Array.IndexOf(Seen, time));

        var settled = new List<Settled>();
        foreach (var past in earlier.Entries)
        {
            if (!entries.TryGetValue(past.Name, out var now))
            {
                continue;
            }

            for (var step = 0; step < times.Length; step++)
            {
                var isDue = times[step] >= 0 && !float.IsNaN(past.Mean[step]);
                if (isDue && OutcomeAt(now, times[step]) is { } observed)
                {
                    var isCovered = past.Lower[step] <= observed && observed <= past.Upper[step];
                    settled.Add(new Settled(step, past.Mean[step], past.Simple[step], observed, isCovered));
                }
            }
        }

        return settled;
    }

    private float? OutcomeAt(LedgerEntry entry, int time)
    {
        var index = Array.BinarySearch(entry.Times, time);
        if (index >= 0)
        {
            return entry.Values[index];
        }

        return UnlistedAreZero ? 0 : null;
    }

    private static double RootMeanSquareError(List<Settled> forecasts, Func<Settled, double> value) =>
        Math.Sqrt(forecasts.Average(forecast => Math.Pow(value(forecast) - forecast.Observed, 2)));

    private readonly record struct Settled(int Step, double Mean, double Simple, double Observed, bool IsCovered);
}

using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports.Studies;

/// <summary>One site, series or road. The first four arrays have a value for each of the ledger's times ahead.</summary>
/// <param name="Mean">NaN where the outcome was known already.</param>
/// <param name="Simple">The simple method's forecast, or NaN.</param>
/// <param name="Times">Indexes into the ledger's times seen, one for each of <paramref name="Values"/>.</param>
internal sealed record LedgerEntry(string Name, float[] Mean, float[] Lower, float[] Upper, float[] Simple, int[] Times, float[] Values)
{
    /// <param name="ahead">Null for a time whose outcome the run had in its files.</param>
    public static LedgerEntry Of(string name, IEnumerable<(Estimate Forecast, double? Simple)?> ahead, IEnumerable<(int Time, double? Value)> seen)
    {
        var (steps, known) = (ahead.ToArray(), seen.Where(outcome => outcome.Value is not null).ToArray());
        float[] Each(Func<(Estimate Forecast, double? Simple), double?> value) => Array.ConvertAll(steps, step => (float)((step is { } open ? value(open) : null) ?? double.NaN));
        return new LedgerEntry(
            name, Each(step => step.Forecast.Mean), Each(step => step.Forecast.Lower), Each(step => step.Forecast.Upper), Each(step => step.Simple),
            Array.ConvertAll(known, outcome => outcome.Time), Array.ConvertAll(known, outcome => (float)(outcome.Value ?? 0)));
    }
}

/// <summary>How an earlier run's forecasts turned out. The errors are root mean squares, over the forecasts that both methods made.</summary>
internal sealed record LedgerScore(string First, string Last, int Forecasts, double Expected, double Observed, double Coverage, double Error, double? SimpleError);

/// <summary>ledger.json: what a run forecast, and the outcomes that its files held.</summary>
/// <param name="UnlistedAreZero">At a time that was seen, an entry with no value had no crash.</param>
internal sealed record Ledger(string[] Ahead, string[] Seen, LedgerEntry[] Entries, bool UnlistedAreZero = false)
{
    /// <summary>Null if this ledger has none of the outcomes that the earlier one forecast.</summary>
    public LedgerScore? Score(Ledger earlier)
    {
        var (entries, times) = (Entries.ToDictionary(entry => entry.Name), Array.ConvertAll(earlier.Ahead, time => Array.IndexOf(Seen, time)));
        var scored = new List<(int Step, double Mean, double Simple, double Observed, bool IsCovered)>();
        foreach (var (past, step) in earlier.Entries.SelectMany(past => Enumerable.Range(0, times.Length).Select(step => (past, step))))
        {
            if (times[step] >= 0 && !float.IsNaN(past.Mean[step]) && entries.TryGetValue(past.Name, out var now) && Array.BinarySearch(now.Times, times[step]) is var at && (at >= 0 || UnlistedAreZero))
            {
                var observed = at >= 0 ? now.Values[at] : 0;
                scored.Add((step, past.Mean[step], past.Simple[step], observed, past.Lower[step] <= observed && observed <= past.Upper[step]));
            }
        }

        var paired = scored.FindAll(one => !double.IsNaN(one.Simple));
        return scored.Count == 0 ? null : new LedgerScore(
            earlier.Ahead[scored.Min(one => one.Step)], earlier.Ahead[scored.Max(one => one.Step)], scored.Count, scored.Sum(one => one.Mean), scored.Sum(one => one.Observed), scored.Average(one => one.IsCovered ? 1.0 : 0),
            Math.Sqrt((paired.Count > 0 ? paired : scored).Average(one => Math.Pow(one.Mean - one.Observed, 2))), paired.Count > 0 ? Math.Sqrt(paired.Average(one => Math.Pow(one.Simple - one.Observed, 2))) : null);
    }
}

namespace RoadRisk.Models.Roads;

/// <summary>What the models know of the roads. Each array has a value per road.</summary>
/// <param name="Street">Roads with the same name share a number; −1 for one with none.</param>
/// <param name="SpeedLimit">Zero where it is unknown, as is <paramref name="Traffic"/>.</param>
internal sealed record RoadGraph(double[] Metres, string[] Class, int[] Street, double[] SpeedLimit, double[] Traffic, int[][] Neighbours)
{
    public int Count() => Metres.Length;
}

/// <summary>The crashes on the roads, in order of day. Each array has a value per crash.</summary>
/// <param name="Days">Counted from <paramref name="First"/>.</param>
/// <param name="Rain">For each day, including those to forecast: 1, 0, or the chance of it where it is not known. Empty without weather.</param>
internal sealed record RoadHistory(DateOnly First, int LastDay, int[] Days, int[] Roads, float[] Scores, float[] Rain, float[] Frost)
{
    /// <summary>The positions of the crashes from day <paramref name="first"/> to day <paramref name="last"/>.</summary>
    public IEnumerable<int> Between(int first, int last) => Enumerable.Range(Before(first), Math.Max(0, Before(last + 1) - Before(first)));

    /// <summary>Each road's score on each of the days after the origin, by cell.</summary>
    public float[] Observed(int origin, int days, int roads)
    {
        var observed = new float[days * roads];
        foreach (var crash in Between(origin + 1, origin + days))
        {
            observed[(Days[crash] - origin - 1) * roads + Roads[crash]] += Scores[crash];
        }

        return observed;
    }

    private int Before(int day)
    {
        var (low, high) = (0, Days.Length);
        while (low < high)
        {
            (low, high) = (low + high) / 2 is var middle && Days[middle] < day ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}

internal enum RoadMethod
{
    Auto,
    Gnn,
    Paper,
    Eb,
}

/// <summary>What the trainer is asked to do.</summary>
/// <param name="Origins">The last fitted day, then any later ones to forecast from with the same weights.</param>
/// <param name="Compare">Also train the paper's comparison models.</param>
/// <param name="HasWeights">Forecast with the saved weights, and train nothing.</param>
internal sealed record RoadJob(RoadGraph Graph, RoadHistory History, RoadMethod Method, int[] Origins, int Horizon, long Seed, int Epochs, bool Compare, bool HasWeights)
{
    /// <summary>The shortest history that can be split 8:2:2 and leave a forecast's length in each part.</summary>
    public static int FewestDays(int horizon) => Math.Max(180, 7 * horizon);

    /// <summary>The last days of the training and the validation parts. The test part runs on to the origin.</summary>
    public (int Training, int Validation) Split() => ((Origins[0] + 1) * 8 / 12 - 1, (Origins[0] + 1) * 10 / 12 - 1);

    /// <summary>At most <paramref name="most"/> origins, spread evenly, whose forecasts lie after one day and end by another without overlapping.</summary>
    public int[] OriginsWithin(int after, int until, int most) =>
        (until - after) / Horizon is var fit ? [.. Enumerable.Range(0, Math.Min(fit, most)).Select(i => until - Horizon * (1 + i * fit / Math.Min(fit, most))).Order()] : [];

    public RoadForecast EmpiricalBayes(int origin)
    {
        var rates = new RoadRates(Graph, History, origin);
        return RoadForecast.OfRates(rates.EmpiricalBayes, rates.MeanScore, Horizon);
    }

    /// <summary>Where the forecasts are scored: the origins that have later data, or else the test part.</summary>
    public int[] ScoredOrigins() => History.LastDay > Origins[0] ? Origins : HasWeights ? [] : OriginsWithin(Split().Validation, Origins[0], 12);
}

using RoadRisk.Models.Backtesting;

namespace RoadRisk.Models.Roads;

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
internal sealed record RoadJob(
    RoadGraph Graph,
    RoadHistory History,
    RoadMethod Method,
    int[] Origins,
    int Horizon,
    long Seed,
    int Epochs,
    bool Compare,
    bool HasWeights
)
{
    // The paper splits the days 8:2:2, in order, into training, validation and test parts.
    private const int TrainingTwelfths = 8;
    private const int ValidationTwelfths = 2;

    /// <summary>Half a year, which leaves a month each for validation and the test.</summary>
    private const int ShortestHistory = 180;

    /// <summary>The smaller parts are a sixth of the days each, so with this many they hold a whole forecast.</summary>
    private const int FewestHorizons = 7;

    /// <summary>Bounds the time that scoring the test part takes.</summary>
    private const int MostTestOrigins = 12;

    /// <summary>The shortest history that can be split 8:2:2 and leave a forecast's length in each part.</summary>
    public static int FewestDays(int horizon) => Math.Max(ShortestHistory, FewestHorizons * horizon);

    /// <summary>The last days of the training and the validation parts. The test part runs on to the origin.</summary>
    public (int Training, int Validation) Split()
    {
        var fittedDays = Origins[0] + 1;
        int LastDayOf(int twelfths) => fittedDays * twelfths / 12 - 1;

        return (LastDayOf(TrainingTwelfths), LastDayOf(TrainingTwelfths + ValidationTwelfths));
    }

    /// <summary>
    /// At most <paramref name="most"/> origins, spread evenly, whose forecasts lie after one day and end by another
    /// without overlapping.
    /// </summary>
    public int[] OriginsWithin(int after, int until, int most)
    {
        var possible = (until - after) / Horizon;
        var count = Math.Min(possible, most);
        var horizonsBack = Enumerable.Range(0, count).Select(index => 1 + index * possible / count);
        return [.. horizonsBack.Select(horizons => until - Horizon * horizons).Order()];
    }

    public RoadForecast EmpiricalBayes(int origin)
    {
        var rates = new RoadRates(Graph, History, origin);
        return RoadForecast.OfRates(rates.EmpiricalBayes, rates.MeanScore, Horizon);
    }

    /// <summary>Where the forecasts are scored: the origins that have later data, or else the test part.</summary>
    public int[] ScoredOrigins()
    {
        if (new Backtester(Origins[0], History.LastDay).HasLaterData)
        {
            return Origins;
        }

        // Saved weights may have been trained on the test part.
        if (HasWeights)
        {
            return [];
        }

        return OriginsWithin(after: Split().Validation, until: Origins[0], MostTestOrigins);
    }
}

using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Roads;

/// <summary>
/// All that the network sees at an origin. It is made from the crashes up to that day, and from nothing that was fitted
/// to other days, so saved weights suit newer crashes and a changed network. Arrays are row-major.
/// </summary>
/// <param name="Sequences">
/// The distinct histories of a road's scores over the last <see cref="Window"/> days. Most roads share the first, which
/// is all zeros.
/// </param>
/// <param name="SequenceOf">Each road's history.</param>
/// <param name="PastCalendar">For each day of the window.</param>
/// <param name="Calendar">For each day ahead.</param>
/// <param name="LongRun">What gnn knows of each road beyond the window.</param>
/// <param name="LogRates">The logarithm of each road's empirical Bayes rate.</param>
internal sealed record RoadFeatures(
    float[] Sequences,
    long[] SequenceOf,
    float[] PastCalendar,
    float[] Calendar,
    float[] Attributes,
    float[] LongRun,
    float[] LogRates,
    double MeanScore
)
{
    /// <summary>The days of scores that the encoder reads: four whole weeks.</summary>
    public const int Window = 28;

    /// <summary>The seven weekdays, August, the year's end, rain and frost.</summary>
    public const int CalendarWidth = Week + 4;

    /// <summary>Six measures of a road, and its class.</summary>
    public const int AttributeWidth = 6 + ClassBuckets;

    public const int LongRunWidth = LongRunFeatures.Width;

    private const int Week = 7;
    private const int August = 8;

    /// <summary>A class is hashed to one of so many columns, so that the width is the same for every network.</summary>
    private const int ClassBuckets = 16;

    // Each measure is set against a fixed typical value, so that it lies near zero without being fitted to one town.
    private const double TypicalRoadMetres = 80;
    private const double TypicalStreetMetres = 1000;
    private const double TypicalNeighbours = 4.5;
    private const double TypicalSpeedLimit = 40;
    private const double TypicalTraffic = 5000;

    // Lengths are padded, so that a stub's logarithm is not extreme.
    private const double RoadPaddingMetres = 5;
    private const double StreetPaddingMetres = 50;

    /// <param name="attributes">From <see cref="AttributesOf"/>.</param>
    public static RoadFeatures At(RoadGraph graph, RoadHistory history, int origin, int horizon, float[] attributes)
    {
        var rates = new RoadRates(graph, history, origin);
        var windowStart = origin - Window + 1;
        var (sequences, sequenceOf) = DistinctSequences(history, windowStart, graph.Count());
        return new RoadFeatures(
            Sequences: sequences,
            SequenceOf: sequenceOf,
            PastCalendar: CalendarOf(history, windowStart, Window),
            Calendar: CalendarOf(history, origin + 1, horizon),
            Attributes: attributes,
            LongRun: LongRunFeatures.At(graph, history, origin, rates),
            LogRates: Array.ConvertAll(rates.EmpiricalBayes, rate => (float)Math.Log(rate)),
            MeanScore: rates.MeanScore
        );
    }

    /// <summary>The features that never change.</summary>
    public static float[] AttributesOf(RoadGraph graph)
    {
        var buckets = graph.Class.Distinct().ToDictionary(name => name, BucketOf);
        var streetMetres = graph.SumByStreet(graph.Metres);
        var attributes = new float[graph.Count() * AttributeWidth];
        for (var road = 0; road < graph.Count(); road++)
        {
            var speedLimit = graph.SpeedLimit[road];
            var traffic = graph.Traffic[road];
            ReadOnlySpan<float> measures =
            [
                (float)LogLength(graph.Metres[road]),
                (float)((graph.Neighbours[road].Length - TypicalNeighbours) / 2),
                (float)Math.Log((streetMetres[road] + StreetPaddingMetres) / TypicalStreetMetres),
                speedLimit > 0 ? (float)Math.Log(speedLimit / TypicalSpeedLimit) : 0,
                traffic > 0 ? (float)(Math.Log(traffic / TypicalTraffic) / 2) : 0,
                traffic > 0 ? 1 : 0,
            ];

            var row = attributes.AsSpan(road * AttributeWidth, AttributeWidth);
            measures.CopyTo(row);
            row[measures.Length + buckets[graph.Class[road]]] = 1;
        }

        return attributes;
    }

    /// <summary>Zero for a road of typical length.</summary>
    public static double LogLength(double metres) => Math.Log((metres + RoadPaddingMetres) / TypicalRoadMetres);

    /// <summary>A random stream serves as a hash that is the same in every process.</summary>
    private static int BucketOf(string roadClass)
    {
        var hash = new RandomStream(seed: 0, roadClass.ToLowerInvariant(), chain: 0);
        return (int)(hash.Uniform() * ClassBuckets);
    }

    private static (float[] Sequences, long[] SequenceOf) DistinctSequences(
        RoadHistory history,
        int windowStart,
        int roads
    )
    {
        // Every road starts with the first sequence, of no crashes.
        var sequences = new List<float>(new float[Window]);
        var sequenceOf = new long[roads];
        var indexOfSequence = new Dictionary<string, long>();

        var crashes = history.Between(windowStart, windowStart + Window - 1);
        foreach (var crashesOnRoad in crashes.GroupBy(crash => history.Roads[crash]))
        {
            var sequence = new float[Window];
            foreach (var crash in crashesOnRoad)
            {
                sequence[history.Days[crash] - windowStart] += history.Scores[crash];
            }

            var key = string.Join(' ', sequence);
            if (!indexOfSequence.TryGetValue(key, out var index))
            {
                index = sequences.Count / Window;
                indexOfSequence[key] = index;
                sequences.AddRange(sequence);
            }

            sequenceOf[crashesOnRoad.Key] = index;
        }

        return ([.. sequences], sequenceOf);
    }

    private static float[] CalendarOf(RoadHistory history, int first, int days)
    {
        var calendar = new List<float>(days * CalendarWidth);
        for (var day = first; day < first + days; day++)
        {
            // The weekdays' columns are centred, so that they say nothing of the level.
            var date = history.First.AddDays(day);
            for (var weekday = 0; weekday < Week; weekday++)
            {
                calendar.Add((int)date.DayOfWeek == weekday ? 6f / Week : -1f / Week);
            }

            var isYearEnd = date is { Month: 12, Day: >= 24 } or { Month: 1, Day: <= 6 };
            calendar.Add(date.Month == August ? 1 : 0);
            calendar.Add(isYearEnd ? 1 : 0);
            calendar.Add(history.Rain.ElementAtOrDefault(day));
            calendar.Add(history.Frost.ElementAtOrDefault(day));
        }

        return [.. calendar];
    }
}

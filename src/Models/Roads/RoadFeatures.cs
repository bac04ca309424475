using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Roads;

/// <summary>
/// All that the network sees at an origin. It is made from the crashes up to that day, and from nothing that was fitted to other
/// days, so saved weights suit newer crashes and a changed network. Arrays are row-major.
/// </summary>
/// <param name="Sequences">The distinct histories of a road's scores over the last <see cref="Window"/> days. Most roads share the one that is all zeros.</param>
/// <param name="SequenceOf">Each road's history.</param>
/// <param name="PastCalendar">For each day of the window, and <paramref name="Calendar"/> for each day ahead.</param>
/// <param name="LongRun">What gnn knows of each road beyond the window.</param>
/// <param name="LogRates">The logarithm of each road's empirical Bayes rate.</param>
internal sealed record RoadFeatures(float[] Sequences, long[] SequenceOf, float[] PastCalendar, float[] Calendar, float[] Attributes, float[] LongRun, float[] LogRates, double MeanScore)
{
    public const int Window = 28, CalendarWidth = 11, AttributeWidth = 6 + ClassBuckets, LongRunWidth = 19;

    private const int ClassBuckets = 16;

    /// <summary>How many junctions away each neighbourhood reaches, in every direction and along the road's own street.</summary>
    private static readonly int[] Reaches = [1, 3, 10, 30], StreetReaches = [2, 12];

    public static RoadFeatures At(RoadGraph graph, RoadHistory history, int origin, int horizon, float[] attributes)
    {
        var rates = new RoadRates(graph, history, origin);
        var (sequenceOf, sequences) = (new long[graph.Count()], new List<float>(new float[Window]));
        var known = new Dictionary<string, long>();
        foreach (var road in history.Between(origin - Window + 1, origin).GroupBy(crash => history.Roads[crash]))
        {
            var sequence = new float[Window];
            foreach (var crash in road)
            {
                sequence[history.Days[crash] - origin + Window - 1] += history.Scores[crash];
            }

            var key = string.Join(' ', sequence);
            sequences.AddRange(known.TryAdd(key, sequences.Count / Window) ? sequence : []);
            sequenceOf[road.Key] = known[key];
        }

        return new RoadFeatures(
            [.. sequences], sequenceOf, CalendarOf(history, origin - Window + 1, Window), CalendarOf(history, origin + 1, horizon), attributes,
            LongRunOf(graph, history, origin, rates), Array.ConvertAll(rates.EmpiricalBayes, rate => (float)Math.Log(rate)), rates.MeanScore);
    }

    /// <summary>The features that never change. A class is hashed, so that the width is the same for every network.</summary>
    public static float[] AttributesOf(RoadGraph graph)
    {
        var buckets = graph.Class.Distinct().ToDictionary(name => name, name => (int)(new RandomStream(0, name.ToLowerInvariant(), 0).Uniform() * ClassBuckets));
        var streetMetres = SumByStreet(graph, graph.Metres);
        return [.. Enumerable.Range(0, graph.Count()).SelectMany(road => ((double[])
        [
            Math.Log((graph.Metres[road] + 5) / 80), (graph.Neighbours[road].Length - 4.5) / 2, Math.Log((streetMetres[road] + 50) / 1000),
            graph.SpeedLimit[road] > 0 ? Math.Log(graph.SpeedLimit[road] / 40) : 0, graph.Traffic[road] > 0 ? Math.Log(graph.Traffic[road] / 5000) / 2 : 0, graph.Traffic[road] > 0 ? 1 : 0,
            .. Enumerable.Range(0, ClassBuckets).Select(bucket => bucket == buckets[graph.Class[road]] ? 1.0 : 0),
        ]).Select(value => (float)value))];
    }

    private static float[] CalendarOf(RoadHistory history, int first, int days) => [.. Enumerable.Range(first, days).SelectMany(day => history.First.AddDays(day) is var date ? (float[])
    [
        .. Enumerable.Range(0, 7).Select(weekday => (int)date.DayOfWeek == weekday ? 6f / 7 : -1f / 7),
        date.Month == 8 ? 1 : 0, date is { Month: 12, Day: >= 24 } or { Month: 1, Day: <= 6 } ? 1 : 0, history.Rain.ElementAtOrDefault(day), history.Frost.ElementAtOrDefault(day),
    ] : [])];

    /// <summary>
    /// Shrunken log ratios of observed to expected crashes: on the road, around it, along its street, and lately. The neighbours' come
    /// twice, the second time weighted by how little the road's own record says, since that is when they matter.
    /// </summary>
    private static float[] LongRunOf(RoadGraph graph, RoadHistory history, int origin, RoadRates rates)
    {
        var (counts, expected, count) = (rates.Counts, rates.Expected, graph.Count());
        int[][] alongStreet = [.. graph.Neighbours.Select((others, road) => Array.FindAll(others, other => graph.Street[road] >= 0 && graph.Street[other] == graph.Street[road]))];
        List<double[]> around = [.. Ratios(graph.Neighbours, Reaches, rates), .. Ratios(alongStreet, StreetReaches, rates)];
        var (streetCounts, streetExpected) = (SumByStreet(graph, counts), SumByStreet(graph, expected));
        around.Add([.. Enumerable.Range(0, count).Select(road => Math.Log((streetCounts[road] - counts[road] + 0.5) / (streetExpected[road] - expected[road] + 0.5)))]);

        // Crashes fade by half each year, and are set against what the long-run rate would have given.
        var (recent, total) = (new double[count], 0.0);
        foreach (var crash in history.Between(0, origin))
        {
            var weight = Math.Pow(0.5, (origin - history.Days[crash]) / 365.0);
            (recent[history.Roads[crash]], total) = (recent[history.Roads[crash]] + weight, total + weight);
        }

        var (share, fadedDays) = (total / Math.Max(1, counts.Sum()), (1 - Math.Pow(0.5, rates.Days / 365.0)) * 365 / Math.Log(2));
        var trend = Math.Log((total + 20) / (counts.Sum() * fadedDays / rates.Days + 20));
        return [.. Enumerable.Range(0, count).SelectMany(road => rates.Shape / (rates.Shape + counts[road]) is var doubt ? ((double[])
        [
            Math.Log(rates.EmpiricalBayes[road] * rates.Days / expected[road]), doubt - 0.5, Math.Log((recent[road] + 1) / (share * counts[road] + 1)), trend,
            doubt * Math.Log((graph.Metres[road] + 5) / 80), .. around.Select(ratios => ratios[road] / 2), .. around.Select(ratios => doubt * ratios[road] / 2),
        ]).Select(value => (float)value) : [])];
    }

    private static IEnumerable<double[]> Ratios(int[][] neighbours, int[] reaches, RoadRates rates)
    {
        var (counts, expected) = (rates.Counts, rates.Expected);
        for (var reach = 1; reach <= reaches[^1]; reach++)
        {
            (counts, expected) = (Spread(neighbours, counts), Spread(neighbours, expected));
            if (reaches.Contains(reach))
            {
                yield return [.. counts.Zip(expected, (seen, due) => Math.Log((seen + 0.08 / reach) / (due + 0.08 / reach)))];
            }
        }
    }

    /// <summary>The average over each road and its neighbours.</summary>
    private static double[] Spread(int[][] neighbours, double[] values)
    {
        var spread = new double[values.Length];
        for (var road = 0; road < spread.Length; road++)
        {
            var sum = values[road];
            foreach (var other in neighbours[road])
            {
                sum += values[other];
            }

            spread[road] = sum / (1 + neighbours[road].Length);
        }

        return spread;
    }

    private static double[] SumByStreet(RoadGraph graph, double[] values)
    {
        var sums = new double[graph.Street.Max() + 2];
        foreach (var (street, value) in graph.Street.Zip(values))
        {
            sums[street + 1] += value;
        }

        return [.. graph.Street.Zip(values, (street, value) => street < 0 ? value : sums[street + 1])];
    }
}

namespace RoadRisk.Models.Roads;

/// <summary>
/// What gnn knows of each road beyond the encoder's window. These are shrunken log ratios of observed to expected
/// crashes: on the road, lately, around it and along its street.
/// </summary>
internal static class LongRunFeatures
{
    /// <summary>Five of the road's own, and two for each of its seven neighbourhoods.</summary>
    public const int Width = 5 + 2 * 7;

    /// <summary>A crash counts half as much towards "lately" for each year that has passed.</summary>
    private const double HalfLifeDays = 365;

    // Each ratio is shrunk towards 1 by adding so many crashes above and below. The more there are, the more it takes.
    private const double RoadPriorCrashes = 1;
    private const double StreetPriorCrashes = 0.5;
    private const double TownPriorCrashes = 20;

    /// <summary>The same for a neighbourhood's mean. It is divided by the reach, as a wide mean is steadier.</summary>
    private const double NeighbourhoodPriorCrashes = 0.08;

    /// <summary>How many junctions away each neighbourhood reaches, in every direction.</summary>
    private static readonly int[] Reaches = [1, 3, 10, 30];

    /// <summary>The same along the road's own street.</summary>
    private static readonly int[] StreetReaches = [2, 12];

    /// <summary>A row for each road.</summary>
    public static float[] At(RoadGraph graph, RoadHistory history, int origin, RoadRates rates)
    {
        double[][] neighbourhoods =
        [
            .. NeighbourhoodRatios(graph.Neighbours, Reaches, rates),
            .. NeighbourhoodRatios(graph.NeighboursAlongStreet(), StreetReaches, rates),
            RestOfStreetRatios(graph, rates),
        ];
        var (roadTrends, townTrend) = Trends(history, origin, rates);

        var features = new List<float>(graph.Count() * Width);
        void Add(double feature) => features.Add((float)feature);

        for (var road = 0; road < graph.Count(); road++)
        {
            // From 1 with no crashes, it falls as the road's own record says more.
            var doubt = rates.Shape / (rates.Shape + rates.Counts[road]);
            Add(Math.Log(rates.EmpiricalBayes[road] * rates.Days / rates.Expected[road]));
            Add(doubt - 0.5);
            Add(roadTrends[road]);
            Add(townTrend);
            Add(doubt * RoadFeatures.LogLength(graph.Metres[road]));

            foreach (var ratios in neighbourhoods)
            {
                Add(ratios[road] / 2);
            }

            // They come again weighted by the doubt, since they matter most where the road's own record says little.
            foreach (var ratios in neighbourhoods)
            {
                Add(doubt * ratios[road] / 2);
            }
        }

        return [.. features];
    }

    private static double LogRatio(double observed, double expected, double priorCrashes) =>
        Math.Log((observed + priorCrashes) / (expected + priorCrashes));

    /// <summary>For each reach, every road's ratio after that many rounds of averaging with its neighbours.</summary>
    private static IEnumerable<double[]> NeighbourhoodRatios(int[][] neighbours, int[] reaches, RoadRates rates)
    {
        var counts = rates.Counts;
        var expected = rates.Expected;
        for (var reach = 1; reach <= reaches[^1]; reach++)
        {
            counts = AverageWithNeighbours(neighbours, counts);
            expected = AverageWithNeighbours(neighbours, expected);
            if (reaches.Contains(reach))
            {
                var priorCrashes = NeighbourhoodPriorCrashes / reach;
                yield return [.. counts.Zip(expected, (count, mean) => LogRatio(count, mean, priorCrashes))];
            }
        }
    }

    private static double[] AverageWithNeighbours(int[][] neighbours, double[] values)
    {
        var averages = new double[values.Length];
        for (var road = 0; road < averages.Length; road++)
        {
            var sum = values[road];
            foreach (var other in neighbours[road])
            {
                sum += values[other];
            }

            averages[road] = sum / (1 + neighbours[road].Length);
        }

        return averages;
    }

    /// <summary>Of each road's whole street, without the road itself.</summary>
    private static double[] RestOfStreetRatios(RoadGraph graph, RoadRates rates)
    {
        var streetCounts = graph.SumByStreet(rates.Counts);
        var streetExpected = graph.SumByStreet(rates.Expected);
        var ratios = new double[graph.Count()];
        for (var road = 0; road < ratios.Length; road++)
        {
            var count = streetCounts[road] - rates.Counts[road];
            var expected = streetExpected[road] - rates.Expected[road];
            ratios[road] = LogRatio(count, expected, StreetPriorCrashes);
        }

        return ratios;
    }

    /// <summary>
    /// Crashes that fade with age, against what the long-run count would have given: on each road if it had followed
    /// the town, and in the town if its rate had been steady.
    /// </summary>
    private static (double[] Roads, double Town) Trends(RoadHistory history, int origin, RoadRates rates)
    {
        var faded = new double[rates.Counts.Length];
        var fadedTotal = 0.0;
        foreach (var crash in history.Between(0, origin))
        {
            var weight = Fade(daysAgo: origin - history.Days[crash]);
            faded[history.Roads[crash]] += weight;
            fadedTotal += weight;
        }

        var total = rates.Counts.Sum();
        var fadedShare = fadedTotal / Math.Max(1, total);
        var roads = faded.Zip(rates.Counts, (lately, count) => LogRatio(lately, fadedShare * count, RoadPriorCrashes));

        // The integral of the fade over the whole history.
        var fadedDays = (1 - Fade(rates.Days)) * HalfLifeDays / Math.Log(2);
        var town = LogRatio(fadedTotal, total * fadedDays / rates.Days, TownPriorCrashes);
        return ([.. roads], town);
    }

    private static double Fade(int daysAgo) => Math.Pow(0.5, daysAgo / HalfLifeDays);
}

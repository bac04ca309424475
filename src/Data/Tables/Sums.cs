namespace RoadRisk.Data.Tables;

/// <summary>A line of numbers that others add up to, or average to.</summary>
internal sealed record Sum(int Line, int[] Parts, bool IsMean = false)
{
    public string Description => $"the {(IsMean ? "mean" : "sum")} of {Parts.Length:N0} others";
}

/// <summary>
/// Finds the totals among lines of numbers, which may be a table's sites, series or columns. Small counts often add up
/// by chance, so a match is weighed in bits of surprise, against the number of matches that were tried.
/// </summary>
/// <param name="lines">All of one length, with NaN where a value is unknown.</param>
internal sealed class Sums(double[][] lines)
{
    /// <summary>Chance then makes a total in fewer than one table in 16,000.</summary>
    private const double ConvincingBits = 14;

    /// <summary>Among this few lines, every subset can be tried.</summary>
    private const int MostLinesForSubsets = 14;

    private const double Tolerance = 1e-6;
    private const int MostDecimals = 4;

    /// <summary>A total may miss by this share, as when it has crashes of no known place.</summary>
    private const double NearShare = 0.03;

    /// <summary>One of fewer places may well be as large as the rest together.</summary>
    private const int FewestPartsOfNearTotal = 5;

    private readonly double[] sizes = Array.ConvertAll(lines, Size);
    private readonly bool[] isTotal = new bool[lines.Length];

    private int Length => lines[0].Length;

    /// <summary>How unlikely two Poisson counts of this size are to be equal.</summary>
    public static double Bits(double count) => Math.Log2(1 + 4 * Math.PI * Math.Abs(count)) / 2;

    public static bool AreEqual(double first, double second) => Math.Abs(first - second) < Tolerance;

    /// <summary>Whether it is the exact value, rounded to as many decimals as it shows.</summary>
    public static bool IsRounded(double shown, double exact)
    {
        var step = 1.0;
        for (var decimals = 0; decimals < MostDecimals && !AreEqual(shown / step, Math.Round(shown / step)); decimals++)
        {
            step /= 10;
        }

        return Math.Abs(shown - exact) <= step / 2 + Tolerance;
    }

    /// <param name="orders">
    /// Orders of the lines, in any of which a subtotal may stand before or after its parts.
    /// </param>
    public List<Sum> Find(params int[][] orders)
    {
        var found = new List<Sum>();
        var places = Array.ConvertAll(orders, PlacesIn);

        // The smallest first, so that subtotals are out of the way when their own total is tried.
        foreach (var line in Remaining().OrderBy(line => sizes[line]).ToArray())
        {
            Add(AsSubtotal(line, orders, places));
        }

        Add(AsMean());
        Add(AsGrandTotal());
        return found;

        void Add(Sum? sum)
        {
            if (sum is not null)
            {
                isTotal[sum.Line] = true;
                found.Add(sum);
            }
        }
    }

    /// <summary>
    /// After <see cref="Find"/>, the line that is always close to the sum of all the rest, if one is.
    /// </summary>
    public int? NearTotal()
    {
        if (LargestAndRest() is not { Parts.Length: >= FewestPartsOfNearTotal } sum)
        {
            return null;
        }

        var pairs = lines[sum.Line].Zip(Added(sum.Parts)).Where(pair => !double.IsNaN(pair.First));
        return pairs.All(pair => Math.Abs(pair.First - pair.Second) <= NearShare * pair.First) ? sum.Line : null;
    }

    private static double Known(double value) => double.IsNaN(value) ? 0 : value;

    private static double Size(double[] line) => line.Sum(Known);

    private static int[] PlacesIn(int[] order)
    {
        var places = new int[order.Length];
        for (var place = 0; place < order.Length; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    /// <summary>
    /// A value that comes again is no new evidence. Having many parts is, since few places are that large.
    /// </summary>
    private static bool IsConvincing(IEnumerable<double> matched, int parts, double tries) =>
        parts > 1 && matched.Distinct().Sum(Bits) + 2 * Math.Log2(parts) >= ConvincingBits + Math.Log2(tries);

    private IEnumerable<int> Remaining() => Enumerable.Range(0, lines.Length).Where(IsPart);

    private bool IsPart(int line) => !isTotal[line] && sizes[line] > 0;

    private double[] Added(int[] parts) =>
        [.. Enumerable.Range(0, Length).Select(place => parts.Sum(part => Known(lines[part][place])))];

    private Sum? AsSubtotal(int line, int[][] orders, int[][] places)
    {
        for (var i = 0; i < orders.Length; i++)
        {
            var sum = AsSumOfRun(orders[i], places[i][line], step: -1)
                ?? AsSumOfRun(orders[i], places[i][line], step: 1);
            if (sum is not null)
            {
                return sum;
            }
        }

        return lines.Length <= MostLinesForSubsets ? AsSumOfSubset(line) : null;
    }

    private Sum? AsSumOfRun(int[] order, int start, int step)
    {
        var line = order[start];
        var left = sizes[line];
        var first = 0.0;
        var count = 0;
        var place = start + step;
        for (; left > Tolerance && place >= 0 && place < order.Length; place += step)
        {
            if (IsPart(order[place]))
            {
                left -= sizes[order[place]];
                first += Known(lines[order[place]][0]);
                count++;
            }
        }

        var mayMatch = count > 1 && AreEqual(left, 0) && AreEqual(first, Known(lines[line][0]));
        if (!mayMatch)
        {
            return null;
        }

        var run = step > 0 ? order[(start + 1)..place] : order[(place + 1)..start];
        return Confirmed(line, Array.FindAll(run, IsPart), tries: 2.0 * lines.Length);
    }

    private Sum? AsSumOfSubset(int line)
    {
        int[] others = [.. Remaining().Where(other => sizes[other] < sizes[line])];
        var subsetSizes = new double[1 << others.Length];
        for (var subset = 1; subset < subsetSizes.Length; subset++)
        {
            var withoutFirst = subset & (subset - 1);
            subsetSizes[subset] = subsetSizes[withoutFirst] + sizes[others[int.TrailingZeroCount(subset)]];
            if (
                AreEqual(subsetSizes[subset], sizes[line])
                && Confirmed(line, Members(others, subset), subsetSizes.Length) is { } sum
            )
            {
                return sum;
            }
        }

        return null;
    }

    private static int[] Members(int[] all, int subset) => [.. all.Where((_, bit) => (subset >> bit & 1) == 1)];

    private Sum? Confirmed(int line, int[] parts, double tries)
    {
        for (var place = 0; place < Length; place++)
        {
            var added = 0.0;
            foreach (var part in parts)
            {
                added += Known(lines[part][place]);
            }

            if (!AreEqual(added, Known(lines[line][place])))
            {
                return null;
            }
        }

        return IsConvincing(lines[line].Select(Known), parts.Length, tries) ? new Sum(line, parts) : null;
    }

    private Sum? LargestAndRest()
    {
        int[] remaining = [.. Remaining()];
        if (remaining.Length < 2)
        {
            return null;
        }

        var largest = remaining.MaxBy(line => sizes[line]);
        return new Sum(largest, Array.FindAll(remaining, line => line != largest));
    }

    /// <summary>Where a part is unknown, the total may be more than the rest.</summary>
    private Sum? AsGrandTotal()
    {
        if (LargestAndRest() is not { } sum)
        {
            return null;
        }

        var matched = new List<double>();
        foreach (var (place, added) in Added(sum.Parts).Index())
        {
            var total = lines[sum.Line][place];
            var mayHideRest = total > added && sum.Parts.Any(part => double.IsNaN(lines[part][place]));
            if (AreEqual(total, added))
            {
                matched.Add(total);
            }
            else if (!double.IsNaN(total) && !mayHideRest)
            {
                return null;
            }
        }

        return IsConvincing(matched, sum.Parts.Length, tries: 1) ? sum : null;
    }

    private Sum? AsMean()
    {
        int[] all = [.. Enumerable.Range(0, lines.Length).Where(line => !isTotal[line])];
        if (all.Length < 3)
        {
            return null;
        }

        var added = Added(all);
        int[] known =
        [
            .. Enumerable.Range(0, Length).Select(place => all.Count(line => !double.IsNaN(lines[line][place]))),
        ];
        foreach (var line in all)
        {
            if (IsMeanOfRest(lines[line], added, known))
            {
                return new Sum(line, Array.FindAll(all, other => other != line), IsMean: true);
            }
        }

        return null;
    }

    private bool IsMeanOfRest(double[] line, double[] added, int[] known)
    {
        // A fraction among counts is as telling as two matching digits.
        const double BitsOfFraction = 6;

        var bits = 0.0;
        for (var place = 0; place < Length; place++)
        {
            if (double.IsNaN(line[place]))
            {
                continue;
            }

            var rest = added[place] - line[place];
            var mean = rest / (known[place] - 1);
            if (!IsRounded(line[place], mean))
            {
                return false;
            }

            // Evenly spaced lines have their middle one as an exact mean, so only a rounded mean is evidence.
            if (!double.IsInteger(mean) && Array.IndexOf(line, line[place]) == place)
            {
                var isLoneFraction = !double.IsInteger(line[place]) && AreEqual(rest, Math.Round(rest));
                bits += Bits(line[place] / 2) + (isLoneFraction ? BitsOfFraction : 0);
            }
        }

        return bits >= ConvincingBits + Math.Log2(lines.Length);
    }
}

namespace RoadRisk.Models.Roads;

/// <summary>The crashes on the roads, in order of day. Each array but the weather's has a value per crash.</summary>
/// <param name="Days">Counted from <paramref name="First"/>.</param>
/// <param name="Rain">
/// For each day, including those to forecast: 1, 0, or the chance of it where it is not known. Empty without weather.
/// </param>
internal sealed record RoadHistory(
    DateOnly First,
    int LastDay,
    int[] Days,
    int[] Roads,
    float[] Scores,
    float[] Rain,
    float[] Frost
)
{
    /// <summary>The positions of the crashes from one day to another, both included.</summary>
    public IEnumerable<int> Between(int first, int last)
    {
        var start = CountBefore(first);
        var end = CountBefore(last + 1);
        return Enumerable.Range(start, Math.Max(0, end - start));
    }

    /// <summary>Each road's score on each of the days after the origin, by cell.</summary>
    public float[] Observed(int origin, int days, int roads)
    {
        var observed = new float[days * roads];
        foreach (var crash in Between(origin + 1, origin + days))
        {
            var step = Days[crash] - origin - 1;
            observed[step * roads + Roads[crash]] += Scores[crash];
        }

        return observed;
    }

    /// <summary>How many crashes came before this day, by bisection.</summary>
    private int CountBefore(int day)
    {
        var low = 0;
        var high = Days.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (Days[middle] < day)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>Sorts and groups rows by columns of codes, in time that is linear in the rows.</summary>
internal static class RowOrder
{
    /// <summary>The rows by their codes. Those with one code keep their order.</summary>
    public static int[] Sorted(int[] rows, int[] codes)
    {
        var starts = new int[codes.Max() + 2];
        foreach (var row in rows)
        {
            starts[codes[row] + 1]++;
        }

        for (var code = 1; code < starts.Length; code++)
        {
            starts[code] += starts[code - 1];
        }

        var sorted = new int[rows.Length];
        foreach (var row in rows)
        {
            sorted[starts[codes[row]]++] = row;
        }

        return sorted;
    }

    /// <summary>A code for each distinct pair of codes. A pair of zeros gets zero.</summary>
    public static int[] Combined(int[] first, int[] second)
    {
        var combined = new int[first.Length];
        var previous = (0, 0);
        var code = 0;
        foreach (var row in Sorted(Sorted(All(first.Length), second), first))
        {
            var pair = (first[row], second[row]);
            if (pair != previous)
            {
                code++;
                previous = pair;
            }

            combined[row] = code;
        }

        return combined;
    }

    public static int[] All(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>Up to about this many of the items, evenly spread.</summary>
    public static IEnumerable<int> Sample(int count, int atMost)
    {
        var stride = count / atMost + 1;
        for (var index = 0; index < count; index += stride)
        {
            yield return index;
        }
    }

    /// <summary>For each code, a row or a code that is not yet known.</summary>
    public static int[] Unset(int count)
    {
        var slots = new int[count];
        Array.Fill(slots, -1);
        return slots;
    }
}

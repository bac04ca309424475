namespace RoadRisk.Reports.Series;

internal static class Sums
{
    /// <summary>Null if any value is unknown, which <c>Enumerable.Sum</c> would take for zero.</summary>
    public static double? IfAllKnown(IEnumerable<double?> values)
    {
        double? sum = 0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }
}

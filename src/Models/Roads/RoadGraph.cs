namespace RoadRisk.Models.Roads;

/// <summary>What the models know of the roads. Each array has a value per road.</summary>
/// <param name="Street">Roads with the same name share a number; −1 for one with none.</param>
/// <param name="SpeedLimit">Zero where it is unknown, as is <paramref name="Traffic"/>.</param>
internal sealed record RoadGraph(
    double[] Metres,
    string[] Class,
    int[] Street,
    double[] SpeedLimit,
    double[] Traffic,
    int[][] Neighbours
)
{
    public int Count() => Metres.Length;

    /// <summary>For each road, the sum over its whole street. A road with no name is a street of its own.</summary>
    public double[] SumByStreet(double[] values)
    {
        var sums = new double[Street.Max() + 1];
        foreach (var (street, value) in Street.Zip(values))
        {
            if (street >= 0)
            {
                sums[street] += value;
            }
        }

        return [.. Street.Zip(values, (street, value) => street >= 0 ? sums[street] : value)];
    }

    /// <summary>For each road, those of its neighbours that are on the same street.</summary>
    public int[][] NeighboursAlongStreet()
    {
        bool ShareStreet(int road, int other) => Street[road] >= 0 && Street[other] == Street[road];

        return [.. Neighbours.Select((others, road) => Array.FindAll(others, other => ShareStreet(road, other)))];
    }
}

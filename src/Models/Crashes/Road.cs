namespace RoadRisk.Models.Crashes;

/// <summary>A stretch of road between two nodes, with no junction inside it.</summary>
/// <param name="Path">Longitude, latitude, longitude…</param>
/// <param name="Feature">Its row in the user's layer, from 0.</param>
internal sealed record Road(
    string Id,
    string Name,
    string Class,
    double? SpeedLimit,
    double? Traffic,
    double[] Path,
    int From,
    int To,
    int Feature
)
{
    public double Metres { get; } = LengthOf(Path);

    /// <summary>What else a record may call it, such as its route number.</summary>
    public string[] OtherNames { get; init; } = [];

    /// <summary>Its middle point, or halfway between the middle two.</summary>
    public Place Middle()
    {
        var points = Path.Length / 2;
        var middle = PointOf(Path, points / 2);
        if (points % 2 == 1)
        {
            return middle;
        }

        var before = PointOf(Path, points / 2 - 1);
        return new Place((before.Lon + middle.Lon) / 2, (before.Lat + middle.Lat) / 2);
    }

    private static double LengthOf(double[] path)
    {
        var metres = 0.0;
        for (var point = 1; point < path.Length / 2; point++)
        {
            metres += PointOf(path, point - 1).MetresTo(PointOf(path, point));
        }

        return metres;
    }

    private static Place PointOf(double[] path, int index) => new(path[2 * index], path[2 * index + 1]);
}

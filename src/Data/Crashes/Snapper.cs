using NetTopologySuite.Geometries;
using NetTopologySuite.Index.HPRtree;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Finds a position's nearest road through a spatial index of their straight pieces.</summary>
internal sealed class Snapper
{
    private const double MetresPerDegree = 1000 * Place.EarthRadiusKm * Math.PI / 180;

    private readonly RoadNetwork network;
    private readonly HPRtree<(int Road, int Start)> pieces = new();

    public Snapper(RoadNetwork network)
    {
        this.network = network;
        foreach (var (index, road) in network.Roads.Index())
        {
            for (var i = 0; i + 2 < road.Path.Length; i += 2)
            {
                var box = new Envelope(road.Path[i], road.Path[i + 2], road.Path[i + 1], road.Path[i + 3]);
                pieces.Insert(box, (index, i));
                Extent.ExpandToInclude(box);
            }
        }

        pieces.Build();
    }

    public Envelope Extent { get; } = new();

    /// <summary>Null if none is within <paramref name="metres"/>. Distances are measured on a plane that touches the Earth at the position. A tie goes to the first id.</summary>
    public Snap? Nearest(Place place, double metres)
    {
        var east = MetresPerDegree * Math.Max(1e-3, double.CosPi(place.Lat / 180));
        var (best, nearest, footX, footY) = (-1, metres * metres, 0.0, 0.0);
        foreach (var (road, i) in pieces.Query(new Envelope(place.Lon - metres / east, place.Lon + metres / east, place.Lat - metres / MetresPerDegree, place.Lat + metres / MetresPerDegree)))
        {
            var path = network.Roads[road].Path;
            var (x, y, dx, dy) = ((path[i] - place.Lon) * east, (path[i + 1] - place.Lat) * MetresPerDegree, (path[i + 2] - path[i]) * east, (path[i + 3] - path[i + 1]) * MetresPerDegree);
            var along = Math.Clamp(-(x * dx + y * dy) / (dx * dx + dy * dy), 0, 1);
            (x, y) = (x + along * dx, y + along * dy);
            if (x * x + y * y is var squared && (squared < nearest - 1e-6 || (squared <= nearest + 1e-6 && (uint)road < (uint)best)))
            {
                (best, nearest, footX, footY) = (road, squared, x, y);
            }
        }

        return best < 0 ? null : new Snap(best, network.SiteAt(best, new Place(place.Lon + footX / east, place.Lat + footY / MetresPerDegree)), Math.Sqrt(nearest));
    }
}

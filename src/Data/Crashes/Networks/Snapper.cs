using NetTopologySuite.Geometries;
using NetTopologySuite.Index.HPRtree;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>Finds a position's nearest road through a spatial index of their straight pieces.</summary>
internal sealed class Snapper
{
    private const double MetresPerDegreeNorth = 1000 * Place.EarthRadiusKm * Math.PI / 180;

    /// <summary>A degree of longitude has no length at the poles, and distances are divided by it.</summary>
    private const double SmallestCosine = 1e-3;

    /// <summary>Squared distances this close, in square metres, differ only by rounding.</summary>
    private const double TieTolerance = 1e-6;

    private const int NoRoad = -1;

    private readonly RoadNetwork network;

    /// <summary>Each piece's road, and where in that road's path the piece starts.</summary>
    private readonly HPRtree<(int Road, int Start)> pieces = new();

    public Snapper(RoadNetwork network)
    {
        this.network = network;
        foreach (var (index, road) in network.Roads.Index())
        {
            var path = road.Path;
            for (var start = 0; start + 2 < path.Length; start += 2)
            {
                var box = new Envelope(x1: path[start], x2: path[start + 2], y1: path[start + 1], y2: path[start + 3]);
                pieces.Insert(box, (index, start));
                Extent.ExpandToInclude(box);
            }
        }

        pieces.Build();
    }

    public RoadNetwork Network => network;

    public Envelope Extent { get; } = new();

    /// <summary>Null if none is within <paramref name="metres"/>. A tie goes to the first id.</summary>
    public Snap? Nearest(Place place, double metres) => Best(place, metres, suitability: null);

    /// <summary>The nearest of the most suitable roads within <paramref name="metres"/>.</summary>
    /// <param name="suitability">Of each road, from 0. Null if all are alike.</param>
    public Snap? Best(Place place, double metres, Func<int, int>? suitability)
    {
        var plane = new TangentPlane(place);
        var bestRoad = NoRoad;
        var bestFoot = default(Offset);
        var bestSquared = metres * metres;
        var bestRank = 0;
        foreach (var (road, start) in pieces.Query(plane.Square(metres)))
        {
            var foot = plane.NearestOnPiece(network.Roads[road].Path, start);
            var squared = foot.Dot(foot);
            var isNearer = squared < bestSquared - TieTolerance;
            var winsTie = squared <= bestSquared + TieTolerance && (bestRoad == NoRoad || road < bestRoad);
            var isInReach = squared <= metres * metres + TieTolerance;
            var rank = isInReach && suitability is not null ? suitability(road) : 0;
            if (rank > bestRank || (rank == bestRank && (isNearer || winsTie)))
            {
                bestRank = rank;
                bestRoad = road;
                bestFoot = foot;
                bestSquared = squared;
            }
        }

        if (bestRoad == NoRoad)
        {
            return null;
        }

        var site = network.SiteAt(bestRoad, plane.ToPlace(bestFoot));
        return new Snap(bestRoad, site, Math.Sqrt(bestSquared));
    }

    /// <summary>Every road within <paramref name="metres"/>.</summary>
    public int[] Within(Place place, double metres)
    {
        var plane = new TangentPlane(place);
        var roads = new HashSet<int>();
        foreach (var (road, start) in pieces.Query(plane.Square(metres)))
        {
            var foot = plane.NearestOnPiece(network.Roads[road].Path, start);
            if (foot.Dot(foot) <= metres * metres + TieTolerance)
            {
                roads.Add(road);
            }
        }

        return [.. roads];
    }

    /// <summary>In metres.</summary>
    private readonly record struct Offset(double East, double North)
    {
        public double Dot(Offset other) => East * other.East + North * other.North;
    }

    /// <summary>Distances are measured on the plane that touches the Earth at a position, its origin.</summary>
    private readonly struct TangentPlane(Place origin)
    {
        private readonly double metresPerDegreeEast =
            MetresPerDegreeNorth * Math.Max(SmallestCosine, double.CosPi(origin.Lat / 180));

        /// <summary>In degrees, reaching this far to each side of the origin.</summary>
        public Envelope Square(double metres)
        {
            var lons = metres / metresPerDegreeEast;
            var lats = metres / MetresPerDegreeNorth;
            return new Envelope(origin.Lon - lons, origin.Lon + lons, origin.Lat - lats, origin.Lat + lats);
        }

        /// <summary>The foot of the perpendicular from the origin to the piece, or else its nearer end.</summary>
        public Offset NearestOnPiece(double[] path, int start)
        {
            var from = InMetres(path[start] - origin.Lon, path[start + 1] - origin.Lat);
            var piece = InMetres(path[start + 2] - path[start], path[start + 3] - path[start + 1]);
            var share = Math.Clamp(-from.Dot(piece) / piece.Dot(piece), 0, 1);
            return new Offset(from.East + share * piece.East, from.North + share * piece.North);
        }

        public Place ToPlace(Offset offset) =>
            new(origin.Lon + offset.East / metresPerDegreeEast, origin.Lat + offset.North / MetresPerDegreeNorth);

        private Offset InMetres(double lons, double lats) =>
            new(lons * metresPerDegreeEast, lats * MetresPerDegreeNorth);
    }
}

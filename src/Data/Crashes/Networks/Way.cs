using NetTopologySuite.Geometries;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>A position in ten-millionths of a degree. Two that agree to that, about a centimetre, are one.</summary>
internal readonly record struct WayPoint(int X, int Y)
{
    private const double UnitsPerDegree = 1e7;

    public double Lon => X / UnitsPerDegree;

    public double Lat => Y / UnitsPerDegree;

    public static WayPoint Of(Coordinate point) => new(ToUnits(point.X), ToUnits(point.Y));

    public Place ToPlace() => new(Lon, Lat);

    private static int ToUnits(double degrees) => (int)Math.Round(degrees * UnitsPerDegree);
}

/// <summary>Another feature that runs through the same points as a way.</summary>
internal readonly record struct Twin(int Feature, bool IsReversed);

/// <summary>A line of the user's layer, or a piece of one.</summary>
/// <param name="Feature">Its row in the layer, from 0.</param>
/// <param name="Level">Above zero on a bridge, and below zero in a tunnel.</param>
internal sealed record Way(int Feature, int Level, WayPoint[] Points)
{
    public Twin[] Twins { get; init; } = [];

    /// <summary>Leaves out any point that repeats the one before it.</summary>
    public static Way Along(Geometry line, int feature, int level)
    {
        var points = Array.ConvertAll(line.Coordinates, WayPoint.Of);
        var distinct = points.Where((point, i) => i == 0 || point != points[i - 1]);
        return new Way(feature, level, [.. distinct]);
    }

    /// <summary>
    /// Cuts a way at each inner point where another ends, or where another on the same level passes. Ways that merely
    /// cross are not joined.
    /// </summary>
    public static IEnumerable<Way> SplitAtJunctions(IReadOnlyList<Way> ways)
    {
        var ends = Ends(ways);
        var meetings = Meetings(ways);
        foreach (var way in ways)
        {
            var start = 0;
            for (var i = 1; i < way.Points.Length; i++)
            {
                var point = way.Points[i];
                var isLast = i == way.Points.Length - 1;
                if (isLast || ends.Contains(point) || meetings.Contains((point, way.Level)))
                {
                    yield return way with
                    {
                        Points = way.Points[start..(i + 1)],
                    };
                    start = i;
                }
            }
        }
    }

    /// <summary>Longitude, latitude, longitude…</summary>
    public double[] ToPath()
    {
        var path = new double[2 * Points.Length];
        for (var i = 0; i < Points.Length; i++)
        {
            path[2 * i] = Points[i].Lon;
            path[2 * i + 1] = Points[i].Lat;
        }

        return path;
    }

    private static HashSet<WayPoint> Ends(IReadOnlyList<Way> ways)
    {
        var ends = new HashSet<WayPoint>();
        foreach (var way in ways)
        {
            ends.Add(way.Points[0]);
            ends.Add(way.Points[^1]);
        }

        return ends;
    }

    /// <summary>The inner points that are passed more than once on one level.</summary>
    private static HashSet<(WayPoint Point, int Level)> Meetings(IReadOnlyList<Way> ways)
    {
        var passed = new HashSet<(WayPoint Point, int Level)>();
        var meetings = new HashSet<(WayPoint Point, int Level)>();
        foreach (var way in ways)
        {
            foreach (var point in way.Points[1..^1])
            {
                var isFirstPass = passed.Add((point, way.Level));
                if (!isFirstPass)
                {
                    meetings.Add((point, way.Level));
                }
            }
        }

        return meetings;
    }
}

using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>What shows where a pair should put the crashes: the surroundings, and the pairs read before it.</summary>
internal sealed class Landmarks(Surroundings? surroundings)
{
    /// <summary>Records often reach beyond a network or another pair's crashes, by up to this many degrees.</summary>
    private const double Margin = 0.5;

    private readonly List<(PositionSource Source, Envelope Box)> known = [];

    public Surroundings? Surroundings => surroundings;

    /// <summary>The sources that have been read, each with the box round most of its crashes.</summary>
    public IReadOnlyList<(PositionSource Source, Envelope Box)> Known => known;

    /// <summary>Boxes of degrees in which many of the crashes should be, the most telling first.</summary>
    public IEnumerable<Envelope> Boxes
    {
        get
        {
            if (surroundings is not null)
            {
                yield return surroundings.Region;
                yield return Widened(surroundings.Region);
            }

            foreach (var (_, box) in known)
            {
                yield return Widened(box);
            }
        }
    }

    public static Envelope Widened(Envelope box)
    {
        var wider = box.Copy();
        wider.ExpandBy(Margin);
        return wider;
    }

    /// <summary>The box round all but the outermost of at least one place.</summary>
    public static Envelope BoxRound(Place[] places)
    {
        var lons = Scatter.Of(places.Select(place => place.Lon));
        var lats = Scatter.Of(places.Select(place => place.Lat));
        return new Envelope(lons.Low, lons.High, lats.Low, lats.High);
    }

    public void Add(PositionSource source, Place[] places)
    {
        if (places.Length > 0)
        {
            known.Add((source, BoxRound(places)));
        }
    }
}

using NetTopologySuite.Geometries;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>What the network and the zones say of where the crashes should be.</summary>
/// <param name="Region">The box round the roads and the zones, in degrees.</param>
/// <param name="Systems">Those that the two files were saved in, which the crashes may well share.</param>
internal sealed record Surroundings(Envelope Region, Crs[] Systems, RoadNetwork? Network)
{
    /// <summary>A crash on the outermost road may lie this many degrees outside the box, which is some 50 m.</summary>
    private const double Verge = 0.0005;

    /// <summary>With only zones to go by, this share of the crashes must be in their box.</summary>
    private const double ShareInZones = 0.9;

    /// <summary>
    /// A network may cover one district of a city's records, but a handful of crashes there is chance.
    /// </summary>
    private const int FewestInRegion = 20;

    private const int MostSnapped = 300;

    /// <summary>A crash that is further from a road than this counts as being this far.</summary>
    private const double OffRoadMetres = 50;

    /// <summary>
    /// Some 100 m: enough to take a crash off its road, and leave it among streets that are as dense.
    /// </summary>
    private const double NudgeDegrees = 0.001;

    /// <summary>
    /// In radians. Turning by the golden angle spreads any number of nudges evenly round the compass.
    /// </summary>
    private const double GoldenAngle = 2.399963;

    /// <summary>Crashes lie on the roads if their mean distance from them is at most this share of chance's.</summary>
    private const double ShareOfChance = 0.6;

    // Crashes that are put at addresses lie beside the roads, so a smaller gain will do if it is beyond doubt.
    private const double ShareAtAddresses = 0.85;
    private const double StandardErrors = 3;

    /// <summary>Built only if a grid or an unnamed pair must be identified.</summary>
    private Snapper? snapper;

    /// <summary>Completes "they lie…".</summary>
    public string Where => Network is null ? "in the zones" : "on the roads";

    /// <summary>
    /// The places' mean distance from the roads in metres, or 0 if there are only zones. Null unless they clearly lie
    /// on the roads, or in the zones. In a town any point is near some road, so they must beat points nearby.
    /// </summary>
    /// <param name="count">How many points there were, with those that are nowhere on Earth.</param>
    public double? Misfit(Place[] places, int count)
    {
        var box = Region.Copy();
        box.ExpandBy(Verge);
        var inside = Array.FindAll(places, place => box.Contains(place.Lon, place.Lat));
        if (Network is null)
        {
            return inside.Length >= ShareInZones * count ? 0 : null;
        }

        if (inside.Length < FewestInRegion && 2 * inside.Length <= count)
        {
            return null;
        }

        var roads = snapper ??= new Snapper(Network);
        double MetresOff(Place place) => roads.Nearest(place, OffRoadMetres)?.Metres ?? OffRoadMetres;

        var tried = inside.Distinct().Take(MostSnapped).ToArray();
        var metres = Array.ConvertAll(tried, MetresOff);
        var byChance = tried.Select(Nudged).Select(MetresOff).ToArray();
        return BeatsChance(metres, byChance) ? metres.Average() : null;
    }

    private static bool BeatsChance(double[] metres, double[] byChance)
    {
        var gains = byChance.Zip(metres, (chance, actual) => chance - actual).ToArray();
        var gain = gains.Average();
        var standardError = Math.Sqrt(gains.Average(each => Math.Pow(each - gain, 2)) / gains.Length);
        var share = metres.Average() / byChance.Average();
        return share <= ShareOfChance || (share <= ShareAtAddresses && gain > StandardErrors * standardError);
    }

    private static Place Nudged(Place place, int index)
    {
        var (north, east) = Math.SinCos((index + 1) * GoldenAngle);
        return new Place(place.Lon + NudgeDegrees * east, place.Lat + NudgeDegrees * north);
    }
}

using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>A centre for a set of places that a few strays cannot move.</summary>
internal static class Middle
{
    /// <summary>The median longitude and the median latitude of at least one place.</summary>
    public static Place Of(Place[] places)
    {
        var lon = UpperMedian(places.Select(place => place.Lon));
        var lat = UpperMedian(places.Select(place => place.Lat));
        return new Place(lon, lat);
    }

    private static double UpperMedian(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        return sorted[sorted.Length / 2];
    }
}

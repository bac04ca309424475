using RoadRisk.Models;

namespace RoadRisk.Reports.Pages;

/// <summary>Something on a map: a point, or the lines or rings of <paramref name="Parts"/>.</summary>
/// <param name="Parts">Each is longitude, latitude, longitude… A point is one part of one position.</param>
internal sealed record MapFeature(string Name, double[][] Parts)
{
    /// <summary>Six decimals of a degree are about ten centimetres.</summary>
    private const int Decimals = 6;

    public static MapFeature At(string name, Place place)
    {
        double[] position = [Math.Round(place.Lon, Decimals), Math.Round(place.Lat, Decimals)];
        return new MapFeature(name, [position]);
    }
}

/// <summary>A zoomable map with no background, so that it needs no network. map.js draws it.</summary>
/// <param name="Values">For each step, a value for each feature. NaN draws it in grey, as context.</param>
/// <param name="Steps">Names for a list that chooses the step, if there are several.</param>
/// <param name="Cuts">The shares of the features at which the colour changes.</param>
internal sealed record Map(
    MapFeature[] Features,
    bool AreAreas,
    string Meaning,
    double[][] Values,
    string[] Steps,
    double[] Cuts
) : IMap
{
    /// <summary>Cuts that give each colour to as many features.</summary>
    public static readonly double[] Fifths = [0.2, 0.4, 0.6, 0.8];

    /// <summary>Cuts that keep the darkest colour for the top 1%.</summary>
    public static readonly double[] TopHeavy = [0.5, 0.8, 0.95, 0.99];

    /// <summary>Where the values are not amounts but kinds, numbered from 0: their names.</summary>
    public string[]? Kinds { get; init; }

    public object ForScript() =>
        new
        {
            Features,
            AreAreas,
            Meaning,
            Values = Values.Select(Rounded),
            Cuts,
            Kinds,
        };

    private static double?[] Rounded(double[] step) =>
        Array.ConvertAll(step, value => ForecastTable.Rounded(value, digits: 3));
}

namespace RoadRisk.Data.Geo;

/// <summary>
/// The parameters of the coordinate systems in which crash data usually comes, from the EPSG registry.
/// </summary>
internal static class EpsgCodes
{
    public const string Known =
        "WGS 84, Web Mercator, the UTM zones of WGS 84, ETRS89, NAD83, GDA and ED50, "
        + "and the British, Irish, French, German, New Zealand and New York grids";

    public const int BritishNationalGrid = 27700;
    public const int Etrs89UtmZone32 = 25832;

    /// <summary>These datums lie within two metres of WGS 84, which is the first.</summary>
    public static readonly int[] AsWgs84 = [4326, 4258, 4269, 4283, 7844, 4167, 4171, 4674, 4979];

    /// <summary>The official code, then Google's and Esri's.</summary>
    public static readonly int[] WebMercator = [3857, 900913, 102100];

    private const int IrishGridTm65 = 29902;
    private const int IrishGridTm75 = 29903;
    private const int IrishTransverseMercator = 2157;
    private const int NewZealandTransverseMercator = 2193;
    private const int FrenchLambert93 = 2154;
    private const int NewYorkLongIsland = 2263;

    /// <summary>The code of a German Gauss–Krüger grid is this plus its zone.</summary>
    private const int GaussKruegerBase = 31464;

    private const double MetresPerSurveyFoot = 1200 / 3937.0;

    /// <summary>Well-known text, or null.</summary>
    public static string? Definition(int code) =>
        code switch
        {
            >= 32601 and <= 32660 => Utm(Datums.Grs80, code, south: false), // WGS 84
            >= 32701 and <= 32760 => Utm(Datums.Grs80, code, south: true), // WGS 84
            >= 25828 and <= 25838 => Utm(Datums.Grs80, code, south: false), // ETRS89
            >= 26901 and <= 26923 => Utm(Datums.Grs80, code, south: false), // NAD83
            >= 28348 and <= 28358 => Utm(Datums.Grs80, code, south: true), // GDA94
            >= 7846 and <= 7859 => Utm(Datums.Grs80, code, south: true), // GDA2020
            >= 23028 and <= 23038 => Utm(Datums.Ed50, code, south: false),
            >= 31466 and <= 31469 => GaussKrueger(zone: code - GaussKruegerBase),
            BritishNationalGrid => Britain(),
            IrishGridTm65 or IrishGridTm75 => OldIreland(),
            IrishTransverseMercator => Ireland(),
            NewZealandTransverseMercator => NewZealand(),
            FrenchLambert93 => France(),
            NewYorkLongIsland => NewYork(),
            _ => null,
        };

    /// <summary>The code of a system whose name, the first quoted text in its definition, is a known one.</summary>
    public static int? ByName(string definition)
    {
        if (definition.Split('"') is not [_, var quoted, ..])
        {
            return null;
        }

        var name = quoted.Replace('_', ' ');
        bool Mentions(string words) => name.Contains(words, StringComparison.OrdinalIgnoreCase);

        if (Mentions("British National Grid"))
        {
            return BritishNationalGrid;
        }

        if (Mentions("Web Mercator") || Mentions("Pseudo-Mercator"))
        {
            return WebMercator[0];
        }

        return name switch
        {
            "GCS WGS 1984" or "WGS 84" => AsWgs84[0],
            "TM65 Irish Grid" or "TM75 Irish Grid" => IrishGridTm75,
            _ => null,
        };
    }

    /// <summary>Zones are 6° wide, and count from 180° W. The code's last two digits are the zone.</summary>
    private static string Utm(string datum, int code, bool south)
    {
        var zone = code % 100;
        var grid = new MapGrid(
            datum,
            Latitude: 0,
            Longitude: 6 * zone - 183,
            FalseEasting: 500_000,
            FalseNorthing: south ? 10_000_000 : 0
        );
        return grid.TransverseMercator(scale: 0.9996);
    }

    /// <summary>Zones are 3° wide, and an easting starts with the number of its zone.</summary>
    private static string GaussKrueger(int zone)
    {
        var grid = new MapGrid(
            Datums.Dhdn,
            Latitude: 0,
            Longitude: 3 * zone,
            FalseEasting: zone * 1_000_000 + 500_000,
            FalseNorthing: 0
        );
        return grid.TransverseMercator(scale: 1);
    }

    private static string Britain()
    {
        var grid = new MapGrid(
            Datums.Osgb36,
            Latitude: 49,
            Longitude: -2,
            FalseEasting: 400_000,
            FalseNorthing: -100_000
        );
        return grid.TransverseMercator(scale: 0.9996012717);
    }

    private static string OldIreland()
    {
        var grid = new MapGrid(
            Datums.Ireland,
            Latitude: 53.5,
            Longitude: -8,
            FalseEasting: 200_000,
            FalseNorthing: 250_000
        );
        return grid.TransverseMercator(scale: 1.000035);
    }

    private static string Ireland()
    {
        var grid = new MapGrid(
            Datums.Grs80,
            Latitude: 53.5,
            Longitude: -8,
            FalseEasting: 600_000,
            FalseNorthing: 750_000
        );
        return grid.TransverseMercator(scale: 0.99982);
    }

    private static string NewZealand()
    {
        var grid = new MapGrid(
            Datums.Grs80,
            Latitude: 0,
            Longitude: 173,
            FalseEasting: 1_600_000,
            FalseNorthing: 10_000_000
        );
        return grid.TransverseMercator(scale: 0.9996);
    }

    private static string France()
    {
        var grid = new MapGrid(
            Datums.Grs80,
            Latitude: 46.5,
            Longitude: 3,
            FalseEasting: 700_000,
            FalseNorthing: 6_600_000
        );
        return grid.Lambert(firstParallel: 49, secondParallel: 44);
    }

    private static string NewYork()
    {
        var grid = new MapGrid(
            Datums.Grs80,
            Latitude: Angle(40, minutes: 10),
            Longitude: -74,
            FalseEasting: 984_250,
            FalseNorthing: 0,
            MetresPerUnit: MetresPerSurveyFoot
        );
        return grid.Lambert(firstParallel: Angle(41, minutes: 2), secondParallel: Angle(40, minutes: 40));
    }

    private static double Angle(int degrees, int minutes) => degrees + minutes / 60.0;
}

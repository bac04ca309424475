using System.Text.RegularExpressions;

namespace RoadRisk.Data.Geo;

/// <summary>The parameters of the coordinate systems in which crash data usually comes, from the EPSG registry.</summary>
internal static partial class EpsgCodes
{
    public const string Known = "WGS 84, Web Mercator, the UTM zones of WGS 84, ETRS89, NAD83, GDA and ED50, and the British, Irish, French, German, New Zealand and New York grids";

    public const int BritishNationalGrid = 27700;

    /// <summary>These datums lie within two metres of WGS 84.</summary>
    public static readonly int[] AsWgs84 = [4326, 4258, 4269, 4283, 7844, 4167, 4171, 4674, 4979];

    public static readonly int[] WebMercator = [3857, 900913, 102100];

    private const string Grs80 = """SPHEROID["GRS 1980",6378137,298.257222101]""";
    private const string OsgbShift = "TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]", Ed50Shift = "TOWGS84[-87,-98,-121,0,0,0,0]", DhdnShift = "TOWGS84[598.1,73.7,418.2,0.202,0.045,-2.455,6.7]";

    /// <summary>Well-known text, or null.</summary>
    public static string? Definition(int code) => code switch
    {
        BritishNationalGrid => Mercator($"""SPHEROID["Airy 1830",6377563.396,299.3249646],{OsgbShift}""", 49, -2, 0.9996012717, 400_000, -100_000),
        (>= 32601 and <= 32660) or (>= 25828 and <= 25838) or (>= 26901 and <= 26923) => Utm(Grs80, code % 100, south: false),
        (>= 32701 and <= 32760) or (>= 28348 and <= 28358) or (>= 7846 and <= 7859) => Utm(Grs80, code % 100, south: true),
        >= 23028 and <= 23038 => Utm($"""SPHEROID["International 1924",6378388,297],{Ed50Shift}""", code % 100, south: false),
        >= 31466 and <= 31469 => Mercator($"""SPHEROID["Bessel 1841",6377397.155,299.1528128],{DhdnShift}""", 0, 3 * (code - 31464), 1, (code - 31464) * 1_000_000 + 500_000, 0),
        29902 or 29903 => Mercator("""SPHEROID["Airy Modified",6377340.189,299.3249646],TOWGS84[482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15]""", 53.5, -8, 1.000035, 200_000, 250_000),
        2157 => Mercator(Grs80, 53.5, -8, 0.99982, 600_000, 750_000),
        2193 => Mercator(Grs80, 0, 173, 0.9996, 1_600_000, 10_000_000),
        2154 => Lambert(49, 44, 46.5, 3, 700_000, 6_600_000, metres: 1),
        2263 => Lambert(41 + 2 / 60.0, 40 + 40 / 60.0, 40 + 10 / 60.0, -74, 984_250, 0, metres: 1200 / 3937.0),
        _ => null,
    };

    public static int? ByName(string definition) => definition.Split('"').ElementAtOrDefault(1)?.Replace('_', ' ') switch
    {
        { } name when name.Contains("British National Grid", StringComparison.OrdinalIgnoreCase) => BritishNationalGrid,
        { } name when name.Contains("Web Mercator", StringComparison.OrdinalIgnoreCase) || name.Contains("Pseudo-Mercator", StringComparison.OrdinalIgnoreCase) => WebMercator[0],
        "GCS WGS 1984" or "WGS 84" => AsWgs84[0],
        "TM65 Irish Grid" or "TM75 Irish Grid" => 29903,
        _ => null,
    };

    /// <summary>Adds the shift that Esri's files leave out, for the old datums that are 100 m or so from WGS 84.</summary>
    public static string WithDatumShift(string definition) =>
        (definition.Contains("TOWGS84") ? null : definition.Contains("OSGB") ? OsgbShift : definition.Contains("European_1950") ? Ed50Shift : definition.Contains("Hauptdreiecksnetz") ? DhdnShift : null) is { } shift
            ? Spheroid().Replace(definition, $"$0,{shift}")
            : definition;

    private static string Utm(string datum, int zone, bool south) => Mercator(datum, 0, 6 * zone - 183, 0.9996, 500_000, south ? 10_000_000 : 0);

    private static string Mercator(string datum, double latitude, double longitude, double scale, double east, double north) =>
        Projected(datum, "Transverse_Mercator", latitude, longitude, east, north, 1, ("scale_factor", scale));

    private static string Lambert(double first, double second, double latitude, double longitude, double east, double north, double metres) =>
        Projected(Grs80, "Lambert_Conformal_Conic_2SP", latitude, longitude, east, north, metres, ("standard_parallel_1", first), ("standard_parallel_2", second));

    private static string Projected(string datum, string method, double latitude, double longitude, double east, double north, double metres, params (string Name, double Value)[] more) =>
        $"""PROJCS["grid",GEOGCS["base",DATUM["datum",{datum}],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["{method}"],"""
        + string.Concat(more.Concat([("latitude_of_origin", latitude), ("central_meridian", longitude), ("false_easting", east), ("false_northing", north)]).Select(parameter => $"PARAMETER[\"{parameter.Item1}\",{parameter.Item2}],"))
        + $"UNIT[\"unit\",{metres}]]";

    [GeneratedRegex(@"SPHEROID\[[^\[\]]*\]")]
    private static partial Regex Spheroid();
}

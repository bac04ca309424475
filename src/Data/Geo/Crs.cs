using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>
/// A coordinate reference system, as a way to WGS 84 longitude and latitude. Whatever order the registry gives its axes
/// in, x is the one that runs east or west.
/// </summary>
internal sealed partial class Crs
{
    /// <summary>Far beyond any grid, whether in metres or in feet.</summary>
    private const double ImpossibleCoordinate = 1e9;

    private const string SaveInWgs84 = "save the file in WGS 84 (EPSG:4326) from your GIS";

    private readonly AreaOfUse? area;
    private readonly ToDegrees toDegrees;

    private Crs(string name, string title, bool isDegrees, AreaOfUse? area, ToDegrees toDegrees)
    {
        Name = name;
        Title = title;
        IsDegrees = isDegrees;
        this.area = area;
        this.toDegrees = toDegrees;
    }

    private delegate (double Lon, double Lat) ToDegrees(double x, double y);

    public static Crs Wgs84 { get; } = new("EPSG:4326", "WGS 84", isDegrees: true, AreaOfUse.World, (x, y) => (x, y));

    /// <summary>Such as EPSG:27700 or ESRI:102003, which <see cref="Parse"/> reads, if the registry has it.</summary>
    public string Name { get; }

    /// <summary>Its name in words, such as "OSGB36 / British National Grid".</summary>
    public string Title { get; }

    public bool IsDegrees { get; }

    /// <summary>
    /// Where it is meant to be used, in degrees. Null if that is unknown. It runs on past 180 where it crosses the
    /// antimeridian.
    /// </summary>
    public Envelope? Area => area?.ToEnvelope();

    /// <summary>Such as EPSG:27700, 27700, ESRI:102003 or urn:ogc:def:crs:EPSG::27700.</summary>
    public static Crs Parse(string text, string where)
    {
        if (text.EndsWith("CRS84", StringComparison.OrdinalIgnoreCase))
        {
            return Wgs84;
        }

        var digits = FinalCode().Match(text.Trim()).Groups["code"];
        var code = digits.Success && !OtherRegistry().IsMatch(text) ? int.Parse(digits.Value) : 0;
        if (OfCode(code) is { } known)
        {
            return known;
        }

        if (EpsgRegistry.Find(code) is { } entry)
        {
            throw new InputException(
                $"{where}: {entry.Name} is {entry.Title}, which cannot be used: {Obstacle(entry.Grid, entry.Method)}. "
                    + $"Check the code, or {SaveInWgs84}."
            );
        }

        throw new InputException(
            $"{where}: {Words.Quote(text)} is not a coordinate system that RoadRisk knows. It knows the geographic "
                + $"and projected ones of the EPSG registry ({EpsgRegistry.Version}) by their codes, such as "
                + $"EPSG:27700. Check the code, or {SaveInWgs84}."
        );
    }

    /// <summary>Null if it is not known, or cannot be used.</summary>
    public static Crs? OfCode(int code) => EpsgCodes.AsWgs84.Contains(code) ? Wgs84 : OfEntry(EpsgRegistry.Find(code));

    /// <summary>
    /// From a .prj file or a GeoPackage. Those often lack the datum shift and the area, so a system that the registry
    /// has is taken from there.
    /// </summary>
    public static Crs FromDefinition(string definition, string where)
    {
        InputException Refusal(string title, string obstacle) =>
            new(
                $"{where}: its coordinate system, {Words.Quote(title)}, could not be used: {obstacle}. "
                    + $"Give its EPSG code with --crs, or {SaveInWgs84}."
            );

        var read = CrsDefinition.Read(definition)
            ?? throw Refusal(definition, "it is not the well-known text of a geographic or projected system");
        if (read is { Title: "GCS_WGS_1984" or "WGS 84", Grid.IsGeographic: true })
        {
            return Wgs84;
        }

        var entry = read.FindEntry();
        if (OfEntry(entry) is { } known)
        {
            return known;
        }

        if (read.Grid is { } grid && read.FindDatum() is { } datum && datum.IsTiedIn(entry?.Area ?? AreaOfUse.World))
        {
            return Compile("its own coordinate system", read.Title, grid, datum, entry?.Area);
        }

        throw Refusal(read.Title, Obstacle(read.Grid, read.Method));
    }

    /// <summary>
    /// The current grids whose area meets a region in degrees, and the UTM zones beside it, with the most local and
    /// usual first. Of grids that give the same positions, only the best known is there.
    /// </summary>
    public static IEnumerable<Crs> GridsOver(Envelope region) => LikelyGrids.Over(region).Select(OfEntry).OfType<Crs>();

    /// <summary>Whether anyone would use this system at a place. True if its area is unknown.</summary>
    public bool IsNearArea(Place place) => area is null || area.IsNear(place.Lon, place.Lat);

    /// <summary>Null if that is nowhere on Earth.</summary>
    public Place? ToPlace(double x, double y)
    {
        var isPossible = Math.Abs(x) < ImpossibleCoordinate && Math.Abs(y) < ImpossibleCoordinate;
        if (!isPossible)
        {
            return null;
        }

        var (lon, lat) = toDegrees(x, y);
        var isOnEarth = Math.Abs(lon) <= Degrees.MaxLongitude && Math.Abs(lat) <= Degrees.MaxLatitude;
        return isOnEarth ? new Place(lon, lat) : null;
    }

    private static Crs? OfEntry(EpsgEntry? entry)
    {
        if (entry is not { IsUsable: true, Grid: { } grid })
        {
            return null;
        }

        var isWgs84 = EpsgCodes.AsWgs84.Contains(entry.Code);
        return isWgs84 ? Wgs84 : Compile(entry.Name, entry.Title, grid, entry.Datum, entry.Area);
    }

    private static Crs Compile(string name, string title, MapGrid grid, Datum datum, AreaOfUse? area)
    {
        var toDatum = grid.Inverse(datum.Ellipsoid);
        return new Crs(name, title, grid.IsGeographic, area, ToWgs84);

        (double Lon, double Lat) ToWgs84(double x, double y)
        {
            var (lon, lat) = toDatum(x, y);
            return double.IsNaN(lat) ? (lon, lat) : datum.ToWgs84(lon, lat);
        }
    }

    /// <summary>Why a system cannot be used. If we can undo its projection, the fault is its datum's.</summary>
    private static string Obstacle(MapGrid? grid, string method) =>
        grid is null
            ? $"its projection, {Words.Quote(method)}, is not supported as it is defined there"
            : "no shift from its datum to WGS 84 is known for its area, so positions could be hundreds of metres out";

    /// <summary>
    /// The number that is the whole of a text, or its last part but for a height's code after a plus.
    /// </summary>
    [GeneratedRegex(@"(?:^|[:/# ])(?<code>[0-9]{4,6})(?:\+[0-9]{4,5})?$")]
    private static partial Regex FinalCode();

    /// <summary>These give EPSG's numbers to other systems.</summary>
    [GeneratedRegex("SR-ORG|IAU|IGNF", RegexOptions.IgnoreCase)]
    private static partial Regex OtherRegistry();
}

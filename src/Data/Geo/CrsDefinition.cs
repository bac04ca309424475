using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>
/// What a file's well-known text says of its coordinate system, and which of the registry's that is. Its numbers count
/// for more than its code or name, which people keep when they change a system's units or origin.
/// </summary>
internal sealed class CrsDefinition
{
    /// <summary>In degrees. Files give it in degrees or in grads, whatever unit they name.</summary>
    private const double ParisMeridian = 2.33722917;

    private static readonly string[] Projected = ["PROJCS", "PROJCRS", "PROJECTEDCRS"];
    private static readonly string[] Geographic = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
    private static readonly string[] WebMercatorNames = ["webmercator", "pseudomercator", "googlemapsglobalmercator"];

    private readonly WellKnownText system;
    private readonly Ellipsoid? ellipsoid;
    private readonly double primeMeridian;

    private CrsDefinition(WellKnownText system)
    {
        this.system = system;
        ellipsoid = ReadEllipsoid(system.Find("SPHEROID", "ELLIPSOID"));
        primeMeridian = ReadMeridian(system.Find("PRIMEM", "PRIMEMERIDIAN"));
        Grid = IsProjected ? GridDefinition.ReadProjected(system) : GridDefinition.ReadGeographic(system);
    }

    public string Title => system.Name;

    /// <summary>The name of its projection.</summary>
    public string Method => GridDefinition.MethodName(system);

    /// <summary>Null if its projection cannot be read.</summary>
    public MapGrid? Grid { get; }

    private bool IsProjected => Projected.Contains(system.Keyword);

    /// <summary>Most files define it as the ordinary Mercator, which is 20 km out, and only its name tells.</summary>
    private bool IsWebMercator =>
        (Code is { } code && EpsgCodes.WebMercator.Contains(code))
        || Array.Exists(WebMercatorNames, WellKnownText.Key(Title).Contains)
        || (Grid?.Method == ProjectionMethod.Mercator && HasSphereInExtension);

    /// <summary>GDAL adds PROJ's own definition where well-known text cannot say what it means.</summary>
    private bool HasSphereInExtension =>
        system.Child("EXTENSION") is { Values: [_, var proj] } && proj.Contains("+a=6378137 +b=6378137");

    private int? Code
    {
        get
        {
            var authority = system.Child("AUTHORITY", "ID");
            var isRegistry = WellKnownText.Key(authority?.Name ?? "") is "epsg" or "esri";
            return isRegistry ? (int?)authority?.Number(1) : null;
        }
    }

    /// <summary>
    /// Of a compound system, its horizontal part. Null if the text has no geographic or projected one.
    /// </summary>
    public static CrsDefinition? Read(string text)
    {
        var root = WellKnownText.Parse(text);
        var isDerived = root?.Find("DERIVINGCONVERSION", "FITTED_CS") is not null;
        var system = root?.Find([.. Projected, .. Geographic]);
        return system is null || isDerived ? null : new CrsDefinition(system);
    }

    /// <summary>By its code, its name or its parameters. Null if the registry has none like it.</summary>
    public EpsgEntry? FindEntry()
    {
        if (IsWebMercator)
        {
            return EpsgRegistry.Find(EpsgCodes.WebMercator[0]);
        }

        if (Code is { } code && EpsgRegistry.Find(code) is { } coded && (Agrees(coded) || IsKrovakWithoutAxes(coded)))
        {
            return coded;
        }

        var named = EpsgRegistry.Named(Title).Where(Agrees).MinBy(entry => entry.Obscurity);
        return named ?? FindByParameters();
    }

    /// <summary>For a system that the registry lacks, or cannot tie to WGS 84. Null if it gives no ellipsoid.</summary>
    public Datum? FindDatum()
    {
        if (ellipsoid is null)
        {
            return null;
        }

        var shifts = OwnShift() is { } own ? [own] : NamedDatum()?.Shifts;
        return new Datum(ellipsoid, primeMeridian, shifts ?? []);
    }

    private static Ellipsoid? ReadEllipsoid(WellKnownText? node)
    {
        if (node?.Number(1) is not { } radius || node.Number(2) is not { } inverseFlattening)
        {
            return null;
        }

        return new Ellipsoid(radius * (GridDefinition.UnitOf(node) ?? 1), inverseFlattening);
    }

    private static double ReadMeridian(WellKnownText? node)
    {
        if (node?.Name == "Paris")
        {
            return ParisMeridian;
        }

        return (node?.Number(1) ?? 0) * (GridDefinition.DegreesIn(GridDefinition.UnitOf(node)) ?? 1);
    }

    private EpsgEntry? FindByParameters()
    {
        if (Grid is null || ellipsoid is null)
        {
            return null;
        }

        var alike = EpsgRegistry.All.Where(entry => entry.Grid is not null && Agrees(entry)).ToList();
        if (NamedDatum() is { } datum)
        {
            return alike.Where(entry => ReferenceEquals(entry.Datum, datum)).MinBy(entry => entry.Obscurity);
        }

        // A national grid gives its datum away, but UTM is used with dozens.
        var current = alike.FindAll(entry => !entry.IsDeprecated);
        var hasOneDatum = IsProjected && current.DistinctBy(entry => entry.Datum).Count() == 1;
        return hasOneDatum && OwnShift() is null ? current.MinBy(entry => entry.Obscurity) : null;
    }

    /// <summary>Whether nothing that can be read here is otherwise in an entry.</summary>
    private bool Agrees(EpsgEntry entry)
    {
        var isEntryProjected = entry.Grid is not { IsGeographic: true };
        var isSameGrid = Grid is null || entry.Grid?.IsSameAs(Grid) == true;
        return isEntryProjected == IsProjected && isSameGrid && (ellipsoid is null || HasSameFigure(entry.Datum));
    }

    /// <summary>Its two forms differ only in where their axes point, so without those only the code tells.</summary>
    private bool IsKrovakWithoutAxes(EpsgEntry entry) =>
        Grid is { Method: ProjectionMethod.Krovak }
        && system.Child("AXIS") is null
        && entry.Grid?.IsSameAs(Grid with { Unit = -Grid.Unit }) == true;

    private bool HasSameFigure(Datum datum) => HasSameEllipsoid(datum) && HasSameMeridian(datum);

    private bool HasSameEllipsoid(Datum datum) => ellipsoid?.IsSameAs(datum.Ellipsoid) == true;

    private bool HasSameMeridian(Datum datum) => MapGrid.IsSameAngle(primeMeridian, datum.PrimeMeridian);

    /// <summary>Esri gives a datum one name, whichever meridian it counts from.</summary>
    private Datum? NamedDatum()
    {
        WellKnownText?[] named =
        [
            system.Find("DATUM", "GEODETICDATUM", "ENSEMBLE"),
            system.Find([.. Geographic, "BASEGEOGCRS", "BASEGEODCRS"]),
        ];
        return named
            .SelectMany(node => EpsgRegistry.DatumsNamed(node?.Name ?? ""))
            .Where(HasSameEllipsoid)
            .OrderByDescending(HasSameMeridian)
            .FirstOrDefault();
    }

    /// <summary>Null for one of zeros too, which some programs write where they know none.</summary>
    private DatumShift? OwnShift()
    {
        var node = system.Find("TOWGS84");
        var values = Enumerable.Range(0, DatumShift.ValueCount).Select(index => node?.Number(index) ?? 0);
        var shift = new DatumShift(AreaOfUse.World, [.. values]);
        return shift.IsNone ? null : shift;
    }
}

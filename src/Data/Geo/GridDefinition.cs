using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>Reads a projection from well-known text, as GDAL, Esri or EPSG spells it.</summary>
internal sealed class GridDefinition
{
    /// <summary>A factor this near to a degree's is one that was rounded.</summary>
    private const double RoundedDegree = 1e-4;

    private readonly WellKnownText system;

    /// <summary>Those not yet taken, by key.</summary>
    private readonly Dictionary<string, WellKnownText> parameters = [];

    private readonly double degreesPerUnit;
    private readonly double metresPerUnit;

    private GridDefinition(WellKnownText system)
    {
        this.system = system;
        degreesPerUnit = DegreesIn(UnitOf(system.Child("GEOGCS"))) ?? 1;
        metresPerUnit = UnitOf(system) ?? double.NaN;
        foreach (var parameter in system.All("PARAMETER"))
        {
            parameters[WellKnownText.Key(parameter.Name)] = parameter;
        }
    }

    /// <summary>Null if it lacks something, or has a method or a parameter that we do not know.</summary>
    public static MapGrid? ReadProjected(WellKnownText system) => new GridDefinition(system).Read();

    public static MapGrid ReadGeographic(WellKnownText system) =>
        new(ProjectionMethod.Geographic, DegreesIn(UnitOf(system)) ?? 1);

    public static string MethodName(WellKnownText system) => system.Find("PROJECTION", "METHOD")?.Name ?? "";

    /// <summary>In metres or radians. The second version of well-known text may give it with each axis.</summary>
    public static double? UnitOf(WellKnownText? node)
    {
        string[] keywords = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];
        var unit = node?.Child(keywords) ?? node?.Child("AXIS")?.Child(keywords);
        return unit?.Number(1);
    }

    public static double? DegreesIn(double? radians)
    {
        var degrees = radians * 180 / Math.PI;
        return degrees is > 1 - RoundedDegree and < 1 + RoundedDegree ? 1 : degrees;
    }

    private static ProjectionMethod? MethodOf(string key) =>
        key switch
        {
            "transversemercator" or "gausskruger" or "transversemercatorcomplex" => ProjectionMethod.TransverseMercator,
            "transversemercatorsouthorientated" or "transversemercator3d" => ProjectionMethod.TransverseMercator,
            "lambertconformalconic" or "lambertconformalconic1sp" or "lambertconformalconic2sp" =>
                ProjectionMethod.LambertConic,
            "lambertconicconformal1sp" or "lambertconicconformal2sp" or "lambertconicconformal2spmichigan" =>
                ProjectionMethod.LambertConic,
            "albers" or "albersconicequalarea" or "albersequalarea" => ProjectionMethod.Albers,
            "cassini" or "cassinisoldner" => ProjectionMethod.Cassini,
            "polyconic" or "americanpolyconic" => ProjectionMethod.Polyconic,
            "mercator" or "mercator1sp" or "mercator2sp" or "mercatorvarianta" or "mercatorvariantb" =>
                ProjectionMethod.Mercator,
            "mercatorauxiliarysphere" or "popularvisualisationpseudomercator" => ProjectionMethod.WebMercator,
            "hotineobliquemercator" or "hotineobliquemercatorvarianta" => ProjectionMethod.ObliqueMercatorFromEquator,
            "hotineobliquemercatorazimuthnaturalorigin" or "rectifiedskeworthomorphicnaturalorigin" =>
                ProjectionMethod.ObliqueMercatorFromEquator,
            "obliquemercator" or "hotineobliquemercatorvariantb" => ProjectionMethod.ObliqueMercatorFromCentre,
            "hotineobliquemercatorazimuthcenter" or "rectifiedskeworthomorphiccenter" =>
                ProjectionMethod.ObliqueMercatorFromCentre,
            "obliquestereographic" or "doublestereographic" => ProjectionMethod.ObliqueStereographic,
            "lambertazimuthalequalarea" => ProjectionMethod.LambertAzimuthal,
            "krovak" or "krovaknorthorientated" => ProjectionMethod.Krovak,
            "newzealandmapgrid" => ProjectionMethod.NewZealandMapGrid,
            "colombiaurban" or "igacplanocartesiano" => ProjectionMethod.ColombiaUrban,
            _ => null,
        };

    private MapGrid? Read()
    {
        var methodKey = WellKnownText.Key(MethodName(system));
        var isComplete = metresPerUnit > 0 && parameters.Values.All(parameter => parameter.Number(1) is not null);
        if (!isComplete || parameters.Count == 0 || MethodOf(methodKey) is not { } method)
        {
            return null;
        }

        var isReversed = methodKey.EndsWith("southorientated", StringComparison.Ordinal) || HasAxis("west");
        var common = ReadCommon(method, isReversed ? -metresPerUnit : metresPerUnit);
        var grid = method switch
        {
            ProjectionMethod.LambertConic or ProjectionMethod.Albers => WithParallels(common),
            ProjectionMethod.Mercator or ProjectionMethod.WebMercator => WithTrueParallel(common),
            ProjectionMethod.ObliqueMercatorFromEquator => WithCentralLine(common),
            ProjectionMethod.ObliqueMercatorFromCentre => WithCentralLine(common),
            ProjectionMethod.Krovak => WithTiltedCone(common),
            ProjectionMethod.ColombiaUrban => common with
            {
                Height = Take(["height", "projectionplaneoriginheight"])?.Number(1) ?? 0,
            },
            _ => common,
        };

        var isHalfReversed = HasAxis("west") && !HasAxis("south");
        var hasLeftovers = parameters.Values.Any(parameter => parameter.Number(1) != 0);
        return isHalfReversed || hasLeftovers ? null : grid;
    }

    private MapGrid ReadCommon(ProjectionMethod method, double unit)
    {
        var latitude = Angle(
            "latitudeoforigin",
            "latitudeofcenter",
            "latitudeofnaturalorigin",
            "latitudeoffalseorigin",
            "latitudeofprojectioncentre"
        );
        var longitude = Angle(
            "centralmeridian",
            "longitudeofcenter",
            "longitudeoforigin",
            "longitudeofnaturalorigin",
            "longitudeoffalseorigin",
            "longitudeofprojectioncentre"
        );
        var scale = Ratio(
            "scalefactor",
            "scalefactoratnaturalorigin",
            "scalefactoroninitialline",
            "scalefactoratprojectioncentre",
            "scalefactoronpseudostandardparallel",
            "ellipsoidscalingfactor"
        );
        return new MapGrid(
            method,
            unit,
            Latitude: latitude ?? 0,
            Longitude: longitude ?? 0,
            Scale: scale ?? 1,
            FalseEasting: Length("falseeasting", "eastingatfalseorigin", "eastingatprojectioncentre"),
            FalseNorthing: Length("falsenorthing", "northingatfalseorigin", "northingatprojectioncentre")
        );
    }

    private MapGrid WithParallels(MapGrid grid)
    {
        var first = FirstParallel() ?? grid.Latitude;
        var second = Angle("standardparallel2", "latitudeof2ndstandardparallel") ?? first;
        return grid with { FirstParallel = first, SecondParallel = second };
    }

    private MapGrid WithTrueParallel(MapGrid grid) => grid with { FirstParallel = FirstParallel() ?? 0 };

    private MapGrid WithCentralLine(MapGrid grid)
    {
        var azimuth = Angle("azimuth", "azimuthofinitialline", "azimuthatprojectioncentre") ?? 0;
        var rotation = Angle("rectifiedgridangle", "anglefromrectifiedtoskewgrid", "xyplanerotation");
        return grid with { Azimuth = azimuth, Rotation = rotation ?? azimuth };
    }

    private MapGrid? WithTiltedCone(MapGrid grid)
    {
        var tilted = grid with
        {
            Azimuth = Angle("azimuth", "colatitudeofconeaxis") ?? 0,
            FirstParallel = Angle("pseudostandardparallel1", "latitudeofpseudostandardparallel") ?? 0,
        };

        // Esri starts from axes that point south and west, and mirrors and turns them to point east and north.
        return (Ratio("xscale"), Ratio("yscale"), Angle("xyplanerotation")) switch
        {
            (null, null, null) or (-1, 1, 90) => tilted,
            (1, 1, 0) => tilted with { Unit = -metresPerUnit },
            _ => null,
        };
    }

    private bool HasAxis(string direction) =>
        system.Children.Exists(child =>
            child is { Keyword: "AXIS", Values: [_, var pointing] } && WellKnownText.Key(pointing) == direction
        );

    private double? FirstParallel() => Angle("standardparallel1", "latitudeof1ststandardparallel");

    private double? Angle(params string[] keys)
    {
        var parameter = Take(keys);
        return parameter?.Number(1) * (DegreesIn(UnitOf(parameter)) ?? degreesPerUnit);
    }

    private double Length(params string[] keys)
    {
        var parameter = Take(keys);
        return (parameter?.Number(1) ?? 0) * (UnitOf(parameter) ?? metresPerUnit);
    }

    private double? Ratio(params string[] keys) => Take(keys)?.Number(1);

    /// <summary>The parameter that goes by any of the keys. Some files give it under two of them.</summary>
    private WellKnownText? Take(string[] keys)
    {
        WellKnownText? taken = null;
        foreach (var key in keys)
        {
            parameters.Remove(key, out var parameter);
            taken ??= parameter;
        }

        return taken;
    }
}

namespace RoadRisk.Data.Geo.Projections;

/// <summary>The projections that we can undo. scripts/make-epsg-table writes these names.</summary>
internal enum ProjectionMethod
{
    /// <summary>None: the coordinates are longitude and latitude.</summary>
    Geographic,
    TransverseMercator,

    /// <summary>The conformal one, with one standard parallel or two.</summary>
    LambertConic,
    Albers,
    Cassini,
    Polyconic,
    Mercator,
    WebMercator,

    /// <summary>Hotine's variant A, whose origin is where the central line meets the equator.</summary>
    ObliqueMercatorFromEquator,

    /// <summary>Hotine's variant B, as in Switzerland and Hungary.</summary>
    ObliqueMercatorFromCentre,
    ObliqueStereographic,
    LambertAzimuthal,
    Krovak,
    NewZealandMapGrid,
    ColombiaUrban,
}

/// <summary>
/// From metres east and north of a grid's origin to radians: the longitude east of the origin's, and the latitude.
/// They are NaN where the map has no such point. The formulas are those of IOGP's Guidance Note 7-2.
/// </summary>
internal delegate (double Lon, double Lat) Unproject(double east, double north);

namespace RoadRisk.Data.Geo;

/// <summary>A geographic or projected coordinate system in the registry.</summary>
/// <param name="Authority">EPSG or ESRI.</param>
/// <param name="Method">The name of its projection.</param>
/// <param name="Grid">Null if we cannot undo that projection.</param>
internal sealed record EpsgEntry(
    int Code,
    string Authority,
    bool IsDeprecated,
    string Title,
    Datum Datum,
    AreaOfUse? Area,
    string Method,
    MapGrid? Grid
)
{
    /// <summary>Such as EPSG:27700.</summary>
    public string Name => $"{Authority}:{Code}";

    public bool IsUsable => Grid is not null && Datum.IsTiedIn(Area ?? AreaOfUse.World);

    /// <summary>
    /// Among entries for one grid, the least is the one that people cite. A continent's datum needs no shift.
    /// Revisions and variants add to a title, as "NAD83(NSRS2007)" and "(N-E)" do.
    /// </summary>
    public (bool, bool, bool, int, int) Obscurity =>
        (IsDeprecated, Authority != "EPSG", Datum.Shifts.Length > 0, Title.Length, Code);
}

using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>What longitude and latitude are measured on.</summary>
/// <param name="PrimeMeridian">In degrees east of Greenwich.</param>
/// <param name="Shifts">The best first. A datum that spans a continent has one for each region.</param>
internal sealed record Datum(Ellipsoid Ellipsoid, double PrimeMeridian, DatumShift[] Shifts)
{
    /// <summary>Whether it is within a few metres of WGS 84.</summary>
    public bool IsModern { get; } = Ellipsoid.IsModern && Array.TrueForAll(Shifts, shift => shift.IsSlight);

    /// <summary>
    /// Whether its positions in an area can be put on WGS 84. With no shift, or only one fitted elsewhere, an old
    /// datum's may be hundreds of metres out.
    /// </summary>
    public bool IsTiedIn(AreaOfUse area) =>
        IsModern || (!Ellipsoid.IsSphere && Array.Exists(Shifts, shift => shift.Area.Meets(area.ToEnvelope())));

    /// <summary>Takes and gives degrees.</summary>
    public (double Lon, double Lat) ToWgs84(double lon, double lat)
    {
        var fromGreenwich = Longitudes.Wrap(lon + PrimeMeridian);
        if (Shifts.Length == 0)
        {
            return (fromGreenwich, lat);
        }

        return ShiftAt(fromGreenwich, lat).Apply(Ellipsoid, fromGreenwich, lat);
    }

    /// <summary>The best that covers a place, or else the nearest.</summary>
    private DatumShift ShiftAt(double lon, double lat)
    {
        foreach (var shift in Shifts)
        {
            if (shift.Area.Contains(lon, lat))
            {
                return shift;
            }
        }

        var nearest = Shifts[0];
        foreach (var shift in Shifts)
        {
            if (shift.Area.KmTo(lon, lat) < nearest.Area.KmTo(lon, lat))
            {
                nearest = shift;
            }
        }

        return nearest;
    }
}

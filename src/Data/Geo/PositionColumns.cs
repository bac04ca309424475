using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>Two columns of a table that give a position.</summary>
internal sealed record PositionColumns(Column East, Column North)
{
    /// <summary>The key of STATS19's eastings, which are on the British National Grid.</summary>
    public const string Stats19Easting = "locationeastingosgr";

    /// <summary>The key of the Unfallatlas's eastings, which are in UTM zone 32.</summary>
    public const string UnfallatlasEasting = "linrefx";

    private static readonly AxisNames InDegrees = new(
        East: ["lon", "longitude", "lng", "long", "longitud", "xgcswgs84", "längengrad", "laengengrad"],
        North: ["lat", "latitude", "latitud", "ygcswgs84", "breitengrad"]
    );

    private static readonly AxisNames OnGrid = new(
        East: [Stats19Easting, "easting", "x", "xcoord", "xcoordinate", UnfallatlasEasting, "coordenadautmx", "utmx"],
        North: ["locationnorthingosgr", "northing", "y", "ycoord", "ycoordinate", "linrefy", "coordenadautmy", "utmy"]
    );

    /// <summary>Degrees come first, since they need no coordinate system.</summary>
    private static readonly AxisNames[] Usual = [InDegrees, OnGrid];

    public static bool IsUsualName(string key) =>
        Array.Exists(Usual, names => names.East.Contains(key) || names.North.Contains(key));

    /// <summary>At most one pair in degrees, then at most one on a grid.</summary>
    public static IEnumerable<PositionColumns> Find(Table table)
    {
        foreach (var names in Usual)
        {
            if (table.FirstUsual(names.East) is { } east && table.FirstUsual(names.North) is { } north)
            {
                yield return new PositionColumns(east, north);
            }
        }
    }

    /// <summary>
    /// A number for each distinct value. A coordinate such as 52.513 or 52,513 is never a grouped 52513, so one mark
    /// alone is decimal.
    /// </summary>
    public static double[] Numbers(Table table, Column column, DecimalMark? chosen)
    {
        var spellings = Array.ConvertAll(column.Values, NumberSpelling.Of);
        var ambiguous = spellings.Where(spelling => spelling.IsAmbiguous);
        var isTextFile = table.Separator is not null;
        if (chosen is null && isTextFile && ambiguous.All(spelling => Degrees.CouldBe(Ungrouped(spelling))))
        {
            return Array.ConvertAll(spellings, Ungrouped);
        }

        return new NumberReader(table, chosen, warnings: []).Values(column);
    }

    /// <summary>Of two readings, the smaller is the one that takes the mark as decimal.</summary>
    private static double Ungrouped(NumberSpelling spelling) =>
        spelling.IsAmbiguous
            ? Math.MinMagnitude(spelling.WithPoint, spelling.WithComma)
            : spelling.With(DecimalMark.Point);

    private sealed record AxisNames(string[] East, string[] North);
}

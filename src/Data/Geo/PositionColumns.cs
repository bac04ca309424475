using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>Two columns of a table that give a position.</summary>
internal sealed record PositionColumns(Column East, Column North)
{
    /// <summary>Degrees come first, since they need no coordinate system.</summary>
    private static readonly (string[] East, string[] North)[] Usual =
    [
        (["lon", "longitude", "lng", "long", "longitud", "xgcswgs84", "längengrad", "laengengrad"], ["lat", "latitude", "latitud", "ygcswgs84", "breitengrad"]),
        (["locationeastingosgr", "easting", "x", "xcoord", "xcoordinate", "linrefx", "coordenadautmx", "utmx"], ["locationnorthingosgr", "northing", "y", "ycoord", "ycoordinate", "linrefy", "coordenadautmy", "utmy"]),
    ];

    public static bool IsUsualName(string key) => Array.Exists(Usual, pair => pair.East.Contains(key) || pair.North.Contains(key));

    public static IEnumerable<PositionColumns> Find(Table table) => Usual.SelectMany(pair => table.Usual(pair.East).Take(1).Zip(table.Usual(pair.North), (east, north) => new PositionColumns(east, north)));

    /// <summary>A number for each distinct value. A coordinate such as 52.513 or 52,513 is never a grouped 52513, so one mark alone is decimal.</summary>
    public static double[] Numbers(Table table, Column column, DecimalMark? chosen)
    {
        var spellings = Array.ConvertAll(column.Values, NumberSpelling.Of);
        return chosen is null && table.Separator is not null && Array.TrueForAll(spellings, spelling => !spelling.IsAmbiguous || Math.Min(Math.Abs(spelling.WithPoint), Math.Abs(spelling.WithComma)) <= 180)
            ? Array.ConvertAll(spellings, spelling => spelling.IsAmbiguous ? Math.MinMagnitude(spelling.WithPoint, spelling.WithComma) : spelling.With(DecimalMark.Point))
            : new NumberReader(table, chosen, []).Values(column);
    }
}

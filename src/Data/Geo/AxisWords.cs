using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>What the names of columns hint about coordinates. Their values must bear a hint out.</summary>
internal static class AxisWords
{
    private static readonly (string East, string North)[] InDegrees =
    [
        ("longitud", "latitud"),
        ("long", "lat"),
        ("lon", "lat"),
        ("lng", "lat"),
        ("länge", "breite"),
        ("laenge", "breite"),
        ("lengte", "breedte"),
        ("lengde", "bredde"),
    ];

    private static readonly (string East, string North)[] OnAnyAxes =
    [
        ("x", "y"),
        ("e", "n"),
        ("east", "north"),
        ("este", "norte"),
        ("leste", "norte"),
        ("est", "nord"),
        ("ost", "nord"),
        ("øst", "nord"),
        ("öst", "norr"),
        ("oost", "noord"),
        ("rechts", "hoch"),
    ];

    private static readonly string[] OfPositions = ["loc", "geo", "coord", "koord", "point", "pos", "gps", "ubica"];

    /// <summary>Things other than the crash whose position a record may give.</summary>
    private static readonly string[] OfOtherThings =
    [
        "home",
        "residence",
        "driver",
        "hospital",
        "station",
        "weather",
        "camera",
        "centroid",
        "end",
    ];

    /// <summary>Whether the names differ only in a word for the axis, as DEC_LONG and DEC_LAT do.</summary>
    public static bool ArePartners(Column east, Column north) =>
        InDegrees.Concat(OnAnyAxes).Any(words => DifferBy(east.Key, north.Key, words));

    /// <summary>Whether the names have words for longitude and for latitude.</summary>
    public static bool SayDegrees(Column east, Column north) =>
        Array.Exists(InDegrees, words => Has(east, words.East) && Has(north, words.North));

    public static bool SaysPosition(Column column) => Array.Exists(OfPositions, word => Has(column, word));

    public static bool SaysOtherThing(Column column) => ColumnNames.Parts(column.Name).Exists(OfOtherThings.Contains);

    /// <summary>For a column with both coordinates. Null if its name does not have both.</summary>
    public static bool? SaysNorthFirst(Column column)
    {
        foreach (var (east, north) in InDegrees)
        {
            if (Has(column, east) && Has(column, north))
            {
                return column.Key.IndexOf(north, StringComparison.Ordinal)
                    < column.Key.IndexOf(east, StringComparison.Ordinal);
            }
        }

        return null;
    }

    private static bool Has(Column column, string word) => column.Key.Contains(word, StringComparison.Ordinal);

    private static bool DifferBy(string east, string north, (string East, string North) words)
    {
        var at = east.IndexOf(words.East, StringComparison.Ordinal);
        while (at >= 0)
        {
            if (north == east[..at] + words.North + east[(at + words.East.Length)..])
            {
                return true;
            }

            at = east.IndexOf(words.East, at + 1, StringComparison.Ordinal);
        }

        return false;
    }
}

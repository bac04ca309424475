using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;
using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>
/// The coordinate systems of IOGP's EPSG Geodetic Parameter Dataset, and Esri's. scripts/make-epsg-table writes the
/// table, which is unpacked at its first use. A look-up parses only the rows that it finds.
/// </summary>
/// <remarks>
/// Tabs part a row's fields, bars a field's items, and spaces an item's numbers. The first field is the kind of row:
/// <list type="bullet">
/// <item>datum: key, names, ellipsoid and prime meridian, shifts (each an area and its values)</item>
/// <item>crs: code, authority, "old" if deprecated, title, names, datum's key, area, method, grid</item>
/// <item>same: code, the code that it stands for (as a compound system does for its horizontal part)</item>
/// </list>
/// </remarks>
internal static class EpsgRegistry
{
    private const int AreaLength = 4;

    private static readonly Lazy<byte[]> Table = new(Unpack);
    private static readonly Lazy<EpsgEntry[]> Entries = new(() => [.. Rows("\ncrs\t").Select(ReadEntry)]);
    private static readonly ConcurrentDictionary<string, Datum> Datums = new();

    /// <summary>Such as v10.076.</summary>
    public static string Version => Rows("\nversion\t").First()[1];

    public static IReadOnlyList<EpsgEntry> All => Entries.Value;

    public static EpsgEntry? Find(int code)
    {
        if (Rows($"\ncrs\t{code}\t").FirstOrDefault() is { } row)
        {
            return ReadEntry(row);
        }

        return Rows($"\nsame\t{code}\t").FirstOrDefault() is [_, _, var other] ? Find(int.Parse(other)) : null;
    }

    /// <summary>The systems that EPSG or Esri has ever called so.</summary>
    public static IEnumerable<EpsgEntry> Named(string name) => RowsNamed("crs", namesAt: 5, name).Select(ReadEntry);

    /// <summary>The datums that have a name, or whose geographic systems have.</summary>
    public static IEnumerable<Datum> DatumsNamed(string name) =>
        RowsNamed("datum", namesAt: 2, name).Select(row => DatumOf(row[1]));

    private static IEnumerable<string[]> RowsNamed(string kind, int namesAt, string name)
    {
        var key = WellKnownText.Key(name);
        if (key.Length == 0)
        {
            return [];
        }

        string[] asItem = [$"\t{key}\t", $"\t{key}|", $"|{key}|", $"|{key}\t"];
        return asItem.SelectMany(Rows).Where(row => row[0] == kind && row[namesAt].Split('|').Contains(key));
    }

    /// <summary>The fields of each row that has a text. A row starts with its line break.</summary>
    private static IEnumerable<string[]> Rows(string text)
    {
        const byte LineBreak = (byte)'\n';
        var table = Table.Value;
        var sought = Encoding.UTF8.GetBytes(text);
        var end = 0;
        while (table.AsSpan(end).IndexOf(sought) is >= 0 and var offset)
        {
            var start = Array.LastIndexOf(table, LineBreak, end + offset) + 1;
            end = Array.IndexOf(table, LineBreak, start);
            yield return Encoding.UTF8.GetString(table, start, end - start).Split('\t');
        }
    }

    private static EpsgEntry ReadEntry(string[] row) =>
        new(
            Code: int.Parse(row[1]),
            Authority: row[2],
            IsDeprecated: row[3] == "old",
            Title: row[4],
            Datum: DatumOf(row[6]),
            Area: row[7].Length == 0 ? null : ReadArea(Numbers(row[7])),
            Method: row[8],
            Grid: row[9].Length == 0 ? null : ReadGrid(Enum.Parse<ProjectionMethod>(row[8]), Numbers(row[9]))
        );

    private static MapGrid ReadGrid(ProjectionMethod method, double[] values) =>
        new(
            method,
            Unit: values[0],
            Latitude: values[1],
            Longitude: values[2],
            Scale: values[3],
            FalseEasting: values[4],
            FalseNorthing: values[5],
            FirstParallel: values[6],
            SecondParallel: values[7],
            Azimuth: values[8],
            Rotation: values[9],
            Height: values[10]
        );

    /// <summary>Always the same object for a key, so that entries can be compared by it.</summary>
    private static Datum DatumOf(string key) => Datums.GetOrAdd(key, ReadDatum);

    private static Datum ReadDatum(string key)
    {
        var row = Rows($"\ndatum\t{key}\t").First();
        var figure = Numbers(row[3]);
        var shifts = row[4]
            .Split('|', StringSplitOptions.RemoveEmptyEntries)
            .Select(Numbers)
            .Select(values => new DatumShift(ReadArea(values), values[AreaLength..]));
        return new Datum(new Ellipsoid(figure[0], figure[1]), PrimeMeridian: figure[2], [.. shifts]);
    }

    private static AreaOfUse ReadArea(double[] values) =>
        new(West: values[0], South: values[1], East: values[2], North: values[3]);

    private static double[] Numbers(string item) => Array.ConvertAll(item.Split(' '), double.Parse);

    private static byte[] Unpack()
    {
        using var packed = typeof(EpsgRegistry).Assembly.GetManifestResourceStream("epsg.tsv.gz")
            ?? throw new InvalidOperationException("The table of coordinate systems is not in the assembly.");
        using var unpacking = new GZipStream(packed, CompressionMode.Decompress);
        using var table = new MemoryStream();
        unpacking.CopyTo(table);
        return table.ToArray();
    }
}

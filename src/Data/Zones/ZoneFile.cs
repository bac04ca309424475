using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Zones;

/// <summary>Where the zones are: a table of points, or a GIS layer of points or polygons.</summary>
internal sealed class ZoneFile
{
    public static readonly string[] Names =
        ["zone", "zoneid", "zonename", "district", "districtname", "region", "state", "borough", "county", "area", "ward", "municipality", "province", "bezirk", "distrito", "series", "name", "nom"];

    private readonly Table table;

    /// <param name="crs">For a file that does not say what its coordinates are.</param>
    public ZoneFile(string file, byte[] bytes, Crs? crs, string? encoding, ICollection<string> warnings)
    {
        var layer = (Layer.IsGis(bytes) ? Layer.Read(file, bytes, Dimension.Surface, encoding, warnings) : Points(file, bytes, encoding, warnings)).InWgs84(crs);
        (table, Shapes) = (layer.Attributes, layer.Shapes);
        if (table.Columns.Length == 0)
        {
            throw table.Error("its features have no attribute to name the zones by.");
        }
    }

    /// <summary>One for each row, in longitude and latitude.</summary>
    public Geometry?[] Shapes { get; }

    /// <summary>Polygons, or a few named places with no times.</summary>
    public static bool IsRecognised(string file, byte[] bytes) => InputException.IsAvoidedBy(() =>
    {
        var zones = new ZoneFile(file, bytes, Crs.OfCode(EpsgCodes.WebMercator[0]), null, []);
        if (!zones.Shapes.Any(shape => shape?.Dimension == Dimension.Surface) && (zones.table.Usual(Names).FirstOrDefault() is not { } name || name.Values.Length <= zones.table.RowCount
            || zones.Shapes.Any(shape => shape?.Dimension == Dimension.Curve) || zones.table.Columns.Any(column => TimeColumn.IsUsualName(column.Key))))
        {
            throw zones.table.Error("it holds no zones.");
        }
    });

    /// <summary>The column that has the most of <paramref name="wanted"/>, or with none to go by, the likeliest name.</summary>
    public Column NameColumn(IReadOnlyCollection<string> wanted)
    {
        var keys = wanted.Select(Key).ToHashSet();
        return table.Usual(Names).Concat(table.Columns.OrderBy(column => !column.Key.Contains("name")).ThenByDescending(column => column.Values.Length)).Distinct()
            .OrderByDescending(column => column.Values.Select(Key).Distinct().Count(keys.Contains)).First().AsIds();
    }

    /// <summary>Each zone's shape. The names of <paramref name="wanted"/> are matched in any letter case, and keep their spelling.</summary>
    /// <param name="source">The file that the wanted zones come from.</param>
    public SortedDictionary<string, Geometry> Locate(string[] wanted, string source)
    {
        var (names, located) = (NameColumn(wanted), new SortedDictionary<string, Geometry>(StringComparer.Ordinal));
        var byKey = wanted.ToLookup(Key);
        foreach (var rows in Enumerable.Range(0, table.RowCount).Where(row => names[row].Length > 0 && Shapes[row] is { IsEmpty: false }).GroupBy(row => Key(names[row])))
        {
            // A zone with islands may have a feature for each, but a zone cannot be at two points.
            Geometry[] parts = [.. rows.Select(row => Shapes[row]).OfType<Geometry>()];
            var shape = parts.Length == 1 || parts.All(part => part.Dimension == Dimension.Surface || part.EqualsExact(parts[0])) ? GeometryFactory.Default.BuildGeometry(parts)
                : throw table.Error(rows.Last(), names, $"{Words.Quote(names[rows.Last()])} already has another position in row {table.RowNumbers[rows.First()]}. Keep one.");
            foreach (var name in byKey[rows.Key].DefaultIfEmpty(names[rows.First()]))
            {
                located[name] = shape;
            }
        }

        return wanted.Where(name => !located.ContainsKey(name)).ToArray() is { Length: > 0 } missing
            ? throw table.Error($"there is no position for {Words.Count(missing.Length, "zone")} of {source}: {Words.List(missing.Select(Words.Quote))}. "
                + $"Add {(missing.Length == 1 ? "it" : "them")}, or spell the names alike. Its column {names.Name} has {Words.List(names.Values.Skip(1), 8)}.")
            : located;
    }

    /// <summary>A code that lost its leading zeros in a spreadsheet is still that code.</summary>
    private static string Key(string name) => name.AsSpan().ContainsAnyExceptInRange('0', '9') ? ColumnNames.Key(name) : name.TrimStart('0');

    private static Layer Points(string file, byte[] bytes, string? encoding, ICollection<string> warnings)
    {
        var table = TableReader.Read(file, bytes, new TableOptions(Encoding: encoding), name => ColumnNames.Key(name) is var key && (Names.Contains(key) || PositionColumns.IsUsualName(key)), warnings);
        var (east, north) = PositionColumns.Find(table).FirstOrDefault() ?? throw table.Missing("longitude and latitude", "Call them lon and lat");
        double[] Numbers(Column column) => PositionColumns.Numbers(table, column, null) is var values && Array.FindIndex(column.Codes, code => double.IsNaN(values[code]) && !NumberSpelling.IsMissing(column.Values[code])) is var row && row >= 0
            ? throw table.Error(row, column, $"{Words.Quote(column[row])} is not a coordinate. Write it in decimal degrees.")
            : values;
        var (xs, ys) = (Numbers(east), Numbers(north));
        Geometry?[] points = [.. east.Codes.Zip(north.Codes, (x, y) => double.IsNaN(xs[x] + ys[y]) ? null : new Point(xs[x], ys[y]))];

        // A spreadsheet's row of totals adds the coordinates up too.
        var (names, leftOut) = (table.Usual(Names).FirstOrDefault() ?? table.Columns[0], new LeftOutRows(file));
        var isTotal = UsualNames.TotalsIn(names);
        foreach (var row in Enumerable.Range(0, table.RowCount).Where(row => table.RowCount > 1 && isTotal[names.Codes[row]]))
        {
            points[row] = null;
            leftOut.Add(table.RowNumbers[row], "of totals");
        }

        leftOut.Report(warnings);
        return new Layer(table, points, null);
    }
}

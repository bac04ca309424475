using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Zones;

/// <summary>Where the zones are: a table of points, or a GIS layer of points or polygons.</summary>
internal sealed class ZoneFile
{
    /// <summary>The usual names of a column of zones, best first.</summary>
    public static readonly string[] Names =
    [
        "zone",
        "zoneid",
        "zonename",
        "district",
        "districtname",
        "region",
        "state",
        "borough",
        "county",
        "area",
        "ward",
        "municipality",
        "province",
        "bezirk",
        "distrito",
        "series",
        "name",
        "nom",
    ];

    private readonly Table table;

    /// <param name="crs">For a file that does not say what its coordinates are.</param>
    public ZoneFile(
        string file,
        byte[] bytes,
        Crs? crs,
        string? encoding,
        ICollection<string> warnings,
        string? layerName = null
    )
        : this(Read(file, bytes, new LayerRequest(Dimension.Surface, layerName, encoding), warnings), crs) { }

    private ZoneFile(Layer asWritten, Crs? crs)
    {
        var layer = asWritten.InWgs84(crs);
        table = layer.Attributes;
        Shapes = layer.Shapes;
        SavedIn = asWritten.Crs;
        if (table.Columns.Length == 0)
        {
            throw table.Error("its features have no attribute to name the zones by.");
        }
    }

    /// <summary>The coordinate system of the file, where it says.</summary>
    public Crs? SavedIn { get; }

    /// <summary>One for each row, in longitude and latitude.</summary>
    public Geometry?[] Shapes { get; }

    /// <summary>Polygons, or a few named places with no times.</summary>
    public static bool IsRecognised(string file, byte[] bytes)
    {
        // Where the zones are does not matter here, so any system will do for a file that names none.
        var anyCrs = Crs.OfCode(EpsgCodes.WebMercator[0]);
        var sample = new LayerRequest(Dimension.Surface, IsSample: true);
        return Recognition.Passes(() => new ZoneFile(Read(file, bytes, sample, warnings: []), anyCrs).HoldsZones());
    }

    /// <summary>
    /// The column that has the most of <paramref name="wanted"/>, or with none to go by, the likeliest name.
    /// </summary>
    public Column NameColumn(IReadOnlyCollection<string> wanted)
    {
        var wantedKeys = wanted.Select(Key).ToHashSet();
        var others = table
            .Columns.OrderByDescending(column => column.Key.Contains("name"))
            .ThenByDescending(column => column.Values.Length);
        var likeliestFirst = table.Usual(Names).Union(others);
        return likeliestFirst.OrderByDescending(CountWanted).First().AsIds();

        int CountWanted(Column column) => column.Values.Select(Key).Distinct().Count(wantedKeys.Contains);
    }

    /// <summary>
    /// Each zone's shape. The names of <paramref name="wanted"/> are matched in any letter case, and keep their
    /// spelling.
    /// </summary>
    /// <param name="source">The file that the wanted zones come from.</param>
    public SortedDictionary<string, Geometry> Locate(string[] wanted, string source)
    {
        var names = NameColumn(wanted);
        var wantedByKey = wanted.ToLookup(Key);
        var usableRows = Enumerable
            .Range(0, table.RowCount)
            .Where(row => names[row].Length > 0 && Shapes[row] is { IsEmpty: false });

        var located = new SortedDictionary<string, Geometry>(StringComparer.Ordinal);
        foreach (var rows in usableRows.GroupBy(row => Key(names[row])))
        {
            var shape = JoinShapes([.. rows], names);
            var ownSpelling = names[rows.First()];
            foreach (var name in wantedByKey[rows.Key].DefaultIfEmpty(ownSpelling))
            {
                located[name] = shape;
            }
        }

        var missing = Array.FindAll(wanted, name => !located.ContainsKey(name));
        if (missing.Length > 0)
        {
            throw NoPositionFor(missing, source, names);
        }

        return located;
    }

    private static Layer Read(string file, byte[] bytes, LayerRequest request, ICollection<string> warnings) =>
        Layer.IsGis(bytes)
            ? Layer.Read(file, bytes, request, warnings)
            : ZonePoints.Read(file, bytes, request.Encoding, warnings);

    /// <summary>A code that lost its leading zeros in a spreadsheet is still that code.</summary>
    private static string Key(string name)
    {
        var isAllDigits = !name.AsSpan().ContainsAnyExceptInRange('0', '9');
        return isAllDigits ? name.TrimStart('0') : ColumnNames.Key(name);
    }

    private bool HoldsZones()
    {
        if (Shapes.Any(shape => shape?.Dimension == Dimension.Surface))
        {
            return true;
        }

        // The first of a column's values is always the empty text, so this means that no name repeats.
        var names = table.Usual(Names).FirstOrDefault();
        var namesEachRow = names is not null && names.Values.Length > table.RowCount;

        // Lines would be roads, and points with times would be crashes.
        var hasLines = Shapes.Any(shape => shape?.Dimension == Dimension.Curve);
        var hasTimes = table.Columns.Any(column => TimeColumn.IsUsualName(column.Key));
        return namesEachRow && !hasLines && !hasTimes;
    }

    /// <summary>A zone with islands may have a feature for each, but a zone cannot be at two points.</summary>
    private Geometry JoinShapes(int[] rows, Column names)
    {
        Geometry[] parts = [.. rows.Select(row => Shapes[row]).OfType<Geometry>()];
        if (parts.Length > 1 && !parts.All(IsAreaOrRepeat))
        {
            var firstRowNumber = table.RowNumbers[rows[0]];
            var name = Words.Quote(names[rows[^1]]);
            throw table.Error(
                rows[^1],
                names,
                $"{name} already has another position in row {firstRowNumber}. Keep one."
            );
        }

        return GeometryFactory.Default.BuildGeometry(parts);

        bool IsAreaOrRepeat(Geometry part) => part.Dimension == Dimension.Surface || part.EqualsExact(parts[0]);
    }

    private InputException NoPositionFor(string[] missing, string source, Column names)
    {
        var missingNames = Words.List(missing.Select(Words.Quote));
        var presentNames = Words.List(names.Values.Skip(1), atMost: 8);
        var them = missing.Length == 1 ? "it" : "them";
        return table.Error(
            $"there is no position for {Words.Count(missing.Length, "zone")} of {source}: {missingNames}. "
                + $"Add {them}, or spell the names alike. Its column {names.Name} has {presentNames}."
        );
    }
}

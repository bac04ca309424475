using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes;

/// <summary>One file of crash records, and which of its columns mean what.</summary>
internal sealed class CrashTable
{
    /// <summary>What STATS19 and others write for a value that is not known.</summary>
    public const string UnknownCode = "-1";

    /// <summary>
    /// Columns of zones are compared by how many fifths of their cells are filled, so that a few gaps do not outweigh
    /// a better name.
    /// </summary>
    private const long FullnessGrades = 5;

    /// <summary>
    /// With more distinct ids than this to a row, the ids are those of crashes. A site's id would repeat down the rows.
    /// </summary>
    private const double CrashIdsPerRow = 0.6;

    private static readonly string[] IdNames =
    [
        "collisionindex",
        "accidentindex",
        "collisionid",
        "crashid",
        "accidentid",
        "stcase",
        "uidentstlae",
        "crashnumber",
        "accidentno",
        "casenumber",
        "caseid",
        "reportnumber",
        "crashrecordid",
        "id",
        "reference",
        "ref",
        "objectid",
    ];

    private static readonly string[] ZoneNames =
    [
        "zone",
        "district",
        "borough",
        "bez",
        "ward",
        "region",
        "county",
        "localauthorityonsdistrict",
        "localauthoritydistrict",
        "nomdistricte",
    ];

    private CrashTable(Table table, Geometry?[]? shapes, CrashOptions options)
    {
        Table = table;
        Shapes = shapes;
        Publisher = CrashPublisher.Of(table);
        Options = Publisher?.Fill(table, options) ?? options;
        Time = CrashTimes.Find(table, Options) ?? throw CrashTimes.NoDate(table);
        Id = table.NamedOrUsual(Options.Id, "--id", IdNames)?.AsIds();
        Zone = FindZone(table, Options.Zone, Publisher?.ZoneColumns ?? ZoneNames);
        Clock = CrashTimes.FindClock(table, Time);
        Positions = CrashPositions.Find(table, Options);
    }

    public Table Table { get; }

    /// <summary>In degrees, for a GIS layer.</summary>
    public Geometry?[]? Shapes { get; }

    public CrashPublisher? Publisher { get; }

    /// <summary>The user's options for this file, and then what its publisher's profile says of the rest.</summary>
    public CrashOptions Options { get; }

    /// <summary>Null for a table with no dates, such as one of casualties.</summary>
    public TimeColumn? Time { get; }

    public Column? Id { get; }

    public Column? Zone { get; }

    /// <summary>The time of day, where it has a column of its own.</summary>
    public Column? Clock { get; }

    /// <summary>Best first.</summary>
    public PositionColumns[] Positions { get; }

    /// <summary>
    /// The tables in a file, which may be a zip of several, or gzipped. Other files in a zip are passed over, with a
    /// warning.
    /// </summary>
    public static IEnumerable<CrashTable> Open(
        string file,
        byte[] bytes,
        CrashOptions options,
        ICollection<string> warnings
    )
    {
        Limits.CheckFileSize(file, bytes.Length);
        options = options.For(file);
        if (Archives.IsGzip(bytes))
        {
            bytes = Archives.Gunzip(file, bytes);
        }

        if (!IsZipOfFiles(bytes))
        {
            yield return Read(file, bytes, options, warnings);
            yield break;
        }

        foreach (var (name, content) in FilesOfCrashes(file, bytes, options, warnings))
        {
            yield return Read($"{file}/{name}", content, options, warnings);
        }
    }

    /// <summary>
    /// Whether its rows are single crashes: dated, with no count, and with a position, a severity or an id each.
    /// </summary>
    public static bool IsRecognised(string file, byte[] bytes, CrashOptions options, bool mayBeArchive = true)
    {
        try
        {
            var head = HeadOnly(options);
            var crashes = mayBeArchive
                ? Open(file, bytes, head, warnings: []).First()
                : Read(file, bytes, head, warnings: []);
            return crashes.HasRowPerCrash(options);
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>True also for a file that cannot be read, whose fault is then reported by whatever reads it.</summary>
    public static bool HasDays(string file, byte[] bytes, CrashOptions options)
    {
        try
        {
            return Open(file, bytes, HeadOnly(options), warnings: []).First().Time is { HasDay: true };
        }
        catch (InputException)
        {
            return true;
        }
    }

    /// <summary>Null if the row names no zone.</summary>
    public string? ZoneAt(int row)
    {
        var zone = Zone?[row];
        return zone is null or UnknownCode || NumberSpelling.IsMissing(zone) ? null : zone;
    }

    private static CrashOptions HeadOnly(CrashOptions options) =>
        options with
        {
            Table = options.Table with { HeadOnly = true },
        };

    /// <summary>A workbook and a zipped shapefile are zips too, but each is one table.</summary>
    private static bool IsZipOfFiles(byte[] bytes)
    {
        var names = Archives.NamesIn(bytes);
        return names.Length > 0 && !Workbook.Is(bytes) && !Layer.IsGis(bytes);
    }

    private static IEnumerable<(string Name, byte[] Bytes)> FilesOfCrashes(
        string file,
        byte[] zip,
        CrashOptions options,
        ICollection<string> warnings
    )
    {
        var members = Archives.Unzip(file, zip);
        var byVerdict = members.ToLookup(member =>
            IsRecognised(member.Name, member.Bytes, options, mayBeArchive: false)
        );
        var recognised = byVerdict[true];
        var others = byVerdict[false];
        if (!recognised.Any())
        {
            // The largest is likeliest to be meant, and reading it will either work or say what is wrong.
            return [others.MaxBy(member => member.Bytes.Length)];
        }

        if (others.Any())
        {
            var names = Words.List(others.Select(member => member.Name));
            warnings.Add($"{file}: passed over {names}, as holding no crash records.");
        }

        return recognised;
    }

    private static CrashTable Read(string file, byte[] bytes, CrashOptions options, ICollection<string> warnings)
    {
        if (!Layer.IsGis(bytes))
        {
            var table = TableReader.Read(file, bytes, options.Table, name => IsKnownName(name, options), warnings);
            return new CrashTable(table, shapes: null, options);
        }

        var layer = Layer.Read(file, bytes, Dimension.Point, options.Table.Encoding, warnings, options.Layer);
        if (layer.Attributes.Columns.Length == 0)
        {
            throw layer.Attributes.Missing("date", "Add one");
        }

        var shapes = options.DatesOnly ? layer.Shapes : layer.InWgs84(options.Crs).Shapes;
        return new CrashTable(layer.Attributes with { Log = options.Table.Log }, shapes, options);
    }

    private static bool IsKnownName(string name, CrashOptions options)
    {
        var key = ColumnNames.Key(name);
        var isUsual =
            IdNames.Contains(key)
            || TimeColumn.IsUsualName(key)
            || PositionColumns.IsUsualName(key)
            || key.EndsWith("severity", StringComparison.Ordinal);
        return isUsual || NamedColumns(options).Any(named => ColumnNames.Key(named) == key);
    }

    private static IEnumerable<string> NamedColumns(CrashOptions options)
    {
        var timeParts = options.Time?.Split(',') ?? [];
        string?[] names = [options.Id, options.Severity, options.X, options.Y, .. timeParts];
        return names.OfType<string>();
    }

    /// <summary>A name that is no column is no fault here, since it may be an attribute of the roads.</summary>
    private static Column? FindZone(Table table, string? named, string[] usual) =>
        named is null ? table.Usual(usual).MaxBy(Fullness) : table.Find(named);

    /// <summary>From 0. The added row keeps a full column in the same grade as a nearly full one.</summary>
    private static long Fullness(Column column)
    {
        var filled = column.Codes.Count(code => code != Column.EmptyCode && column.Values[code] != UnknownCode);
        return FullnessGrades * filled / (column.Codes.Length + 1);
    }

    /// <summary>A count or a measurement. In crash records, y is a coordinate.</summary>
    private static bool IsAggregate(Column column)
    {
        var isCount = UsualNames.CountLikeness(column.Key) > 0 && column.Key != "y";
        return isCount || column.Key is "rate" or "value" or "flow" or "volume";
    }

    private bool HasRowPerCrash(CrashOptions options)
    {
        if (Publisher is not null)
        {
            return true;
        }

        if (Table.Columns.Any(IsAggregate))
        {
            return false;
        }

        var hasIdPerRow = Id is not null && Id.Values.Length > CrashIdsPerRow * Table.RowCount;
        if (hasIdPerRow && Time is { HasDay: true })
        {
            return true;
        }

        if (Shapes is not null)
        {
            return Shapes.All(shape => shape is null || shape.Dimension == Dimension.Point);
        }

        return Positions.Length > 0 || SeverityReader.HasSeverityColumn(Table, options);
    }
}

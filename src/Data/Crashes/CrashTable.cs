using NetTopologySuite.Geometries;
using RoadRisk.Data.Crashes.Companions;
using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Crashes.Publishers;
using RoadRisk.Data.Crashes.Times;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Roles;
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

    private readonly Lazy<Column?> id;

    /// <summary>
    /// It asks no question yet. An option may name a column of another table, and a companion need have no date.
    /// </summary>
    private CrashTable(Table table, Geometry?[]? shapes, CrashOptions options)
    {
        Table = table;
        Shapes = shapes;
        Publisher = CrashPublisher.Of(table);
        Options = Publisher?.Fill(table, options) ?? options;
        id = new Lazy<Column?>(() => CrashIds.Choose(this));
        Zone = FindZone(table, Options.Zone, Publisher?.ZoneColumns ?? ZoneNames);

        try
        {
            Time = CrashTimes.Find(table, Options);
        }
        catch (InputException fault)
        {
            TimeFault = fault;
        }

        Clock = CrashTimes.FindClock(table, Time);
        try
        {
            Positions = FindPositions(table, Options);
        }
        catch (InputException fault)
        {
            PositionFault = fault;
        }
    }

    public Table Table { get; }

    /// <summary>In degrees, for a GIS layer.</summary>
    public Geometry?[]? Shapes { get; }

    public CrashPublisher? Publisher { get; }

    /// <summary>The user's options for this file, and then what its publisher's profile says of the rest.</summary>
    public CrashOptions Options { get; }

    /// <summary>Null for a table with no dates, such as one of casualties.</summary>
    public TimeColumn? Time { get; }

    /// <summary>Why the date that the options name could not be found.</summary>
    public InputException? TimeFault { get; }

    public bool HasDay => Time is { HasDay: true };

    /// <summary>False where the table gives only years.</summary>
    public bool HasMonth => Time is { HasMonth: true };

    /// <summary>The crash's id, which may be made of several columns.</summary>
    /// <exception cref="InputException">It is a close call, or a named column is not there.</exception>
    public Column? Id => JoinedOn ?? id.Value;

    /// <summary>For a companion, the column that holds its crashes' ids.</summary>
    public Column? JoinedOn { get; set; }

    public IdCandidates IdCandidates => field ??= new IdCandidates(this);

    public Occasions Occasions => field ??= new Occasions(this);

    public Column? Zone { get; }

    /// <summary>The time of day, where it has a column of its own.</summary>
    public Column? Clock { get; }

    /// <summary>Best first.</summary>
    public PositionColumns[] Positions { get; } = [];

    /// <summary>Why the positions that the options name could not be found.</summary>
    public InputException? PositionFault { get; }

    public bool HasPositions => Shapes is not null || Positions.Length > 0;

    /// <summary>
    /// It came in a zip with crash records, and is of use only if it turns out to be their companion.
    /// </summary>
    public bool IsOptional { get; private set; }

    /// <summary>
    /// The tables in a file, which may be a zip of several, or gzipped. Files in a zip that are neither crash records
    /// nor like their companions are passed over, with a warning.
    /// </summary>
    public static IEnumerable<CrashTable> Open(
        string file,
        byte[] bytes,
        CrashOptions options,
        ICollection<string> warnings
    )
    {
        Limits.CheckFileSize(file, bytes.Length);
        if (Archives.IsGzip(bytes))
        {
            bytes = Archives.Gunzip(file, bytes);
        }

        return IsZipOfFiles(bytes)
            ? Members(file, bytes, options, warnings)
            : [Read(file, bytes, options.For(file), warnings)];
    }

    /// <summary>The first rows of each table in a file. None if it cannot be read.</summary>
    public static CrashTable[] Heads(string file, byte[] bytes, CrashOptions options)
    {
        try
        {
            return [.. Open(file, bytes, HeadOnly(options), warnings: [])];
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>Whether its rows are single crashes, or the people or vehicles in them.</summary>
    public static bool IsRecognised(string file, byte[] bytes, CrashOptions options) =>
        Array.Exists(Heads(file, bytes, options), CrashRecognition.HoldsRecords);

    /// <summary>True also for a file whose dates cannot be read, which whatever reads it then reports.</summary>
    public static bool HasDays(string file, byte[] bytes, CrashOptions options) =>
        IsDatedSo(Heads(file, bytes, options), head => head.HasDay);

    /// <summary>False for records that give only the year.</summary>
    public static bool HasMonths(string file, byte[] bytes, CrashOptions options) =>
        IsDatedSo(Heads(file, bytes, options), head => head.HasMonth);

    /// <summary>Null if the row names no zone.</summary>
    public string? ZoneAt(int row)
    {
        var zone = Zone?[row];
        return zone is null or UnknownCode || NumberSpelling.IsMissing(zone) ? null : zone;
    }

    private static CrashOptions HeadOnly(CrashOptions options) =>
        options with
        {
            Table = options.Table with { HeadOnly = true, Log = null },
        };

    private static bool IsDatedSo(CrashTable[] heads, Predicate<CrashTable> isFineEnough) =>
        Array.TrueForAll(heads, head => head.Time is null) || Array.Exists(heads, isFineEnough);

    /// <summary>A workbook and a zipped shapefile are zips too, but each is one table.</summary>
    private static bool IsZipOfFiles(byte[] bytes)
    {
        var names = Archives.NamesIn(bytes);
        return names.Length > 0 && !Workbook.Is(bytes) && !Layer.IsGis(bytes);
    }

    private static IEnumerable<CrashTable> Members(
        string file,
        byte[] zip,
        CrashOptions options,
        ICollection<string> warnings
    )
    {
        var members = Archives.Unzip(file, zip).ConvertAll(entry => Member.Of(file, entry.Name, entry.Bytes, options));
        var records = members.FindAll(member => member.Head is { } head && CrashRecognition.HoldsRecords(head));
        if (records.Count == 0)
        {
            // The largest with dates is likeliest to be meant, and reading it will either work or say what is wrong.
            records = [.. members.OrderBy(member => (member.Head?.HasMonth == true, member.Bytes.Length)).TakeLast(1)];
        }

        CrashTable[] heads = [.. records.Select(member => member.Head).OfType<CrashTable>()];
        var others = members
            .Except(records)
            .ToLookup(member => member.Head is { } head && CompanionSearch.Resembles(head, heads));
        if (others[false].Any())
        {
            var names = Words.List(others[false].Select(member => member.Name));
            warnings.Add($"{file}: passed over {names}, as holding no crash records.");
        }

        foreach (var member in records.Concat(others[true]))
        {
            var table = Read($"{file}/{member.Name}", member.Bytes, member.Options, warnings);
            table.IsOptional = !records.Contains(member);
            yield return table;
        }
    }

    private static CrashTable Read(string file, byte[] bytes, CrashOptions options, ICollection<string> warnings)
    {
        if (!Layer.IsGis(bytes))
        {
            var table = TableReader.Read(file, bytes, options.Table, name => IsKnownName(name, options), warnings);
            return new CrashTable(table, shapes: null, options);
        }

        var request = new LayerRequest(
            Dimension.Point,
            options.Layer,
            options.Table.Encoding,
            IsSample: options.Table.HeadOnly
        );
        var layer = Layer.Read(file, bytes, request, warnings);
        LayerFindings.Record(options.Table.Log, layer, request, options.Crs);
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
            IdNames.HintOf(key) != IdHint.None
            || TimeColumn.IsUsualName(key)
            || PositionColumns.IsUsualName(key)
            || key.EndsWith("severity", StringComparison.Ordinal);
        return isUsual || NamedColumns(options).Any(named => ColumnNames.Key(named) == key);
    }

    private static IEnumerable<string> NamedColumns(CrashOptions options)
    {
        var idParts = options.Id?.Split(',') ?? [];
        var timeParts = options.Time?.Split(',') ?? [];
        string?[] names = [options.Severity, options.X, options.Y, .. idParts, .. timeParts];
        return names.OfType<string>();
    }

    /// <summary>
    /// Many rows at few points suggest fixed sites to one who must recognise a file. Once it is read as crashes, they
    /// are people at junctions, and their positions are what tells one crash from another.
    /// </summary>
    private static PositionColumns[] FindPositions(Table table, CrashOptions options)
    {
        var convincing = CrashPositions.Find(table, options);
        if (convincing.Length > 0 || options.Table.HeadOnly)
        {
            return convincing;
        }

        var likely = CrashPositions.Candidates(table, options).Where(pair => pair.Grounds != PairGrounds.Faint);
        return [.. likely.Take(1).Select(pair => new PositionColumns(pair.X, pair.Y))];
    }

    /// <summary>A name that is no column is no fault here, since it may be an attribute of the roads.</summary>
    private static Column? FindZone(Table table, string? named, string[] usual)
    {
        const string Role = "zone";

        var zone = named is null ? table.Usual(usual).MaxBy(Fullness) : table.Find(named);
        if (zone is not null && named is not null)
        {
            Contest.Named(table, Role, [zone], new Answer("zone", named));
        }
        else if (zone is not null)
        {
            // It has no answer, since naming the column would put it before any polygons.
            table.Log?.Add(Finding.Of(table, Role, [zone], "it is the fullest column with a zone's usual name"));
        }

        return zone;
    }

    /// <summary>From 0. The added row keeps a full column in the same grade as a nearly full one.</summary>
    private static long Fullness(Column column)
    {
        var filled = column.Codes.Count(code => code != Column.EmptyCode && column.Values[code] != UnknownCode);
        return FullnessGrades * filled / (column.Codes.Length + 1);
    }

    /// <summary>A file in a zip.</summary>
    /// <param name="Head">Null if it is no table.</param>
    private sealed record Member(string Name, byte[] Bytes, CrashOptions Options, CrashTable? Head)
    {
        /// <summary>Its options are its own, under the name "zip/member", or else the zip's.</summary>
        public static Member Of(string zip, string name, byte[] bytes, CrashOptions options)
        {
            var path = $"{zip}/{name}";
            var own = options.For(zip).For(path);
            try
            {
                return new Member(name, bytes, own, Read(path, bytes, HeadOnly(own), warnings: []));
            }
            catch (InputException)
            {
                return new Member(name, bytes, own, Head: null);
            }
        }
    }
}

using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>One file of crash records, and which of its columns mean what.</summary>
internal sealed class CrashTable
{
    private static readonly string[] Ids =
    [
        "collisionindex", "accidentindex", "collisionid", "crashid", "accidentid", "stcase", "uidentstlae", "crashnumber", "accidentno", "casenumber", "caseid", "reportnumber", "crashrecordid",
        "id", "reference", "ref", "objectid",
    ];

    private static readonly string[] ZoneNames = ["zone", "district", "borough", "bez", "ward", "region", "county", "localauthorityonsdistrict", "localauthoritydistrict", "nomdistricte"];

    /// <summary>A column that only one publisher has, and the order of its dates.</summary>
    private static readonly (string Key, string Name, DateOrder? Order)[] Publishers =
    [
        ("accidentindex", "STATS19", Tables.DateOrder.Dmy), ("collisionindex", "STATS19", Tables.DateOrder.Dmy), ("ukategorie", "the Unfallatlas", null),
        ("numberofpersonskilled", "New York's layout", Tables.DateOrder.Mdy), ("stcase", "FARS", null),
    ];

    private CrashTable(Table table, Geometry?[]? shapes, CrashOptions options)
    {
        var publisher = Array.Find(Publishers, known => table.Columns.Any(column => column.Key == known.Key));
        (Table, Shapes, Publisher, DateOrder) = (table, shapes, publisher.Name, options.Table.DateOrder ?? publisher.Order);
        Time = TimeColumn.Find(table, options.Time, "--time") ?? throw table.Missing("date", "Name it with --time, or give year,month,day");
        Id = (options.Id is null ? table.Usual(Ids).FirstOrDefault() : table.Named(options.Id, "--id"))?.AsIds();
        Zone = options.Zone is null ? table.Usual(publisher.Name == "FARS" ? ["statename", "state"] : ZoneNames).MaxBy(column => 5L * column.Codes.Count(code => code > 0 && column.Values[code] != "-1") / (table.RowCount + 1)) : table.Find(options.Zone);
        Clock = table.Usual(["time", "crashtime", "timeofday"]).Except(Time.Parts).FirstOrDefault();
        Positions = (options.X, options.Y) switch
        {
            (null, null) => [.. PositionColumns.Find(table)],
            ({ } x, { } y) => [new PositionColumns(table.Named(x, "--x"), table.Named(y, "--y"))],
            _ => throw new InputException("--x and --y go together. Give both."),
        };
    }

    public Table Table { get; }

    /// <summary>In degrees, for a GIS layer.</summary>
    public Geometry?[]? Shapes { get; }

    public string? Publisher { get; }

    public DateOrder? DateOrder { get; }

    public TimeColumn Time { get; }

    public Column? Id { get; }

    public Column? Zone { get; }

    /// <summary>The time of day, where it has a column of its own.</summary>
    public Column? Clock { get; }

    /// <summary>Best first.</summary>
    public PositionColumns[] Positions { get; }

    /// <summary>The tables in a file, which may be a zip of several, or gzipped. Other files in a zip are passed over, with a warning.</summary>
    public static IEnumerable<CrashTable> Open(string file, byte[] bytes, CrashOptions options, ICollection<string> warnings)
    {
        Limits.CheckFileSize(file, bytes.Length);
        bytes = Archives.IsGzip(bytes) ? Archives.Gunzip(file, bytes) : bytes;
        if (Archives.NamesIn(bytes) is not { Length: > 0 } names || names.Contains("xl/workbook.xml") || Layer.IsGis(bytes))
        {
            yield return Read(file, bytes, options, warnings);
            yield break;
        }

        var members = Archives.Unzip(file, bytes).ToLookup(member => IsRecognised(member.Name, member.Bytes, options, mayBeArchive: false));
        var wanted = members[true].Any() ? members[true] : [members[false].MaxBy(member => member.Bytes.Length)];
        if (members[true].Any() && members[false].Any())
        {
            warnings.Add($"{file}: passed over {Models.Words.List(members[false].Select(member => member.Name))}, as holding no crash records.");
        }

        foreach (var (name, content) in wanted)
        {
            yield return Read($"{file}/{name}", content, options, warnings);
        }
    }

    /// <summary>Whether its rows are single crashes: dated, with no count, and with a position, a severity or many rows to a date.</summary>
    public static bool IsRecognised(string file, byte[] bytes, CrashOptions options, bool mayBeArchive = true) => InputException.IsAvoidedBy(() =>
    {
        var head = options with { Table = options.Table with { HeadOnly = true } };
        var crashes = mayBeArchive ? Open(file, bytes, head, []).First() : Read(file, bytes, head, []);
        var (table, hasCount) = (crashes.Table, crashes.Table.Columns.Any(column => UsualNames.CountLikeness(column.Key) > 0 && column.Key != "y" || column.Key is "rate" or "value" or "flow" or "volume"));
        var isPointwise = crashes.Shapes?.All(shape => shape is null || shape.Dimension == Dimension.Point) ?? crashes.Positions.Length > 0;
        var isBare = crashes.Id?.Values.Length > 0.6 * table.RowCount && crashes.Time.HasDay;
        if (crashes.Publisher is null && (hasCount || !(isPointwise || isBare || (crashes.Shapes is null && SeverityReader.HasSeverityColumn(table, options)))))
        {
            throw table.Error("its rows are not crashes.");
        }
    });

    /// <summary>True also for a file that cannot be read, whose fault is then reported by whatever reads it.</summary>
    public static bool HasDays(string file, byte[] bytes, CrashOptions options)
    {
        var hasDays = true;
        _ = InputException.IsAvoidedBy(() => hasDays = Open(file, bytes, options with { Table = options.Table with { HeadOnly = true } }, []).First().Time.HasDay);
        return hasDays;
    }

    private static CrashTable Read(string file, byte[] bytes, CrashOptions options, ICollection<string> warnings)
    {
        if (Layer.IsGis(bytes))
        {
            var layer = Layer.Read(file, bytes, Dimension.Point, options.Table.Encoding, warnings);
            return new CrashTable(layer.Attributes.Columns.Length > 0 ? layer.Attributes : throw layer.Attributes.Missing("date", "Add one"), options.DatesOnly ? layer.Shapes : layer.InWgs84(options.Crs).Shapes, options);
        }

        string?[] given = [options.Id, options.Severity, options.X, options.Y, .. options.Time?.Split(',') ?? []];
        return new CrashTable(
            TableReader.Read(file, bytes, options.Table, name => ColumnNames.Key(name) is var key && (Ids.Contains(key) || TimeColumn.IsUsualName(key) || PositionColumns.IsUsualName(key) || key.EndsWith("severity", StringComparison.Ordinal)
                || given.Any(column => column is not null && ColumnNames.Key(column) == key)), warnings),
            null,
            options);
    }
}

using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>What a layer's attributes say about each of its features, which are numbered from 0.</summary>
internal sealed class RoadAttributes
{
    /// <summary>Half of what a site's name may have, which leaves room for the number of a piece.</summary>
    private const int TooLongForId = Limits.SiteCharacters / 2;

    /// <summary>An attribute with no usual name is known by this share of its filled cells being of the kind.</summary>
    private const double TellingShare = 0.6;

    /// <summary>How many features are looked at to tell that.</summary>
    private const int SampleFeatures = 500;

    // The usual names of each attribute, best first.
    private static readonly string[] IdNames =
    [
        "roadid",
        "linkid",
        "segmentid",
        "id",
        "osmid",
        "toid",
        "identifier",
        "fid",
        "objectid",
    ];
    private static readonly string[] NameNames =
    [
        "name",
        "roadname",
        "streetname",
        "street",
        "name1",
        "fullname",
        "ref",
    ];
    private static readonly string[] ClassNames =
    [
        "fclass",
        "highway",
        "roadclass",
        "class",
        "function",
        "roadtype",
        "type",
    ];
    private static readonly string[] OtherNameNames =
    [
        .. NameNames,
        "altname",
        "name2",
        "intref",
        "route",
        "routename",
        "routenumber",
        "roadnumber",
        "roadclassificationnumber",
    ];
    private static readonly string[] LengthNames =
    [
        "length",
        "lengthm",
        "lengthkm",
        "len",
        "miles",
        "longitud",
        "longueur",
        "laenge",
    ];
    private static readonly string[] SpeedNames = ["maxspeed", "speedlimit", "speed"];
    private static readonly string[] TrafficNames = ["aadt", "aadf", "traffic", "volume", "dtv"];
    private static readonly string[] LevelNames = ["layer", "level", "zlevel"];

    /// <summary>Classes of way that carry no motor traffic.</summary>
    private static readonly string[] Footways =
    [
        "footway",
        "footpath",
        "path",
        "steps",
        "pedestrian",
        "cycleway",
        "bridleway",
        "corridor",
        "platform",
        "elevator",
        "sidewalk",
        "proposed",
    ];

    /// <summary>Any other value sets a flag, as "viaduct" does for a bridge.</summary>
    private static readonly string[] Unset = ["", "f", "false", "no", "n", "0"];

    private readonly Table table;
    private readonly bool areIdsNamed;
    private readonly Column? names;
    private readonly Column[] otherNames;
    private readonly Column? classes;
    private readonly Column? bridges;
    private readonly Column? tunnels;
    private readonly NumericAttribute speedLimits;
    private readonly NumericAttribute traffic;
    private readonly NumericAttribute levels;
    private readonly NumericAttribute lengths;

    /// <param name="idName">The attribute that the user chose for the ids.</param>
    public RoadAttributes(Table table, string? idName)
    {
        this.table = table;
        areIdsNamed = idName is not null;
        Ids = table.NamedOrUsual(idName, "--road-id", IdNames)?.AsIds();
        names = table.FirstUsual(NameNames) ?? ByValues(IsStreetName);
        otherNames = Array.FindAll(table.Usual(OtherNameNames), column => column != names);
        classes = table.FirstUsual(ClassNames) ?? ByValues(RoadClasses.IsHighwayTag);
        bridges = table.Find("bridge");
        tunnels = table.Find("tunnel");
        speedLimits = new NumericAttribute(table.FirstUsual(SpeedNames));
        traffic = new NumericAttribute(table.FirstUsual(TrafficNames));
        levels = new NumericAttribute(table.FirstUsual(LevelNames));
        lengths = new NumericAttribute(table.FirstUsual(LengthNames));
    }

    public Column? Ids { get; }

    /// <summary>The feature's own id, or else one made from its position in the layer.</summary>
    public string Id(int feature) => Ids?[feature] is { Length: > 0 and < TooLongForId } id ? id : $"R{feature + 1}";

    public string Name(int feature) => names?[feature] ?? "";

    /// <summary>Its route number and any other names, besides <see cref="Name"/>.</summary>
    public IEnumerable<string> OtherNames(int feature) => otherNames.Select(column => column[feature]);

    /// <summary>In the layer's own unit.</summary>
    public double? StatedLength(int feature) => lengths.At(feature);

    public string Class(int feature) => classes?[feature] ?? "";

    public bool IsFootway(int feature) => Footways.Contains(Class(feature).ToLowerInvariant());

    public double? SpeedLimit(int feature) => speedLimits.At(feature);

    public double? Traffic(int feature) => traffic.At(feature);

    /// <summary>OpenStreetMap's layer, or else 1 for a bridge and −1 for a tunnel.</summary>
    public int Level(int feature)
    {
        if (levels.At(feature) is { } level)
        {
            return (int)level;
        }

        if (IsSet(bridges, feature))
        {
            return 1;
        }

        return IsSet(tunnels, feature) ? -1 : 0;
    }

    /// <param name="trafficDoubt">What the user should check about the traffic, if anything.</param>
    public void Record(ReadingLog log, string? trafficDoubt)
    {
        var ids = FindingOf("road id", Ids, IdNames);
        if (Ids is not null)
        {
            var evidence = areIdsNamed ? "named by an option" : ids.Evidence;
            ids = ids with { Evidence = evidence, Answers = [new Answer("road_id", Ids.Name)] };
        }

        log.Add(ids);
        log.Add(FindingOf("road name", names, NameNames));
        log.Add(FindingOf("road class", classes, ClassNames));
        log.Add(FindingOf("speed limit", speedLimits.Column, SpeedNames));
        log.Add(FindingOf("traffic", traffic.Column, TrafficNames) with { Doubt = trafficDoubt });
    }

    private static bool IsStreetName(string text) => Array.Exists(RoadName.AllIn(text), name => name.IsStreet);

    private Finding FindingOf(string role, Column? column, string[] usual)
    {
        if (column is null)
        {
            return new Finding(table.File, role, Taken: null, "no attribute fits");
        }

        var evidence = usual.Contains(column.Key) ? "it has a usual name" : "most of its values are of that kind";
        var others = table.Usual(usual).Where(other => other.Name != column.Name);
        return Finding.Of(table, role, [column], evidence) with
        {
            RunnersUp = [.. others.Select(other => $"{other.Name}: it has a usual name")],
        };
    }

    /// <summary>The one attribute whose values are mostly of a kind. Null if there are none, or several.</summary>
    private Column? ByValues(Func<string, bool> isOfKind)
    {
        var stride = 1 + table.RowCount / SampleFeatures;
        return Array.FindAll(table.Columns, IsMostlyOfKind) is [var only] ? only : null;

        bool IsMostlyOfKind(Column column)
        {
            var sample = column.Codes.Where((code, row) => row % stride == 0 && code != Column.EmptyCode).ToArray();
            return sample.Count(code => isOfKind(column.Values[code])) > TellingShare * sample.Length;
        }
    }

    private static bool IsSet(Column? flags, int feature) =>
        flags is not null && !Unset.Contains(flags[feature].ToLowerInvariant());

    /// <summary>Reads "30 mph" as 30. Zero is a code for unknown.</summary>
    private sealed class NumericAttribute(Column? column)
    {
        private readonly double[] values = Array.ConvertAll(column?.Values ?? [], LeadingNumber);

        public Column? Column => column;

        public double? At(int feature)
        {
            if (column is null)
            {
                return null;
            }

            var value = values[column.Codes[feature]];
            return value is 0 or double.NaN ? null : value;
        }

        private static double LeadingNumber(string text)
        {
            var firstWord = text.Split(' ')[0];
            return NumberSpelling.Of(firstWord).With(DecimalMark.Point);
        }
    }
}

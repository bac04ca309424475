using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>What a layer's attributes say about each of its features, which are numbered from 0.</summary>
internal sealed class RoadAttributes
{
    /// <summary>Half of what a site's name may have, which leaves room for the number of a piece.</summary>
    private const int TooLongForId = Limits.SiteCharacters / 2;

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

    private readonly Column? names;
    private readonly Column? classes;
    private readonly Column? bridges;
    private readonly Column? tunnels;
    private readonly NumericAttribute speedLimits;
    private readonly NumericAttribute traffic;
    private readonly NumericAttribute levels;

    /// <param name="idName">The attribute that the user chose for the ids.</param>
    public RoadAttributes(Table table, string? idName)
    {
        Ids = table.NamedOrUsual(idName, "--road-id", IdNames)?.AsIds();
        names = table.FirstUsual(NameNames);
        classes = table.FirstUsual(ClassNames);
        bridges = table.Find("bridge");
        tunnels = table.Find("tunnel");
        speedLimits = new NumericAttribute(table.FirstUsual(SpeedNames));
        traffic = new NumericAttribute(table.FirstUsual(TrafficNames));
        levels = new NumericAttribute(table.FirstUsual(LevelNames));
    }

    public Column? Ids { get; }

    /// <summary>The feature's own id, or else one made from its position in the layer.</summary>
    public string Id(int feature) => Ids?[feature] is { Length: > 0 and < TooLongForId } id ? id : $"R{feature + 1}";

    public string Name(int feature) => names?[feature] ?? "";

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

    private static bool IsSet(Column? flags, int feature) =>
        flags is not null && !Unset.Contains(flags[feature].ToLowerInvariant());

    /// <summary>Reads "30 mph" as 30. Zero is a code for unknown.</summary>
    private sealed class NumericAttribute(Column? column)
    {
        private readonly double[] values = Array.ConvertAll(column?.Values ?? [], LeadingNumber);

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

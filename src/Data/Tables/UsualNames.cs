namespace RoadRisk.Data.Tables;

/// <summary>What people call their columns, as <see cref="ColumnNames.Key"/> spells them.</summary>
internal static class UsualNames
{
    /// <summary>A cell this long is no label of a total, and is spared the making of its key.</summary>
    private const int TooLongForTotal = 20;

    /// <summary>Best first.</summary>
    public static readonly string[] Site =
    [
        "siteid",
        "site",
        "siteno",
        "sitenumber",
        "sitecode",
        "siteref",
        "locationid",
        "junctionid",
        "intersectionid",
        "segmentid",
        "linkid",
        "nodeid",
        "roadid",
        "id",
        "sitename",
        "location",
        "junction",
        "intersection",
        "segment",
        "section",
        "link",
        "node",
        "road",
        "name",
        "standort",
        "knoten",
        "stelle",
        "lieu",
        "lugar",
    ];

    public static readonly string[] Year =
    [
        "year",
        "yr",
        "crashyear",
        "accidentyear",
        "collisionyear",
        "calendaryear",
        "financialyear",
        "fiscalyear",
        "jahr",
        "année",
        "annee",
        "año",
        "ano",
        "anno",
        "jaar",
        "år",
        "rok",
        "period",
        "date",
        "time",
    ];

    public static readonly string[] Expected =
    [
        "expected",
        "expectedcrashes",
        "expectedaccidents",
        "expectedcollisions",
        "expectedcount",
    ];

    public static readonly string[] Totals =
    [
        "total",
        "totals",
        "grandtotal",
        "subtotal",
        "sum",
        "allsites",
        "gesamt",
        "summe",
        "insgesamt",
        "gesamtergebnis",
        "totale",
        "totaal",
    ];

    private static readonly string[] Crashes =
    [
        "crashes",
        "crash",
        "accidents",
        "accident",
        "collisions",
        "collision",
        "unfälle",
        "unfaelle",
        "unfalle",
        "accidentes",
        "incidenti",
        "ongevallen",
        "acidentes",
    ];

    /// <summary>Names that say a count, but not of what.</summary>
    private static readonly string[] Tallies =
    [
        "count",
        "counts",
        "y",
        "n",
        "observed",
        "total",
        "frequency",
        "anzahl",
    ];

    /// <summary>What may stand before a word for crashes, as in no_of_accidents.</summary>
    private static readonly string[] Prefixes =
    [
        "",
        "n",
        "no",
        "noof",
        "num",
        "numof",
        "numberof",
        "total",
        "all",
        "observed",
        "anzahl",
    ];

    /// <summary>What may stand after one, as in crash_count.</summary>
    private static readonly string[] Suffixes = ["", "count", "counts", "total", "n"];

    /// <summary>
    /// Parts of names that describe crashes rather than the site, and so would smuggle the answer into a forecast.
    /// </summary>
    private static readonly string[] OutcomeStems =
    [
        "crash",
        "accident",
        "collision",
        "unfall",
        "unfäll",
        "fatal",
        "injur",
        "casualt",
        "killed",
        "death",
        "victim",
        "predict",
        "fitted",
        "forecast",
        "expected",
    ];

    /// <summary>The same, for those that count only as whole words.</summary>
    private static readonly string[] OutcomeWords =
    [
        "ksi",
        "serious",
        "slight",
        "severe",
        "severity",
        "pdo",
        "cost",
        "rank",
        "hotspot",
        "score",
        "risk",
    ];

    private static readonly string[] Summaries = ["sum", "mean", "average", "avg", "rate", "max", "min"];

    private static readonly string[] Positions =
    [
        "x",
        "y",
        "lat",
        "lon",
        "lng",
        "long",
        "latitude",
        "longitude",
        "easting",
        "northing",
        "geometry",
        "wkt",
    ];

    private static readonly string[] Identifiers = ["id", "fid", "objectid", "index", "unnamed", "row", "ref", "name"];

    /// <summary>Endings of names whose numbers are codes, as in road_type.</summary>
    private static readonly string[] Categories =
    [
        "type",
        "class",
        "code",
        "category",
        "kind",
        "district",
        "region",
        "zone",
        "borough",
        "county",
    ];

    /// <summary>2 for a name that says crashes, 1 for one that only says a count, otherwise 0.</summary>
    public static int CountLikeness(string key)
    {
        if (Crashes.Any(word => IsCountOf(word, key)))
        {
            return 2;
        }

        return Tallies.Contains(key) ? 1 : 0;
    }

    /// <summary>The columns whose names are likeliest to mean the count.</summary>
    public static Column[] CountCandidates(Column[] columns)
    {
        var tiers = columns.GroupBy(column => CountLikeness(column.Key)).Where(tier => tier.Key > 0);
        var likeliest = tiers.MaxBy(tier => tier.Key);
        return likeliest?.ToArray() ?? [];
    }

    /// <summary>As fatal_crashes does.</summary>
    public static bool MentionsCrashes(Column column) => HasWordFrom(Crashes, column);

    /// <summary>For each of the column's distinct values, whether it marks a row of totals.</summary>
    public static bool[] TotalsIn(Column column) => Array.ConvertAll(column.Values, IsTotal);

    public static bool IsIdentifier(Column column) =>
        column.IsUnnamed || HasWordFrom(Identifiers, column) || Identifiers.Contains(column.Key);

    /// <summary>Why a column with this name is no covariate to pick unasked, or null if it may be one.</summary>
    public static string? ReasonToSkip(Column column)
    {
        if (IsIdentifier(column))
        {
            return "an identifier";
        }

        if (HasWordFrom(Positions, column))
        {
            return "a position";
        }

        return DescribesCrashes(column) ? "describes the crashes" : null;
    }

    /// <summary>Whether numbers under this name are probably codes.</summary>
    public static bool IsCategory(Column column) =>
        Categories.Any(word => column.Key.EndsWith(word, StringComparison.Ordinal));

    /// <summary>Whether the key is the word, with at most a usual prefix and a usual suffix.</summary>
    private static bool IsCountOf(string word, string key)
    {
        var start = key.IndexOf(word, StringComparison.Ordinal);
        if (start < 0)
        {
            return false;
        }

        var end = start + word.Length;
        return Prefixes.Contains(key[..start]) && Suffixes.Contains(key[end..]);
    }

    public static bool IsTotal(string text) => text.Length < TooLongForTotal && Totals.Contains(ColumnNames.Key(text));

    private static bool DescribesCrashes(Column column) =>
        CountLikeness(column.Key) > 0
        || Summaries.Contains(column.Key)
        || HasWordFrom(OutcomeWords, column)
        || OutcomeStems.Any(column.Key.Contains);

    private static bool HasWordFrom(string[] words, Column column) =>
        ColumnNames.Parts(column.Name).Exists(words.Contains);
}

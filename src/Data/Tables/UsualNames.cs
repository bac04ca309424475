namespace RoadRisk.Data.Tables;

/// <summary>What people call their columns, as <see cref="ColumnNames.Key"/> spells them.</summary>
internal static class UsualNames
{
    /// <summary>Best first.</summary>
    public static readonly string[] Site =
    [
        "siteid", "site", "siteno", "sitenumber", "sitecode", "siteref", "locationid", "junctionid", "intersectionid", "segmentid", "linkid", "nodeid", "roadid",
        "id", "sitename", "location", "junction", "intersection", "segment", "section", "link", "node", "road", "name", "standort", "knoten", "stelle", "lieu", "lugar",
    ];

    public static readonly string[] Year =
        ["year", "yr", "crashyear", "accidentyear", "collisionyear", "calendaryear", "financialyear", "fiscalyear", "jahr", "année", "annee", "año", "ano", "anno", "jaar", "år", "rok", "period", "date", "time"];

    public static readonly string[] Expected = ["expected", "expectedcrashes", "expectedaccidents", "expectedcollisions", "expectedcount"];

    public static readonly string[] Totals = ["total", "totals", "grandtotal", "subtotal", "sum", "allsites", "gesamt", "summe", "insgesamt", "gesamtergebnis", "totale", "totaal"];

    private static readonly string[] Crashes =
        ["crashes", "crash", "accidents", "accident", "collisions", "collision", "unfälle", "unfaelle", "unfalle", "accidentes", "incidenti", "ongevallen", "acidentes"];

    private static readonly string[] Tallies = ["count", "counts", "y", "n", "observed", "total", "frequency", "anzahl"];

    private static readonly string[] Prefixes = ["", "n", "no", "noof", "num", "numof", "numberof", "total", "all", "observed", "anzahl"];

    private static readonly string[] Suffixes = ["", "count", "counts", "total", "n"];

    /// <summary>Parts of names that describe crashes rather than the site, and so would smuggle the answer into a forecast.</summary>
    private static readonly string[] OutcomeStems = ["crash", "accident", "collision", "unfall", "unfäll", "fatal", "injur", "casualt", "killed", "death", "victim", "predict", "fitted", "forecast", "expected"];

    private static readonly string[] OutcomeWords = ["ksi", "serious", "slight", "severe", "severity", "pdo", "cost", "rank", "hotspot", "score", "risk"];

    private static readonly string[] Summaries = ["sum", "mean", "average", "avg", "rate", "max", "min"];

    private static readonly string[] Positions = ["x", "y", "lat", "lon", "lng", "long", "latitude", "longitude", "easting", "northing", "geometry", "wkt"];

    private static readonly string[] Identifiers = ["id", "fid", "objectid", "index", "unnamed", "row", "ref", "name"];

    private static readonly string[] Categories = ["type", "class", "code", "category", "kind", "district", "region", "zone", "borough", "county"];

    /// <summary>2 for a name that says crashes, 1 for one that only says a count, otherwise 0.</summary>
    public static int CountLikeness(string key) =>
        Crashes.Any(word => key.IndexOf(word, StringComparison.Ordinal) is >= 0 and var at && Prefixes.Contains(key[..at]) && Suffixes.Contains(key[(at + word.Length)..])) ? 2
        : Tallies.Contains(key) ? 1 : 0;

    /// <summary>The columns whose names are likeliest to mean the count.</summary>
    public static Column[] CountCandidates(Column[] columns) => columns.GroupBy(column => CountLikeness(column.Key)).Where(tier => tier.Key > 0).MaxBy(tier => tier.Key)?.ToArray() ?? [];

    /// <summary>As fatal_crashes does.</summary>
    public static bool MentionsCrashes(Column column) => ColumnNames.Parts(column.Name).Exists(Crashes.Contains);

    /// <summary>For each of the column's distinct values, whether it marks a row of totals.</summary>
    public static bool[] TotalsIn(Column column) => Array.ConvertAll(column.Values, text => text.Length < 20 && Totals.Contains(ColumnNames.Key(text)));

    public static bool IsIdentifier(Column column) => column.IsUnnamed || ColumnNames.Parts(column.Name).Exists(Identifiers.Contains) || Identifiers.Contains(column.Key);

    /// <summary>Why a column with this name is no covariate to pick unasked, or null if it may be one.</summary>
    public static string? ReasonToSkip(Column column)
    {
        var words = ColumnNames.Parts(column.Name);
        return IsIdentifier(column) ? "an identifier"
            : words.Exists(Positions.Contains) ? "a position"
            : CountLikeness(column.Key) > 0 || Summaries.Contains(column.Key) || words.Exists(OutcomeWords.Contains) || OutcomeStems.Any(column.Key.Contains) ? "describes the crashes"
            : null;
    }

    /// <summary>Whether numbers under this name are probably codes.</summary>
    public static bool IsCategory(Column column) => Categories.Any(word => column.Key.EndsWith(word, StringComparison.Ordinal));
}

using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>How much a column's name says that it holds the ids of crashes, in rising order.</summary>
internal enum IdHint
{
    None,

    /// <summary>An id of something, which may be the row or the person.</summary>
    General,

    /// <summary>It has a word for a crash and a word for an id, as ACCNUM has.</summary>
    Likely,

    /// <summary>A name by which publishers call a crash's id.</summary>
    Usual,
}

/// <summary>What the names of columns hint about ids. Their values decide.</summary>
internal static class IdNames
{
    /// <summary>Best first.</summary>
    private static readonly string[] Usual =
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
    ];

    /// <summary>Best first.</summary>
    private static readonly string[] General = ["id", "reference", "ref", "objectid"];

    private static readonly string[] Ranked = [.. Usual, .. General];

    private static readonly string[] CrashWords =
    [
        "crash",
        "accident",
        "accidente",
        "acidente",
        "acc",
        "collision",
        "incident",
        "incidente",
        "case",
        "report",
        "expedient",
        "expediente",
        "siniestro",
        "sinistro",
        "unfall",
        "ongeval",
    ];

    private static readonly string[] IdWords =
    [
        "id",
        "no",
        "nr",
        "num",
        "nbr",
        "number",
        "numero",
        "nummer",
        "ref",
        "refno",
        "refnumber",
        "reference",
        "index",
        "key",
        "uid",
        "crn",
    ];

    private static readonly HashSet<string> Likely =
    [
        .. CrashWords.SelectMany(crash => IdWords.SelectMany(id => new[] { crash + id, id + crash })),
    ];

    /// <summary>Keys that a database or a GIS gives its rows afresh in each export.</summary>
    private static readonly string[] OfRows = ["fid", "gid", "oid", "ogcfid", "globalid", "rowid", "row", "index"];

    public static IdHint HintOf(string key)
    {
        if (Usual.Contains(key))
        {
            return IdHint.Usual;
        }

        if (Likely.Contains(key))
        {
            return IdHint.Likely;
        }

        return General.Contains(key) ? IdHint.General : IdHint.None;
    }

    /// <summary>From 0 for the best name. Names that are not listed share the last rank.</summary>
    public static int RankOf(Column column)
    {
        var rank = Array.IndexOf(Ranked, column.Key);
        return rank < 0 ? Ranked.Length : rank;
    }

    public static bool IsOfRows(Column column) => OfRows.Contains(column.Key);
}

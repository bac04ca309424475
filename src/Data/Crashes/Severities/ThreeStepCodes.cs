namespace RoadRisk.Data.Crashes.Severities;

/// <summary>
/// Works out a column of severities that holds only 1, 2 and 3. Many forces number fatal, serious and slight so, from
/// either end, and the deaths are always the rarest.
/// </summary>
internal static class ThreeStepCodes
{
    private const string FromWorst = "1=fatal,2=serious,3=slight";
    private const string FromLeast = "3=fatal,2=serious,1=slight";

    /// <summary>
    /// Extracts of STATS19 keep these names, and its codes, without the columns that would identify it.
    /// </summary>
    private static readonly string[] Stats19Keys = ["accidentseverity", "collisionseverity", "casualtyseverity"];

    /// <summary>
    /// Text for <c>--severity-codes</c>. Null if there are other values, or neither end is plainly rare.
    /// </summary>
    public static string? Of(SeverityLabels labels)
    {
        var rows = new Dictionary<string, int>();
        foreach (var code in labels.Unread)
        {
            var key = SeverityCodes.Key(labels.Column.Values[code]);
            rows[key] = rows.GetValueOrDefault(key) + labels.Rows[code];
        }

        if (rows.Keys.Any(key => key is not ("1" or "2" or "3")))
        {
            return null;
        }

        var ones = rows.GetValueOrDefault("1");
        var twos = rows.GetValueOrDefault("2");
        var threes = rows.GetValueOrDefault("3");
        if (LookLikeSeverities(fatal: threes, serious: twos, slight: ones))
        {
            return FromLeast;
        }

        var isStats19 = Stats19Keys.Contains(labels.Column.Key);
        return isStats19 || LookLikeSeverities(fatal: ones, serious: twos, slight: threes) ? FromWorst : null;
    }

    /// <summary>No more fatal crashes than serious ones, and over twice as many slight as serious.</summary>
    private static bool LookLikeSeverities(int fatal, int serious, int slight) =>
        fatal <= serious && 2 * serious < slight;
}

using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Each row's severity: from words, from codes, or from counts of casualties.</summary>
internal static class SeverityReader
{
    /// <summary>How many values that cannot be read a warning lists.</summary>
    private const int ListedValues = 6;

    private static readonly string[] Names =
    [
        "collisionseverity",
        "accidentseverity",
        "crashseverity",
        "ukategorie",
        "severity",
        "casualtyseverity",
        "injuryseverity",
        "mostsevereinjury",
        "schwere",
        "gravedad",
        "gravité",
    ];

    /// <summary>These have STATS19's codes, even in an extract that is not recognised as STATS19.</summary>
    private static readonly string[] Stats19Names = ["accidentseverity", "collisionseverity", "casualtyseverity"];

    public static bool HasSeverityColumn(Table table, CrashOptions options)
    {
        var column = options.Severity is null ? table.FirstUsual(Names) : table.Find(options.Severity);
        return column is not null;
    }

    /// <summary>Whether the table says anything of severity. It neither warns nor asks.</summary>
    public static bool Gives(CrashTable table)
    {
        try
        {
            return FindColumn(table.Table, table.Options) is not null
                || !new CasualtyCounts(table.Table, table.Options, warnings: []).IsEmpty;
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static Severity[] Read(
        CrashTable crashes,
        CrashOptions options,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        if (FindColumn(crashes.Table, options) is not { } column)
        {
            return FromCounts(crashes.Table, options, warnings);
        }

        var codes = options.SeverityCodes is { } given ? ParseCodes(given) : UsualCodes(crashes, column, choices);
        var meanings = Array.ConvertAll(column.Values, text => Meaning(text, codes));
        WarnOfUnread(crashes.Table.File, column, meanings, warnings);
        return Array.ConvertAll(column.Codes, code => meanings[code] ?? Severity.Unknown);
    }

    /// <summary>Reads <c>--severity-codes "1=fatal,2=serious"</c>. A repeated code keeps its first meaning.</summary>
    public static Dictionary<string, Severity> ParseCodes(string text)
    {
        var codes = new Dictionary<string, Severity>();
        foreach (var pair in text.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            var sides = pair.Split('=', StringSplitOptions.TrimEntries);
            if (sides is not [var code, var word] || SeverityCalled(word) is not { } severity)
            {
                var quoted = Words.Quote(string.Join('=', sides));
                throw new InputException(
                    $"--severity-codes: {quoted} must be a code, =, "
                        + "and one of fatal, serious, slight, injury, damage_only and unknown."
                );
            }

            codes.TryAdd(AsCode(code), severity);
        }

        return codes;
    }

    private static Severity? SeverityCalled(string word)
    {
        foreach (var severity in Enum.GetValues<Severity>())
        {
            if (ColumnNames.Key(severity.ToString()) == ColumnNames.Key(word))
            {
                return severity;
            }
        }

        return null;
    }

    /// <summary>Counts that the user named come before a column that only has a usual name.</summary>
    private static Column? FindColumn(Table table, CrashOptions options)
    {
        if (options.Severity is not null)
        {
            return table.Named(options.Severity, "--severity");
        }

        return CasualtyCounts.AreNamedIn(options) ? null : table.FirstUsual(Names);
    }

    private static string AsCode(string text) => NumberSpelling.WithoutZeroDecimal(text).ToLowerInvariant();

    /// <summary>Null if the text cannot be read, which is not the same as saying that it is unknown.</summary>
    private static Severity? Meaning(string text, Dictionary<string, Severity> codes)
    {
        if (NumberSpelling.IsMissing(text) || text == CrashTable.UnknownCode)
        {
            return Severity.Unknown;
        }

        return codes.TryGetValue(AsCode(text), out var coded) ? coded : SeverityWords.Meaning(text);
    }

    private static void WarnOfUnread(string file, Column column, Severity?[] meanings, ICollection<string> warnings)
    {
        var unread = column.Values.Where((_, code) => meanings[code] is null).ToArray();
        if (unread.Length == 0)
        {
            return;
        }

        var values = Words.List(unread.Select(Words.Quote), ListedValues);
        var rows = Words.Count(column.Codes.Count(code => meanings[code] is null), "row");
        warnings.Add(
            $"{file}, column {column.Name}: took {values} as an unknown severity, in {rows}. "
                + "Say what they mean with --severity-codes \"1=fatal,2=serious,3=slight\"."
        );
    }

    /// <summary>
    /// STATS19 and the Unfallatlas count 1, 2, 3 from the worst. Elsewhere those codes are read only if one end is
    /// plainly the rare one.
    /// </summary>
    private static Dictionary<string, Severity> UsualCodes(
        CrashTable crashes,
        Column column,
        ICollection<string> choices
    )
    {
        if (crashes.Publisher is not null || Stats19Names.Contains(column.Key))
        {
            return FromWorst(["1", "2", "3"]);
        }

        if (RarestFirst(column) is not { } order)
        {
            return [];
        }

        choices.Add(
            $"{crashes.Table.File}: took the severity codes {Words.List(order)} as fatal, serious and slight, "
                + "since the worst is the rarest. If that is wrong, give --severity-codes."
        );
        return FromWorst(order);
    }

    private static Dictionary<string, Severity> FromWorst(string[] codes) =>
        codes.Zip([Severity.Fatal, Severity.Serious, Severity.Slight]).ToDictionary();

    /// <summary>1, 2, 3 or 3, 2, 1. Null if the column has other values, or neither end is plainly rare.</summary>
    private static string[]? RarestFirst(Column column)
    {
        var rowsByCode = column.Codes.CountBy(code => AsCode(column.Values[code])).ToDictionary();
        if (rowsByCode.Keys.Any(code => code is not ("1" or "2" or "3" or "" or CrashTable.UnknownCode)))
        {
            return null;
        }

        var ones = rowsByCode.GetValueOrDefault("1");
        var twos = rowsByCode.GetValueOrDefault("2");
        var threes = rowsByCode.GetValueOrDefault("3");
        if (LooksLikeSeverities(fatal: ones, serious: twos, slight: threes))
        {
            return ["1", "2", "3"];
        }

        if (LooksLikeSeverities(fatal: threes, serious: twos, slight: ones))
        {
            return ["3", "2", "1"];
        }

        return null;
    }

    /// <summary>No more fatal crashes than serious ones, and over twice as many slight as serious.</summary>
    private static bool LooksLikeSeverities(int fatal, int serious, int slight) =>
        fatal <= serious && 2 * serious < slight;

    private static Severity[] FromCounts(Table table, CrashOptions options, ICollection<string> warnings)
    {
        var counts = new CasualtyCounts(table, options, warnings);
        if (counts.IsEmpty && !options.DatesOnly)
        {
            warnings.Add(
                $"{table.File}: no column is recognised as the severity, so it is unknown. Name it with --severity, "
                    + "or name counts of casualties with --killed, --serious, --slight or --injured."
            );
        }

        return [.. Enumerable.Range(0, table.RowCount).Select(counts.SeverityAt)];
    }
}

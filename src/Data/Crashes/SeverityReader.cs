using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Each row's severity: from words, from codes, or from counts of casualties.</summary>
internal static class SeverityReader
{
    private static readonly string[] Names = ["collisionseverity", "accidentseverity", "crashseverity", "ukategorie", "severity", "casualtyseverity", "injuryseverity", "mostsevereinjury", "schwere", "gravedad", "gravité"];

    /// <summary>In the order of testing, since "non-fatal injury" holds both of two later words.</summary>
    private static readonly (Severity Severity, string[] Stems)[] Phrases =
    [
        (Severity.Unknown, ["unknown", "notknown", "notstated", "missing"]),
        (Severity.DamageOnly, ["damage", "pdo", "noinjury", "noninjury", "noapparent", "noindication", "uninjured", "sachschaden"]),
        (Severity.Slight, ["nonincapacitating", "nonserious", "slight", "minor", "possible", "leicht", "leve", "léger", "light"]),
        (Severity.Injury, ["nonfatal"]),
        (Severity.Fatal, ["fatal", "killed", "death", "dead", "getötet", "tödlich", "mortal", "mortel"]),
        (Severity.Serious, ["serious", "severe", "incapacitating", "major", "hospital", "schwer", "grave"]),
        (Severity.Injury, ["injur", "hurt", "verletzt"]),
    ];

    /// <summary>The American KABCO scale.</summary>
    private static readonly Dictionary<string, Severity> Letters = new() { ["k"] = Severity.Fatal, ["a"] = Severity.Serious, ["b"] = Severity.Slight, ["c"] = Severity.Slight, ["o"] = Severity.DamageOnly };

    public static bool HasSeverityColumn(Table table, CrashOptions options) => options.Severity is null ? table.Usual(Names).Length > 0 : table.Find(options.Severity) is not null;

    public static Severity[] Read(CrashTable crashes, CrashOptions options, ICollection<string> choices, ICollection<string> warnings)
    {
        var table = crashes.Table;
        var countsNamed = (options.Killed ?? options.Serious ?? options.Slight ?? options.Injured) is not null;
        if ((options.Severity is not null ? table.Named(options.Severity, "--severity") : countsNamed ? null : table.Usual(Names).FirstOrDefault()) is not { } column)
        {
            return FromCounts(table, options, warnings);
        }

        var codes = options.SeverityCodes is { } given ? ParseCodes(given) : UsualCodes(crashes, column, choices);
        Severity?[] meanings = [.. column.Values.Select(text => NumberSpelling.IsMissing(text) || text == "-1" ? Severity.Unknown : codes.TryGetValue(Code(text), out var coded) ? coded : FromWords(text))];
        if (column.Values.Where((_, code) => meanings[code] is null).ToArray() is { Length: > 0 } unread)
        {
            warnings.Add($"{table.File}, column {column.Name}: took {Words.List(unread.Select(Words.Quote), 6)} as an unknown severity, in {Words.Count(column.Codes.Count(code => meanings[code] is null), "row")}. "
                + "Say what they mean with --severity-codes \"1=fatal,2=serious,3=slight\".");
        }

        return Array.ConvertAll(column.Codes, code => meanings[code] ?? Severity.Unknown);
    }

    public static Dictionary<string, Severity> ParseCodes(string text) => text.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', StringSplitOptions.TrimEntries)).Select(pair =>
        pair is [var code, var word] && Enum.GetValues<Severity>().Where(known => ColumnNames.Key($"{known}") == ColumnNames.Key(word)).ToArray() is [var severity] ? (Code: Code(code), severity)
        : throw new InputException($"--severity-codes: {Words.Quote(string.Join('=', pair))} must be a code, =, and one of fatal, serious, slight, injury, damage_only and unknown.")).DistinctBy(pair => pair.Code).ToDictionary();

    private static string Code(string text) => (text is [_, .., '.' or ',', '0'] ? text[..^2] : text).ToLowerInvariant();

    private static Severity? FromWords(string text) => ColumnNames.Key(text) is var key && Letters.TryGetValue(key, out var letter) ? letter
        : Phrases.Where(phrase => phrase.Stems.Any(key.Contains)).Select(phrase => (Severity?)phrase.Severity).FirstOrDefault();

    /// <summary>STATS19 and the Unfallatlas count 1, 2, 3 from the worst. Elsewhere those codes are read only if one end is plainly the rare one.</summary>
    private static Dictionary<string, Severity> UsualCodes(CrashTable crashes, Column column, ICollection<string> choices)
    {
        var counts = column.Codes.CountBy(code => Code(column.Values[code])).Where(code => code.Key is not ("" or "-1")).ToDictionary();
        var (one, two, three) = (counts.GetValueOrDefault("1"), counts.GetValueOrDefault("2"), counts.GetValueOrDefault("3"));
        var isPublished = crashes.Publisher is not null || column.Key is "accidentseverity" or "collisionseverity" or "casualtyseverity";
        if (!isPublished && (one + two + three < counts.Values.Sum() || !((one <= two && 2 * two < three) || (three <= two && 2 * two < one))))
        {
            return [];
        }

        string[] order = isPublished || one < three ? ["1", "2", "3"] : ["3", "2", "1"];
        if (!isPublished)
        {
            choices.Add($"{crashes.Table.File}: took the severity codes {Words.List(order)} as fatal, serious and slight, since the worst is the rarest. If that is wrong, give --severity-codes.");
        }

        return order.Zip([Severity.Fatal, Severity.Serious, Severity.Slight]).ToDictionary();
    }

    private static Severity[] FromCounts(Table table, CrashOptions options, ICollection<string> warnings)
    {
        Column? Find(string? named, string option, params string[] usual) => named is null ? table.Usual(usual).FirstOrDefault() : table.Named(named, option);
        (Severity Severity, Column? Column)[] kinds =
        [
            (Severity.Fatal, Find(options.Killed, "--killed", "numberofpersonskilled", "fatals", "killed", "personskilled", "fatalities", "deaths", "numberkilled", "injuriesfatal", "tote")),
            (Severity.Serious, Find(options.Serious, "--serious", "serious", "seriousinjuries", "seriouslyinjured", "schwerverletzte")),
            (Severity.Slight, Find(options.Slight, "--slight", "slight", "slightinjuries", "slightlyinjured", "minorinjuries", "leichtverletzte")),
            (Severity.Injury, Find(options.Injured, "--injured", "numberofpersonsinjured", "injured", "personsinjured", "injuries", "numberinjured", "injuriestotal", "verletzte")),
        ];
        var numbers = new NumberReader(table, options.Table.Decimal, warnings);
        var counted = kinds.SelectMany(kind => kind.Column is { } column ? [(kind.Severity, column.Codes, Values: numbers.Values(column))] : Array.Empty<(Severity Severity, int[] Codes, double[] Values)>()).ToArray();
        if (counted.Length == 0 && !options.DatesOnly)
        {
            warnings.Add($"{table.File}: no column is recognised as the severity, so it is unknown. Name it with --severity, or name counts of casualties with --killed, --serious, --slight or --injured.");
        }

        // Nobody was hurt only if the table counts the injured, and every count in the row is zero.
        var countsInjuries = counted.Any(kind => kind.Severity is Severity.Slight or Severity.Injury);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => counted.Where(kind => kind.Values[kind.Codes[row]] > 0).Select(kind => kind.Severity)
            .FirstOrDefault(countsInjuries && counted.All(kind => kind.Values[kind.Codes[row]] == 0) ? Severity.DamageOnly : Severity.Unknown))];
    }
}

using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>Finds the columns whose values are labels of severity, whatever they are called.</summary>
internal static class SeverityColumns
{
    /// <summary>A column with more distinct values holds names or narratives, unless it has a usual name.</summary>
    private const int MostLabels = 40;

    /// <summary>With no name to vouch for a column, this share of its rows must be read.</summary>
    private const double ShareWithoutName = 0.8;

    /// <summary>With a name that speaks of severity, this share is enough.</summary>
    private const double ShareWithName = 0.3;

    /// <summary>What a usual name, the user's codes or a hint in the name each add: more than a clear lead.</summary>
    private const double Bonus = 0.15;

    /// <summary>Best first.</summary>
    private static readonly string[] UsualKeys =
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

    private static readonly string[] ScaleStems =
    [
        "severit",
        "severid",
        "kabco",
        "gravit",
        "graved",
        "gravet",
        "gravid",
        "lesivi",
        "schwere",
        "afloop",
        "alvorlighet",
        "skadegrad",
        "svarhet",
        "vakavuus",
        "zavaznost",
        "ciezkosc",
    ];

    private static readonly string[] ShortEndings = ["sev", "grav"];

    /// <summary>Other things that are graded as slight or serious.</summary>
    private static readonly string[] OtherSubjects =
    [
        "damag",
        "deform",
        "dano",
        "schaden",
        "weather",
        "offen",
        "violat",
        "infra",
        "congest",
    ];

    public static Column? Usual(Table table) => table.FirstUsual(UsualKeys);

    /// <summary>
    /// The columns whose names differ from this one's only in a number, and which share values with it. A table may
    /// have one for each person of a crash.
    /// </summary>
    public static Column[] Siblings(Table table, Column column)
    {
        static string Stem(Column named) => string.Concat(named.Key.Where(letter => !char.IsAsciiDigit(letter)));

        // A lone letter, as in c1 and c2, says nothing of what the columns hold.
        var stem = Stem(column);
        var alike = table.Columns.Where(other => other != column && stem.Length > 1 && Stem(other) == stem);
        return [.. alike.Where(other => other.Values.Intersect(column.Values).Any(value => value.Length > 0))];
    }

    /// <summary>The columns to read, the most informative first.</summary>
    /// <param name="hasGradedCounts">The table's counts already tell serious injuries from slight ones.</param>
    /// <exception cref="InputException">Two columns fit equally, and neither says that it is about people.</exception>
    public static SeverityLabels[] Find(Table table, Dictionary<string, Severity> codes, bool hasGradedCounts)
    {
        var usual = Usual(table);
        var fitting = Readable(table, codes).Where(labels => labels.Column == usual || Fits(labels)).ToArray();
        var sure = fitting.Where(IsSure).ToList();
        var needsGrades = !hasGradedCounts && !sure.Exists(labels => labels.IsGraded);
        var doubtful = fitting.Except(sure).Where(labels => needsGrades || labels.IsCoded || labels.Column == usual);
        var candidates = doubtful.Select(labels => AsCandidate(labels, usual)).ToArray();
        if (candidates.Length > 0 && Contest.Decide(table, SeverityReader.Role, candidates, Agree) is { } winner)
        {
            sure.Add(winner.Value);
        }

        return [.. sure.OrderByDescending(labels => labels.IsGraded).ThenByDescending(labels => labels.Classes)];
    }

    /// <summary>A column that is named as a severity, and holds values that cannot be read. Null if none.</summary>
    public static SeverityLabels? Undeciphered(Table table, CasualtyCounts counts)
    {
        var uncounted = table.Columns.Where(column => IsShort(column) && !counts.Columns.Contains(column));
        var hinted = uncounted.Where(column => NamesScale(column) && !NamesOther(column));
        return table
            .Usual(UsualKeys)
            .Union(hinted)
            .Select(column => new SeverityLabels(column, codes: []))
            .FirstOrDefault(labels => labels.Unread.Length > 0 && labels.ShareRead < ShareWithName);
    }

    private static IEnumerable<SeverityLabels> Readable(Table table, Dictionary<string, Severity> codes)
    {
        // Any column may hold 1, 2 and 3, so short codes are tried only where the name speaks of severity.
        var longCodes = codes.Where(code => code.Key.Count(char.IsLetter) > 1).ToDictionary();
        return table
            .Columns.Where(column => IsShort(column) || UsualKeys.Contains(column.Key))
            .Select(column => new SeverityLabels(column, NamesScale(column) ? codes : longCodes))
            .Where(labels => labels.Classes > 0);
    }

    private static bool IsShort(Column column) => column.Values.Length <= MostLabels;

    private static bool Fits(SeverityLabels labels)
    {
        if (NamesOther(labels.Column) && !labels.Meanings.Contains(Severity.Fatal) && !NamesInjury(labels.Column))
        {
            return labels.IsAboutPeople && labels.Meanings.Contains(Severity.Injury);
        }

        // Labels that cannot be read are then reported, and the deaths beside them are kept.
        var isPlainlyScale = NamesScale(labels.Column) || labels.AreMostLabelsRead;
        if (isPlainlyScale && labels.IsAboutPeople && labels.Meanings.Contains(Severity.Fatal))
        {
            return true;
        }

        if (NamesScale(labels.Column) || NamesInjury(labels.Column))
        {
            return labels.ShareRead >= (labels.IsAboutPeople ? ShareWithName : ShareWithoutName);
        }

        var isTelling = labels.IsAboutPeople || labels.HasPlainGrades || labels.IsCoded;
        return isTelling && (labels.Classes > 1 || labels.IsAllKnownWords) && labels.ShareRead >= ShareWithoutName;
    }

    /// <summary>Such columns are all read, since each may know of a casualty that the others leave out.</summary>
    private static bool IsSure(SeverityLabels labels) =>
        labels.IsAboutPeople || (NamesInjury(labels.Column) && !labels.IsCoded && labels.Classes > 1);

    private static Candidate<SeverityLabels> AsCandidate(SeverityLabels labels, Column? usual)
    {
        bool[] merits = [labels.Column == usual, labels.IsCoded, NamesScale(labels.Column)];
        var score = Contest.Plausible + Bonus * merits.Count(merit => merit);
        var evidence = $"it has {Models.Words.List(labels.Readings(), atMost: 3)}";
        return new(labels, [labels.Column], score, evidence, new Answer("severity", labels.Column.Name));
    }

    private static bool Agree(SeverityLabels first, SeverityLabels second) =>
        first
            .Column.Codes.Select(code => first.Meanings[code])
            .SequenceEqual(second.Column.Codes.Select(code => second.Meanings[code]));

    private static bool NamesScale(Column column)
    {
        var key = Accents.Fold(column.Key);
        var isAbbreviated =
            key is "ernst" || ShortEndings.Any(ending => key.EndsWith(ending, StringComparison.Ordinal));
        return isAbbreviated
            || UsualKeys.Contains(column.Key)
            || ScaleStems.Any(key.Contains)
            || ColumnNames.Parts(column.Name).Contains("sev");
    }

    private static bool NamesInjury(Column column) =>
        SeverityLexicon.TermsOf(column.Name).Exists(term => term is Term.Injury or Term.Injured);

    private static bool NamesOther(Column column) => OtherSubjects.Any(Accents.Fold(column.Key).Contains);
}

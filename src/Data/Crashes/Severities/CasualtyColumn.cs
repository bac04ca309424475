using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>
/// One column that counts the casualties of a severity, or says with yes or no whether there were any.
/// </summary>
internal sealed class CasualtyColumn
{
    /// <summary>No crash has more casualties, so a column with larger numbers holds ids, dates or costs.</summary>
    private const int MostCasualties = 500;

    /// <summary>With fewer rows of two casualties, they may outnumber the rows of one by chance.</summary>
    private const int FewestTwos = 5;

    /// <summary>Among this many crashes, some have nobody hurt to any one degree.</summary>
    private const int FewestRowsForAZero = 30;

    /// <summary>
    /// Short names cut these words down. They are read so only beside a word for casualties or a count.
    /// </summary>
    private static readonly Dictionary<string, string> Abbreviations = new()
    {
        ["gr"] = "graves",
        ["grav"] = "graves",
        ["sev"] = "serious",
        ["ser"] = "serious",
        ["min"] = "slight",
    };

    private static readonly double[] CodesForUnknown = [98, 99, 998, 999, 9999];

    private static readonly string[] Yes = "y yes t true x j ja wahr o oui vrai s si sim tak ano kylla".Split(' ');
    private static readonly string[] No = "n no f false nein falsch non faux nao nee nie ne nei nej ei".Split(' ');

    /// <summary>After these, a leading "no" is a negation. Before any other word it is short for "number".</summary>
    private static readonly string[] DeniedWords = ["injury", "injuries", "inj", "injry", "visible", "casualty"];

    private readonly List<Term> terms;

    public CasualtyColumn(Column column, Severity severity)
    {
        Column = column;
        Severity = severity;
        terms = TermsOfName(column.Name);
        Counts = Array.ConvertAll(column.Values, CountIn);

        // Rare casualties are often written only where there are some, and so is a yes.
        var isFlag = column.Values.Any(IsYes);
        if (!Counts.Contains(0) && (isFlag || severity >= Severity.Serious))
        {
            Counts[Column.EmptyCode] = 0;
        }
    }

    public Column Column { get; }

    public Severity Severity { get; }

    /// <summary>For each distinct value. NaN where it is not known.</summary>
    public double[] Counts { get; }

    /// <summary>An option or a profile named it.</summary>
    public bool IsNamed { get; init; }

    public bool IsAlwaysPositive => Array.TrueForAll(Column.Codes, code => Counts[code] > 0);

    /// <summary>
    /// It counts one group, such as pedestrians, so that its zero does not mean that nobody was hurt.
    /// </summary>
    public bool IsPart => IsOfOccupants || terms.Contains(Term.Group);

    public bool IsOfOccupants => terms.Contains(Term.Occupant);

    /// <summary>The code of a value that is no whole number, or -1.</summary>
    public int FirstFraction => Array.FindIndex(Counts, count => count % 1 > 0);

    /// <summary>Most of its distinct values are text that is neither a number, a yes nor a no.</summary>
    public bool IsText
    {
        get
        {
            var texts = Column.Values.Where(text => !NumberSpelling.IsMissing(text)).ToArray();
            var words = texts.Count(text => double.IsNaN(CountIn(text)) && !NumberSpelling.Of(text).IsNumber);
            return 2 * words > texts.Length;
        }
    }

    /// <summary>Null unless its name says whom it counts, and its values could be such counts.</summary>
    public static CasualtyColumn? Recognise(Column column)
    {
        if (column.Values.Length is 1 or > MostCasualties || CountedBy(column.Name) is not { } severity)
        {
            return null;
        }

        var casualties = new CasualtyColumn(column, severity);
        var areCounts = casualties.FirstFraction < 0 && !casualties.Counts.Any(count => count > MostCasualties);
        return areCounts && !casualties.IsText && !casualties.HoldsCodes() && !casualties.HoldsLetters()
            ? casualties
            : null;
    }

    /// <summary>Every word must be known, which rules out "vehicles damaged", "death date" and "injury cost".</summary>
    private static Severity? CountedBy(string name)
    {
        var terms = TermsOfName(name);
        if (terms.Exists(term => term is Term.Foreign or Term.Scale or Term.Or or Term.Unknown or Term.Damage))
        {
            return null;
        }

        // "Hospitalised" counts people, and "hospital" says which one took them.
        var isPlain =
            SeverityWords.IsAboutPeople(terms)
            || terms.Exists(term => term is Term.Serious or Term.Slight)
            || (terms.Contains(Term.Hospital) && !ColumnNames.Parts(name).Contains("hospital"));
        if (!isPlain || SeverityWords.OnlyDeniesDeath(terms))
        {
            return null;
        }

        // A column such as "fatal_serious" adds two severities up.
        var severity = SeverityWords.Meaning(terms);
        var addsGrades = terms.Contains(Term.Death) && terms.Exists(term => term is Term.Serious or Term.Major);
        return severity > Severity.DamageOnly && !addsGrades ? severity : null;
    }

    private static List<Term> TermsOfName(string name)
    {
        var words = ColumnNames.Parts(name);

        var terms = SeverityWords.TermsOf(SpeltOut(name, words));
        var key = string.Concat(words);
        var startsWithNo = terms is [Term.Not, _, ..] && key is ['n', 'o', not ('n' or 't'), ..];
        if (startsWithNo && !DeniedWords.Any(word => IsDeniedIn(key, word)))
        {
            terms[0] = Term.Number;
        }

        return terms;
    }

    private static string SpeltOut(string name, List<string> words)
    {
        if (!words.Any(Abbreviations.ContainsKey))
        {
            return name;
        }

        var others = SeverityWords.TermsOf(string.Join(' ', words.Where(word => !Abbreviations.ContainsKey(word))));
        var countsPeople = others.Exists(term => term is Term.Number or Term.Injured);
        return countsPeople
            ? string.Join(' ', words.Select(word => Abbreviations.GetValueOrDefault(word, word)))
            : name;
    }

    private static bool IsDeniedIn(string key, string word) =>
        key.StartsWith($"no{word}", StringComparison.Ordinal) && !key.StartsWith("noinjured", StringComparison.Ordinal);

    private static bool IsYes(string text) => Yes.Contains(Accents.Fold(text));

    private static double CountIn(string text)
    {
        if (IsYes(text))
        {
            return 1;
        }

        if (No.Contains(Accents.Fold(text)))
        {
            return 0;
        }

        // Of the two readings of 1.500, only the smaller could be one crash's.
        var spelling = NumberSpelling.Of(text);
        var count = double.MinNumber(spelling.WithPoint, spelling.WithComma);
        return count < 0 || CodesForUnknown.Contains(count) ? double.NaN : count;
    }

    /// <summary>A scale such as F, S, M, N has some letters that could pass for yes and no.</summary>
    private bool HoldsLetters()
    {
        var letters = Column.Values.Select(Accents.Fold).Where(text => text is [>= 'a' and <= 'z' and not 'u']);
        var answers = letters.Distinct().Select(CountIn).ToArray();
        return answers.Any(double.IsNaN) || answers.Distinct().Count() < answers.Length;
    }

    /// <summary>
    /// A column of one grade that is never zero holds a scale, as does one called just "injury". One with more twos
    /// than ones has 2 for no.
    /// </summary>
    private bool HoldsCodes()
    {
        var isOfOneGrade = Severity is Severity.Serious or Severity.Slight;
        if (isOfOneGrade && Column.Codes.Length >= FewestRowsForAZero && IsAlwaysPositive)
        {
            return true;
        }

        var isBareNoun = Severity == Severity.Injury && terms.Contains(Term.Injury) && !terms.Contains(Term.Number);
        if (isBareNoun && Counts.Any(count => count > 1))
        {
            return true;
        }

        var hasZeros = Counts.Skip(1).Contains(0);
        if (hasZeros || Counts.Any(count => count > 2) || terms.Contains(Term.Number))
        {
            return false;
        }

        var twos = Column.Codes.Count(code => Counts[code] == 2);
        return twos >= FewestTwos && twos > Column.Codes.Count(code => Counts[code] == 1);
    }
}

using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>A column read as labels of severity, with the evidence that it is one.</summary>
internal sealed class SeverityLabels
{
    /// <summary>Three letters with K among them, or any four, are the KABCO scale and no other.</summary>
    private const int TellingLetters = 3;

    /// <summary>Beside KABCO's own, its users write these for no injury or for unknown.</summary>
    private const string LettersBesideKabco = "unpx";

    /// <summary>Longer text is a narrative, and is not read.</summary>
    private const int LongestLabel = 120;

    /// <summary>The American KABCO scale.</summary>
    private static readonly Dictionary<string, Severity> Letters = new()
    {
        ["k"] = Severity.Fatal,
        ["a"] = Severity.Serious,
        ["b"] = Severity.Slight,
        ["c"] = Severity.Slight,
        ["o"] = Severity.DamageOnly,
        ["u"] = Severity.Unknown,
    };

    /// <summary>These mean other things too, so they are read only beside labels that speak of harm.</summary>
    private static readonly Dictionary<string, Severity> Abbreviations = new()
    {
        ["si"] = Severity.Serious,
        ["mi"] = Severity.Slight,
        ["let"] = Severity.Injury,
        ["tot"] = Severity.Fatal,
    };

    private static readonly string[] Nothing = ["none", "nil", "aucune", "ninguna", "keine", "geen"];

    private readonly List<Term>[] terms;

    public SeverityLabels(Column column, Dictionary<string, Severity> codes)
    {
        Column = column;
        terms = Array.ConvertAll(column.Values, text => text.Length > LongestLabel ? [] : SeverityWords.TermsOf(text));
        Meanings = Array.ConvertAll(terms, SeverityWords.Meaning);
        var keys = Array.ConvertAll(column.Values, SeverityCodes.Key);
        ForgetTuesday(keys);
        IsAboutPeople = terms.Where((_, code) => Meanings[code] is not null).Any(SeverityWords.IsAboutPeople);
        ReadShortLabels(keys);
        IsAboutPeople |= ReadLetters(keys);
        foreach (var (code, text) in column.Values.Index())
        {
            if (code != Column.EmptyCode && codes.TryGetValue(keys[code], out var coded))
            {
                Meanings[code] = coded;
                terms[code] = [];
                IsCoded = true;
            }
            else if (NumberSpelling.IsMissing(text) || keys[code] == CrashTable.UnknownCode)
            {
                Meanings[code] = Severity.Unknown;
            }
        }
    }

    public Column Column { get; }

    /// <summary>For each distinct value. Null if it cannot be read, which is not the same as unknown.</summary>
    public Severity?[] Meanings { get; }

    /// <summary>How many rows have each distinct value.</summary>
    public int[] Rows => field ??= CountRows();

    /// <summary>Its values speak of death or injury, so that it cannot be about damage, roads or weather.</summary>
    public bool IsAboutPeople { get; }

    /// <summary>Some value was read by the given codes.</summary>
    public bool IsCoded { get; }

    /// <summary>How many severities it tells apart.</summary>
    public int Classes => Meanings.Where(meaning => meaning > Severity.Unknown).Distinct().Count();

    /// <summary>It tells serious injuries from slight ones.</summary>
    public bool IsGraded => Meanings.Any(meaning => meaning is Severity.Serious or Severity.Slight);

    /// <summary>
    /// It has both words of a pair, such as "leve" and "grave", that is seldom used of anything else.
    /// </summary>
    public bool HasPlainGrades =>
        terms.Any(label => label.Contains(Term.Serious)) && terms.Any(label => label.Contains(Term.Slight));

    /// <summary>Every word of every label is known, as those of "Dead end" are not.</summary>
    public bool IsAllKnownWords => !terms.Any(label => label.Contains(Term.Foreign));

    /// <summary>It tells more severities apart than it has labels that cannot be read.</summary>
    public bool AreMostLabelsRead => Classes > 1 && Classes > Meanings.Count(meaning => meaning is null);

    /// <summary>The codes of the values that cannot be read, the rarest first.</summary>
    public int[] Unread =>
        [
            .. Enumerable
                .Range(0, Meanings.Length)
                .Where(code => Meanings[code] is null && Rows[code] > 0)
                .OrderBy(code => Rows[code])
                .ThenBy(code => Column.Values[code], StringComparer.Ordinal),
        ];

    /// <summary>Of the rows that claim to give a severity, the share that can be read.</summary>
    public double ShareRead
    {
        get
        {
            var read = RowsWhere(meaning => meaning > Severity.Unknown);
            return read == 0 ? 0 : (double)read / (read + RowsWhere(meaning => meaning is null));
        }
    }

    public int RowsWhere(Func<Severity?, bool> test) => Rows.Where((_, code) => test(Meanings[code])).Sum();

    /// <summary>For each distinct value, whether it says no more than "not fatal".</summary>
    public bool[] OnlyDeniesDeath() => Array.ConvertAll(terms, SeverityWords.OnlyDeniesDeath);

    /// <summary>How each label was read, the worst first.</summary>
    public IEnumerable<string> Readings()
    {
        var labelled = Column.Values.Zip(Meanings, (label, meaning) => (Label: label, Meaning: meaning)).Skip(1);
        return labelled
            .OrderByDescending(pair => pair.Meaning)
            .ThenBy(pair => pair.Label, StringComparer.Ordinal)
            .Select(pair => $"\"{pair.Label}\" as {SeverityCodes.NameOf(pair.Meaning ?? Severity.Unknown)}");
    }

    /// <summary>"Tue" is the French for "killed" only beside other severities.</summary>
    private void ForgetTuesday(string[] keys)
    {
        var code = Array.FindIndex(keys, key => key is "tue" or "tues" or "tue." or "tues.");
        if (code >= 0 && Classes == 1)
        {
            Meanings[code] = null;
        }
    }

    private void ReadShortLabels(string[] keys)
    {
        // Where another label says that nobody was hurt, "None" is how a data frame writes a missing value.
        var nothing = Meanings.Contains(Severity.DamageOnly) ? Severity.Unknown : Severity.DamageOnly;
        var hasInjuries = Meanings.Any(meaning => meaning > Severity.DamageOnly);
        foreach (var (code, key) in keys.Index())
        {
            var letters = string.Concat(key.Where(char.IsLetter));
            if (hasInjuries && Nothing.Contains(letters))
            {
                Meanings[code] = nothing;
            }
            else if (IsAboutPeople && Abbreviations.TryGetValue(letters, out var abbreviated))
            {
                Meanings[code] = abbreviated;
            }
        }
    }

    /// <summary>Reads KABCO, unless other letters show another scale. True if the letters alone prove it.</summary>
    private bool ReadLetters(string[] keys)
    {
        var letters = keys.Where(key => key is [>= 'a' and <= 'z']).Distinct().ToArray();
        if (!letters.All(letter => Letters.ContainsKey(letter) || LettersBesideKabco.Contains(letter[0])))
        {
            return false;
        }

        foreach (var (code, key) in keys.Index())
        {
            if (Letters.TryGetValue(key, out var severity))
            {
                Meanings[code] = severity;
            }
        }

        var telling = letters.Count(letter => Letters.GetValueOrDefault(letter) != Severity.Unknown);
        return telling > TellingLetters || (telling == TellingLetters && letters.Contains("k"));
    }

    private int[] CountRows()
    {
        var rows = new int[Column.Values.Length];
        foreach (var code in Column.Codes)
        {
            rows[code]++;
        }

        return rows;
    }
}

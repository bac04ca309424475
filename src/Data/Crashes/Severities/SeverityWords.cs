using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>Reads a label such as "Suspected serious injury" or "sem vítimas", minding its negations.</summary>
internal static class SeverityWords
{
    /// <summary>A negation reaches past this many idle words, as in "no indication of injury".</summary>
    private const int NegationReach = 2;

    private static readonly char[] ClauseMarks = [',', ';', ':', '(', ')'];

    /// <summary>Null if the text gives no severity, or leaves it open whether anyone was hurt.</summary>
    public static Severity? Meaning(string text) => Meaning(TermsOf(text));

    public static Severity? Meaning(List<Term> terms)
    {
        var meanings = Alternatives(terms).Select(MeaningOfOne).OfType<Severity>().Distinct().ToList();
        if (meanings.Count > 1)
        {
            meanings.Remove(Severity.Unknown);
        }

        if (meanings.Count <= 1)
        {
            return meanings.Count == 0 ? null : meanings[0];
        }

        if (meanings.Contains(Severity.DamageOnly))
        {
            return null;
        }

        // "Killed or seriously injured" vouches only for the milder, and "slight or serious" for neither grade.
        var spansGrades = meanings.Contains(Severity.Slight) && meanings.Max() >= Severity.Serious;
        return spansGrades ? Severity.Injury : meanings.Min();
    }

    /// <summary>Whether it speaks of death or injury, as "minor" and "severe" alone do not.</summary>
    public static bool IsAboutPeople(List<Term> terms) =>
        terms.Exists(term => term is Term.Death or Term.Injured or Term.Injury or Term.Unhurt);

    /// <summary>As "not fatal" does, which another column may show to be a crash that hurt nobody.</summary>
    public static bool OnlyDeniesDeath(List<Term> terms) =>
        terms.Where(term => term == Term.Not || IsHarm(term)).SequenceEqual([Term.Not, Term.Death]);

    /// <summary>With punctuation as <see cref="Term.Break"/>, and a slash as <see cref="Term.Or"/>.</summary>
    public static List<Term> TermsOf(string text)
    {
        var terms = new List<Term>();
        foreach (var alternative in text.Replace("P.D.", "PD ", StringComparison.OrdinalIgnoreCase).Split('/'))
        {
            foreach (var clause in alternative.Split(ClauseMarks))
            {
                terms.AddRange(SeverityLexicon.TermsOf(clause));
                terms.Add(Term.Break);
            }

            terms[^1] = Term.Or;
        }

        return terms[..^1];
    }

    private static IEnumerable<List<Term>> Alternatives(List<Term> terms)
    {
        var start = 0;
        for (var end = 0; end <= terms.Count; end++)
        {
            if (end == terms.Count || terms[end] == Term.Or)
            {
                yield return terms[start..end];
                start = end + 1;
            }
        }
    }

    private static Severity? MeaningOfOne(List<Term> terms)
    {
        // "Fatal: no" is an answer to a question, and says too little.
        if (terms.FindLast(term => term != Term.Break) == Term.Not)
        {
            return null;
        }

        var (said, denied) = SplitByNegation(terms);
        if (said.Contains(Term.Unknown) || denied.Contains(Term.Stated))
        {
            return DespiteUnknown(said);
        }

        if (said.Contains(Term.Death))
        {
            return Severity.Fatal;
        }

        var isAnyoneHurt = said.Overlaps([Term.Injured, Term.Injury]);
        var isNobodyHurt = said.Overlaps([Term.Unhurt, Term.Damage]) || denied.Overlaps([Term.Injured, Term.Injury]);
        if (isNobodyHurt && !isAnyoneHurt)
        {
            // A grade here is that of the damage, as in "PDO major".
            return Severity.DamageOnly;
        }

        if (Grade(said, denied) is { } grade)
        {
            return grade;
        }

        return isAnyoneHurt || denied.Contains(Term.Death) ? Severity.Injury : null;
    }

    /// <summary>"Injured, severity unknown" is an injury, and "unknown if injured" is not.</summary>
    private static Severity DespiteUnknown(HashSet<Term> said) =>
        said.IsSupersetOf([Term.Injured, Term.Scale]) ? Severity.Injury : Severity.Unknown;

    private static Severity? Grade(HashSet<Term> said, HashSet<Term> denied)
    {
        if (said.Overlaps([Term.Serious, Term.Major]))
        {
            return Severity.Serious;
        }

        if (said.Overlaps([Term.Slight, Term.Minor]) || denied.Overlaps([Term.Serious, Term.Major, Term.Hospital]))
        {
            return Severity.Slight;
        }

        return said.Contains(Term.Hospital) ? Severity.Serious : null;
    }

    private static (HashSet<Term> Said, HashSet<Term> Denied) SplitByNegation(List<Term> terms)
    {
        var said = new HashSet<Term>();
        var denied = new HashSet<Term>();
        for (var i = 0; i < terms.Count; i++)
        {
            if (terms[i] == Term.Not && TargetOfNegation(terms, i) is { } target)
            {
                denied.Add(terms[target]);
                i = target;
            }
            else if (!GradesDamage(terms, i))
            {
                said.Add(terms[i]);
            }
        }

        return (said, denied);
    }

    /// <summary>As "major" does in "minor injury, major damage".</summary>
    private static bool GradesDamage(List<Term> terms, int index) =>
        terms[index] is Term.Serious or Term.Major && terms.ElementAtOrDefault(index + 1) == Term.Damage;

    /// <summary>The index of the term that is denied. Null if the negation is about something else.</summary>
    private static int? TargetOfNegation(List<Term> terms, int negation)
    {
        var last = Math.Min(terms.Count - 1, negation + 1 + NegationReach);
        for (var i = negation + 1; i <= last && terms[i] != Term.Break; i++)
        {
            if (!IsHarm(terms[i]) && terms[i] != Term.Stated)
            {
                continue;
            }

            // "Sin heridos graves" denies the grade, and "no reported injury" denies the injury.
            var next = i + 1 < terms.Count ? terms[i + 1] : Term.Break;
            var yieldsToNext = terms[i] switch
            {
                Term.Injured or Term.Injury => next is Term.Death or Term.Serious,
                Term.Stated or Term.Minor => next is Term.Injured or Term.Injury,
                _ => false,
            };
            return yieldsToNext ? i + 1 : i;
        }

        return null;
    }

    private static bool IsHarm(Term term) => term is >= Term.Death and <= Term.Damage;
}

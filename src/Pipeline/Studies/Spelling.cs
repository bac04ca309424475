using RoadRisk.Data.Tables;

namespace RoadRisk.Pipeline.Studies;

/// <summary>Guesses what a mistyped word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>A word that shares under half of its pairs of letters is more likely to mislead than to help.</summary>
    private const double LeastLikeness = 0.5;

    /// <summary>The first of the known words that are most like the typed one, if any is like it at all.</summary>
    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        var typedPairs = LetterPairs(typed);
        return known
            .Select(word => (Word: word, Likeness: Likeness(LetterPairs(word), typedPairs)))
            .Where(match => match.Likeness >= LeastLikeness)
            .OrderByDescending(match => match.Likeness)
            .Select(match => match.Word)
            .FirstOrDefault();
    }

    /// <summary>Dice's coefficient: 0 for sets with nothing in common, and 1 for equal ones.</summary>
    private static double Likeness(HashSet<(char, char)> first, HashSet<(char, char)> second)
    {
        var shared = first.Count(second.Contains);
        return 2.0 * shared / (first.Count + second.Count);
    }

    /// <summary>Padded with spaces, so that the first and last letters count as much as the others.</summary>
    private static HashSet<(char, char)> LetterPairs(string word)
    {
        var padded = $" {ColumnNames.Key(word)} ";
        return [.. padded.Zip(padded.Skip(1))];
    }
}

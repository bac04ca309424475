using RoadRisk.Data.Tables;

namespace RoadRisk.Pipeline.Studies;

internal static class Spelling
{
    /// <summary>The known word that shares most of its pairs of letters with a mistyped one, if any shares half of them.</summary>
    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        static HashSet<(char, char)> Pairs(string word) => $" {ColumnNames.Key(word)} " is var padded ? [.. padded.Zip(padded.Skip(1))] : [];
        var pairs = Pairs(typed);
        return known
            .Select(word => (Word: word, Share: 2.0 * Pairs(word).Count(pairs.Contains) / (Pairs(word).Count + pairs.Count)))
            .Where(match => match.Share >= 0.5).OrderByDescending(match => match.Share).Select(match => match.Word).FirstOrDefault();
    }
}

using System.Text.RegularExpressions;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>What publishers write in place of a count.</summary>
internal static partial class CountCells
{
    /// <summary>These mean "unknown" in place of a count, though they may be codes or ticks in other columns.</summary>
    private static readonly HashSet<string> UnknownMarks = new(
        ["x", "(x)", "/", "nd", "n.d.", "n/d", "s/d", "s.d.", "k.A.", "np", "n.p.", "not available"],
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsUnknown(string text) => NumberSpelling.IsMissing(text) || UnknownMarks.Contains(text);

    /// <summary>As "&lt;5" is, which hides a count because it is small.</summary>
    public static bool IsSuppressed(string text) => Suppressed().IsMatch(text);

    /// <summary>The cause and the fix for a text that says something about a count. Null for any other.</summary>
    public static string? Explain(string text)
    {
        if (IsSuppressed(text))
        {
            return $"{Words.Quote(text)} hides a small count. Ask the publisher for the exact counts, or "
                + "write the middle of the range in such cells, as 2 for \"<5\". "
                + "Leaving them empty would drop only the low counts, and make the forecasts too high.";
        }

        var bare = Marks.Strip(text);
        var isMarked = bare != text && NumberSpelling.Of(bare).IsNumber;
        return isMarked ? $"{Words.Quote(text)} is a count with a mark. Write it as {bare}." : null;
    }

    /// <summary>"[c]" is read as unknown, but is seldom given for a large count.</summary>
    public static void WarnOfConfidential(Table table, Column counts, ICollection<string> warnings)
    {
        var code = Array.FindIndex(counts.Values, text => text.Equals("[c]", StringComparison.OrdinalIgnoreCase));
        if (code >= 0)
        {
            warnings.Add(
                $"{table.Place(counts.FirstRowOf(code), counts)}: took [c], for confidential, as unknown. "
                    + "If it hides only small counts, the forecasts will be too high."
            );
        }
    }

    [GeneratedRegex(
        @"^((<=?|≤|less than|fewer than|under) ?[0-9]+|[01] ?(-|–|to) ?[0-9]|\*+|\[low\]|suppressed)$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase
    )]
    private static partial Regex Suppressed();
}

using RoadRisk.Models;

namespace RoadRisk.Reports.Studies;

internal sealed record PastForecast(string Run, DateTimeOffset Published, LedgerScore Score);

/// <summary>An analysis's latest result.</summary>
/// <param name="Inputs">The names of the files that it came from.</param>
/// <param name="Changes">Since the run before, if there was one.</param>
/// <param name="Record">Each earlier run that later data can score, newest first.</param>
internal sealed record Finding(
    string Run,
    DateTimeOffset Published,
    string[] Inputs,
    Digest Digest,
    Highlight? Highlight,
    string[] Changes,
    PastForecast[] Record
)
{
    /// <param name="changed">The inputs that are new or differ.</param>
    public static string[] ChangesSince(Digest before, Digest now, bool isRanking, string[] changed)
    {
        List<string> changes =
        [
            changed.Length > 0 ? $"{Words.List(changed)} changed." : "The settings or the fit changed.",
            before.Headline == now.Headline ? "The headline is the same." : $"The last run said: {before.Headline}",
        ];
        if (isRanking)
        {
            changes.Add(ChangeAtTheTop(before, now));
        }

        return [.. changes];
    }

    private static string ChangeAtTheTop(Digest before, Digest now)
    {
        var entered = Names(now).Except(Names(before)).ToArray();
        if (entered.Length == 0)
        {
            return $"The top {now.Rows.Length} are the same.";
        }

        var left = Names(before).Except(Names(now)).ToArray();
        var gone = left.Length > 0 ? $" Gone from it: {Words.List(left)}." : "";
        return $"New in the top {now.Rows.Length}: {Words.List(entered)}.{gone}";
    }

    private static string[] Names(Digest digest) => Array.ConvertAll(digest.Rows, row => row[digest.NameColumn]);
}

namespace RoadRisk.Models;

/// <summary>Phrases that every layer's messages share.</summary>
internal static class Words
{
    /// <summary>A message names only a few examples, to stay a sentence long.</summary>
    private const int ExamplesInMessage = 6;

    /// <summary>Text from a user's file may be of any length, so past this it is cut.</summary>
    private const int LongestText = 80;

    /// <summary>How many characters are kept of a text that is cut.</summary>
    private const int CutLength = 77;

    /// <summary>"1 row", "1,200 rows", "2 crashes".</summary>
    public static string Count(long count, string noun)
    {
        var counted = count == 1 ? noun : Plural(noun);
        return $"{count:N0} {counted}";
    }

    /// <summary>"a, b and c", or the first few and how many more there are.</summary>
    public static string List<T>(IEnumerable<T> items, int atMost = 12)
    {
        string[] all = [.. items.Select(item => Shorten($"{item}"))];
        if (all.Length > atMost)
        {
            var shown = string.Join(", ", all[..atMost]);
            var more = all.Length - atMost;
            return $"{shown} and {more:N0} more";
        }

        if (all.Length > 1)
        {
            var allButLast = string.Join(", ", all[..^1]);
            return $"{allButLast} and {all[^1]}";
        }

        return string.Concat(all);
    }

    /// <summary>One message that lists the items, or none if there are none.</summary>
    public static string[] About<T>(IEnumerable<T> items, Func<string, string> message)
    {
        var all = items.ToArray();
        if (all.Length == 0)
        {
            return [];
        }

        return [message(List(all, ExamplesInMessage))];
    }

    /// <summary>"2 zones (a and b) had no data.", or nothing if there are no names.</summary>
    public static string[] Had(IEnumerable<string> names, string noun, string problem) =>
        About(names, list => $"{Count(names.Count(), noun)} ({list}) had {problem}");

    /// <summary>"2012" or "2004–2012".</summary>
    public static string Years(int first, int last) => first == last ? $"{first}" : $"{first}–{last}";

    public static string Quote(string text) => $"\"{Shorten(text)}\"";

    public static string Plural(string noun) =>
        noun switch
        {
            "series" => noun,
            [.., 's', 'h'] => $"{noun}es",
            _ => $"{noun}s",
        };

    private static string Shorten(string text)
    {
        if (text.Length <= LongestText)
        {
            return text;
        }

        var wouldSplitCharacter = char.IsHighSurrogate(text[CutLength - 1]);
        var length = wouldSplitCharacter ? CutLength - 1 : CutLength;
        return text[..length] + "…";
    }
}

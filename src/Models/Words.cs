namespace RoadRisk.Models;

/// <summary>Phrases that every layer's messages share.</summary>
internal static class Words
{
    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : noun.EndsWith("sh", StringComparison.Ordinal) ? "es" : "s")}";

    /// <summary>"a, b and c", or the first few and how many more there are.</summary>
    public static string List<T>(IEnumerable<T> items, int atMost = 12)
    {
        string[] all = [.. items.Select(item => Shorten($"{item}"))];
        return all.Length > atMost ? $"{string.Join(", ", all[..atMost])} and {all.Length - atMost:N0} more"
            : all.Length > 1 ? $"{string.Join(", ", all[..^1])} and {all[^1]}"
            : string.Concat(all);
    }

    /// <summary>One message that lists the items, or none if there are none.</summary>
    public static string[] About<T>(IEnumerable<T> items, Func<string, string> message) => items.ToArray() is { Length: > 0 } some ? [message(List(some, 6))] : [];

    /// <summary>"2 zones (a and b) had no data.", or nothing if there are no names.</summary>
    public static string[] Had(IEnumerable<string> names, string noun, string problem) => About(names, list => $"{Count(names.Count(), noun)} ({list}) had {problem}");

    /// <summary>"2012" or "2004–2012".</summary>
    public static string Years(int first, int last) => first == last ? $"{first}" : $"{first}–{last}";

    public static string Quote(string text) => $"\"{Shorten(text)}\"";

    private static string Shorten(string text) => text.Length <= 80 ? text : text[..(char.IsHighSurrogate(text[76]) ? 76 : 77)] + "…";
}

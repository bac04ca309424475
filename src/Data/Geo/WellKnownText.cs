using System.Text.RegularExpressions;

namespace RoadRisk.Data.Geo;

/// <summary>A node of well-known text, of either version: KEYWORD["name", 1, 2, CHILD[...]].</summary>
/// <param name="Keyword">In capitals.</param>
/// <param name="Values">Its texts, numbers and bare words, in order.</param>
internal sealed partial record WellKnownText(string Keyword, List<string> Values, List<WellKnownText> Children)
{
    /// <summary>Real definitions nest seven deep at most.</summary>
    private const int DeepestNesting = 16;

    /// <summary>Real definitions have a few thousand characters at most.</summary>
    private const int LongestText = 100_000;

    public string Name => Values.FirstOrDefault() ?? "";

    /// <summary>The first node of a text. Null if that is cut short, or is not well-known text.</summary>
    public static WellKnownText? Parse(string text)
    {
        if (text.Length > LongestText)
        {
            return null;
        }

        var open = new Stack<WellKnownText>();
        foreach (Match token in Token().Matches(text))
        {
            if (token.Groups["keyword"] is { Success: true } keyword)
            {
                open.Push(new WellKnownText(keyword.Value.ToUpperInvariant(), [], []));
            }
            else if (open.Count is 0 or > DeepestNesting)
            {
                return null;
            }
            else if (token.Groups["value"] is { Success: true } value)
            {
                open.Peek().Values.Add(value.Value);
            }
            else if (open.Count == 1)
            {
                return open.Pop();
            }
            else
            {
                var closed = open.Pop();
                open.Peek().Children.Add(closed);
            }
        }

        return null;
    }

    /// <summary>
    /// A name without what its spellings differ in: case, punctuation, and Esri's prefix for a datum.
    /// </summary>
    public static string Key(string name)
    {
        var bare = name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name;
        return string.Concat(bare.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();
    }

    /// <summary>Null if there is no finite number at that place among its values.</summary>
    public double? Number(int index) =>
        double.TryParse(Values.ElementAtOrDefault(index), out var number) && double.IsFinite(number) ? number : null;

    public WellKnownText? Child(params string[] keywords) => Children.Find(child => keywords.Contains(child.Keyword));

    /// <summary>The first node with one of the keywords, at any depth and counting this one.</summary>
    public WellKnownText? Find(params string[] keywords) => All(keywords).FirstOrDefault();

    public IEnumerable<WellKnownText> All(params string[] keywords) =>
        keywords.Contains(Keyword) ? [this] : Children.SelectMany(child => child.All(keywords));

    [GeneratedRegex("""(?<keyword>\b\w+)\s*[\[(]|"(?<value>(?:[^"]|"")*)"|(?<value>[^\s,"\[\]()]+)|[\])]""")]
    private static partial Regex Token();
}

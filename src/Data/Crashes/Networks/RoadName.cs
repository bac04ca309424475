using System.Text;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>A road's name or number, taken apart so that different spellings of it can be seen to agree.</summary>
/// <param name="Core">
/// What is left without the kind, the direction and small words. A route's is # and its number.
/// </param>
/// <param name="Kind">Such as "st" for Street, or "us" for a US highway. Empty if the name does not say.</param>
/// <param name="Direction">Such as "n" for North or Northbound. Empty if the name does not say.</param>
internal readonly record struct RoadName(string Core, string Kind, string Direction)
{
    /// <summary>A longer text is a description.</summary>
    private const int MaxCharacters = 200;

    /// <summary>As in "CSAH 12", the longest that an unknown abbreviation before a route's number may be.</summary>
    private const int RouteLetters = 4;

    /// <summary>So that a word that merely ends like a kind of street, as "Norweg" might, keeps something.</summary>
    private const int ShortestStem = 3;

    /// <summary>What stands between several names in one cell: "A1;E15", "Valley Freeway (I-35)" or a list.</summary>
    private static readonly char[] Separators = [.. ";,/()[]|"];

    /// <summary>Each of the names in a cell.</summary>
    public static RoadName[] AllIn(string? text)
    {
        if (text is null || text.Length > MaxCharacters)
        {
            return [];
        }

        var names = new List<RoadName>();
        foreach (var part in text.Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            var words = WordsOf(part);
            if (words.Count > 0)
            {
                names.Add(AsRoute(words) ?? AsStreet(words));
            }
        }

        return [.. names];
    }

    /// <summary>The words and numbers, in lower case, without accents or leading zeros.</summary>
    public static List<string> WordsOf(string text)
    {
        var words = new List<string>();
        var word = new StringBuilder();

        // An apostrophe joins "King's", and the added space ends the last word.
        foreach (var letter in RoadWords.Fold(text).Replace("'s", "s").Append(' '))
        {
            var isPart = char.IsLetterOrDigit(letter);
            if (word.Length > 0 && (!isPart || char.IsDigit(letter) != char.IsDigit(word[^1])))
            {
                words.Add(word.ToString().TrimStart('0').PadLeft(1, '0'));
                word.Clear();
            }

            if (isPart)
            {
                word.Append(letter);
            }
        }

        return words;
    }

    public bool IsStreet => Kind.Length > 0 && !Core.StartsWith('#');

    /// <summary>"Main" agrees with "N Main St", but neither "Main Ave" nor "S Main St" does.</summary>
    public bool Agrees(RoadName other) =>
        Core == other.Core && AreCompatible(Kind, other.Kind) && AreCompatible(Direction, other.Direction);

    private static bool AreCompatible(string first, string second) =>
        first == second || first.Length == 0 || second.Length == 0;

    private static bool IsNumber(string word) => char.IsDigit(word[0]);

    /// <summary>Such as "I-35 NB", "State Highway 1", "A1" or a bare number. Null for any other name.</summary>
    private static RoadName? AsRoute(List<string> words)
    {
        var at = words.FindIndex(IsNumber);
        if (at < 0)
        {
            return null;
        }

        var before = words[..at];
        var after = words[(at + 1)..];
        var isRoute =
            before.TrueForAll(IsRouteWord)
            && after.TrueForAll(word => IsSuffix(word) || RoadWords.Directions.ContainsKey(word));
        if (!isRoute)
        {
            return null;
        }

        var system = before.Select(SystemOf).FirstOrDefault(name => name.Length > 0) ?? "";
        var direction = after.Count > 0 ? RoadWords.Directions.GetValueOrDefault(after[^1], "") : "";
        return new RoadName($"#{words[at]}", system, direction);

        static bool IsSuffix(string word) => word.Length == 1 && !IsNumber(word);
    }

    private static bool IsRouteWord(string word) =>
        RoadWords.RouteSystems.ContainsKey(word)
        || (word.Length <= RouteLetters && !RoadWords.LeadingKinds.ContainsKey(word));

    /// <summary>One letter is a system of its own. Other letters are a state's, as in "TX 71" for "SH 71".</summary>
    private static string SystemOf(string word) =>
        RoadWords.RouteSystems.GetValueOrDefault(word, word.Length == 1 ? word : RoadWords.StateSystem);

    private static RoadName AsStreet(List<string> words)
    {
        DropHouseNumbers(words);
        var direction = TakeLast(words, RoadWords.Directions);
        var kind = TakeLast(words, RoadWords.TrailingKinds) ?? TakeEnding(words);
        direction ??= TakeFirst(words, RoadWords.Directions);
        kind ??= TakeFirst(words, RoadWords.LeadingKinds);

        var telling = words.FindAll(word => !RoadWords.Particles.Contains(word));
        var core = (telling.Count > 0 ? telling : words).Select(RoadWords.Short);
        return new RoadName(string.Concat(core), kind ?? "", direction ?? "");
    }

    /// <summary>As in "120 Main St" and "Hauptstraße 12". The number in "5 Ave" or "Calle 26" is the name.</summary>
    private static void DropHouseNumbers(List<string> words)
    {
        if (IsNumber(words[0]) && !words.Skip(1).Take(1).Any(RoadWords.OrdinalEndings.Contains) && HasName(words[1..]))
        {
            words.RemoveAt(0);
        }

        if (IsNumber(words[^1]) && HasName(words[..^1]))
        {
            words.RemoveAt(words.Count - 1);
        }

        for (var at = words.Count - 1; at > 0; at--)
        {
            if (IsNumber(words[at - 1]) && RoadWords.OrdinalEndings.Contains(words[at]))
            {
                words.RemoveAt(at);
            }
        }

        static bool HasName(List<string> rest) => !rest.TrueForAll(RoadWords.IsKindOrDirection);
    }

    /// <summary>The only word is never taken, since North Street is called North.</summary>
    private static string? TakeAt(List<string> words, int at, Dictionary<string, string> meanings)
    {
        if (words.Count < 2 || !meanings.TryGetValue(words[at], out var meaning))
        {
            return null;
        }

        words.RemoveAt(at);
        return meaning;
    }

    private static string? TakeFirst(List<string> words, Dictionary<string, string> meanings) =>
        TakeAt(words, 0, meanings);

    private static string? TakeLast(List<string> words, Dictionary<string, string> meanings) =>
        TakeAt(words, words.Count - 1, meanings);

    /// <summary>Germanic languages join the kind to the name, as in "Hauptstraße" and "Hauptstr.".</summary>
    private static string? TakeEnding(List<string> words)
    {
        var last = words[^1];
        foreach (var ending in RoadWords.JoinedKinds)
        {
            if (last.Length >= ending.Length + ShortestStem && last.EndsWith(ending, StringComparison.Ordinal))
            {
                words[^1] = last[..^ending.Length];
                return RoadWords.TrailingKinds[ending];
            }
        }

        return null;
    }
}

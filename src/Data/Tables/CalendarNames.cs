namespace RoadRisk.Data.Tables;

/// <summary>The names of the months or of the weekdays in many languages, which may be cut short.</summary>
internal sealed class CalendarNames
{
    private const int ShortestAbbreviation = 3;

    /// <summary>Null for letters that start the names of several.</summary>
    private readonly Dictionary<string, int?> indexByWord = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="namesOfEach">With spaces between them, and the English one first.</param>
    public CalendarNames(params string[] namesOfEach)
    {
        var names = Array.ConvertAll(namesOfEach, text => text.Split(' '));
        foreach (var (index, name) in names.SelectMany((own, index) => own.Select(name => (index, name))))
        {
            foreach (var start in Abbreviations(name))
            {
                var isShared = indexByWord.TryGetValue(start, out var other) && other != index;
                indexByWord[start] = isShared ? null : index;
            }
        }

        // A whole name or an English abbreviation holds, though it starts another name: "Mar" and "marraskuu".
        foreach (var (index, own) in names.Index())
        {
            foreach (var word in own.Concat(Abbreviations(own[0])))
            {
                indexByWord[word] = index;
            }
        }
    }

    /// <summary>From 0. Null if the word could be none, or several.</summary>
    public int? IndexOf(string word) => indexByWord.GetValueOrDefault(word.TrimEnd('.'));

    private static IEnumerable<string> Abbreviations(string name) =>
        Enumerable.Range(ShortestAbbreviation, name.Length - ShortestAbbreviation + 1).Select(length => name[..length]);
}

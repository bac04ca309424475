namespace RoadRisk.Data.Tables;

/// <summary>A column that holds each distinct text once, so that large files stay small and each text is parsed once.</summary>
/// <param name="Codes">For each row, an index into <paramref name="Values"/>.</param>
/// <param name="Values">Trimmed. The first is always the empty text.</param>
internal sealed record Column(string Name, int[] Codes, string[] Values)
{
    public string Key { get; } = ColumnNames.Key(Name);

    /// <summary>The header cell was blank, and <see cref="Name"/> is the column's position.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>For a column stacked from several, their names in the order in which they repeat down the rows.</summary>
    public string[]? Sources { get; init; }

    public string this[int row] => Values[Codes[row]];

    public string NameAt(int row) => Sources is null ? Name : Sources[row % Sources.Length];

    /// <summary>Numeric ids that a data frame saved as 101.0, spelt as 101 again.</summary>
    public Column AsIds()
    {
        static string Whole(string id) => id is [_, .., '.' or ',', '0'] ? id[..^2] : id;
        if (Values.All(id => Whole(id) == id) || Values.Any(id => Whole(id).AsSpan().ContainsAnyExceptInRange('0', '9')))
        {
            return this;
        }

        return Respelt(Array.ConvertAll(Values, Whole));
    }

    /// <param name="spellings">One for each of <see cref="Values"/>. Several may be the same.</param>
    public Column Respelt(string[] spellings)
    {
        var builder = new ColumnBuilder();
        Array.ForEach(Codes, code => builder.Add(spellings[code]));
        var respelt = builder.Build(Name);
        return this with { Codes = respelt.Codes, Values = respelt.Values };
    }
}

internal sealed class ColumnBuilder
{
    private readonly Dictionary<string, int> known = new(StringComparer.Ordinal) { [""] = 0 };
    private readonly List<string> values = [""];
    private readonly List<int> codes = [];
    private int last;

    public bool IsBlank => values.Count == 1;

    public void Add(string text)
    {
        if (text != values[last] && !known.TryGetValue(text, out last))
        {
            known[text] = last = values.Count;
            values.Add(text);
        }

        codes.Add(last);
    }

    public Column Build(string name) => new(name, [.. codes], [.. values]);
}

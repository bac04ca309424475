namespace RoadRisk.Data.Tables;

/// <summary>Collects the cells of a <see cref="Column"/>, from the top down.</summary>
internal sealed class ColumnBuilder
{
    private readonly Dictionary<string, int> codeByText = new(StringComparer.Ordinal) { [""] = Column.EmptyCode };
    private readonly List<string> values = [""];
    private readonly List<int> codes = [];
    private int lastCode = Column.EmptyCode;

    public bool IsBlank => values.Count == 1;

    public int RowCount => codes.Count;

    public void Add(string text)
    {
        // A cell often repeats the one above it, and then needs no look-up.
        if (text != values[lastCode])
        {
            lastCode = CodeOf(text);
        }

        codes.Add(lastCode);
    }

    /// <summary>Adds empty cells until there are this many rows.</summary>
    public void PadTo(int rowCount)
    {
        while (codes.Count < rowCount)
        {
            Add("");
        }
    }

    public Column Build(string name) => new(name, [.. codes], [.. values]);

    private int CodeOf(string text)
    {
        if (!codeByText.TryGetValue(text, out var code))
        {
            code = values.Count;
            codeByText[text] = code;
            values.Add(text);
        }

        return code;
    }
}

namespace RoadRisk.Data.Tables;

/// <summary>
/// A column that holds each distinct text once, so that large files stay small and each text is parsed once.
/// </summary>
/// <param name="Codes">For each row, an index into <paramref name="Values"/>.</param>
/// <param name="Values">Trimmed. The first is always the empty text.</param>
internal sealed record Column(string Name, int[] Codes, string[] Values)
{
    /// <summary>The code of an empty cell, in every column.</summary>
    public const int EmptyCode = 0;

    public string Key { get; } = ColumnNames.Key(Name);

    /// <summary>The header cell was blank, and <see cref="Name"/> is the column's position.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>
    /// For a column stacked from several, their names in the order in which they repeat down the rows.
    /// </summary>
    public string[]? Sources { get; init; }

    public string this[int row] => Values[Codes[row]];

    public string NameAt(int row) => Sources is null ? Name : Sources[row % Sources.Length];

    /// <summary>The first row that holds the value with this code, for a message to point at.</summary>
    public int FirstRowOf(int code) => Array.IndexOf(Codes, code);

    /// <summary>Numeric ids that a data frame saved as 101.0, spelt as 101 again.</summary>
    public Column AsIds()
    {
        if (!Values.Any(NumberSpelling.HasZeroDecimal))
        {
            return this;
        }

        var ids = Array.ConvertAll(Values, NumberSpelling.WithoutZeroDecimal);
        var areAllDigits = ids.All(id => id.All(char.IsAsciiDigit));
        return areAllDigits ? Respelt(ids) : this;
    }

    /// <param name="spellings">One for each of <see cref="Values"/>. Several may be the same.</param>
    public Column Respelt(string[] spellings)
    {
        var builder = new ColumnBuilder();
        foreach (var code in Codes)
        {
            builder.Add(spellings[code]);
        }

        var respelt = builder.Build(Name);
        return this with { Codes = respelt.Codes, Values = respelt.Values };
    }
}

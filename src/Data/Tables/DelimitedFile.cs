using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace RoadRisk.Data.Tables;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class DelimitedFile(string file, byte[] utf8)
{
    /// <summary>A tie goes to the first.</summary>
    private const string Separators = ",;\t|";

    /// <summary>How much of the file's start is tried with each separator.</summary>
    private const int SampleBytes = 256 * 1024;

    /// <summary>
    /// The separator under which a header is best recognised, and then the one that splits the most rows alike.
    /// </summary>
    public char DetectSeparator(Func<string, bool> isKnownName)
    {
        var sample = Encoding.UTF8.GetString(utf8, 0, Math.Min(utf8.Length, SampleBytes));
        var present = Separators.Where(sample.Contains).ToArray();
        return present switch
        {
            [] => ',',
            [var only] => only,
            _ => present.MaxBy(separator => Score(sample, separator, isKnownName)),
        };
    }

    public IEnumerable<RawRow> Rows(char separator)
    {
        var text = new StreamReader(new MemoryStream(utf8), Encoding.UTF8);
        return Parse(text, separator, RefuseUnclosedQuote).Select(row => RawRow.Of(file, row.Number, row.Cells));
    }

    private (int KnownNames, int RowsAlike) Score(string sample, char separator, Func<string, bool> isKnownName)
    {
        // Under the wrong separator, a good file may seem to have unclosed quotes and endless cells.
        var rows = Parse(new StringReader(sample), separator, onUnclosedQuote: _ => { })
            .Where(row => row.Cells.All(cell => cell.Length <= Limits.CellCharacters))
            .Select(row => RawRow.Of(file, row.Number, row.Cells))
            .Where(row => row.Filled > 0)
            .Take(Header.SearchedRows)
            .ToList();

        var rowsByWidth = rows.Where(row => row.Cells.Length > 1).CountBy(row => row.Cells.Length);
        var rowsAlike = rowsByWidth.Select(width => width.Value).DefaultIfEmpty().Max();
        return (Header.Find(rows, isKnownName).Known, rowsAlike);
    }

    private void RefuseUnclosedQuote(int number) =>
        throw new InputException(
            $"{file}, row {number}: a quote mark opens a cell and is never closed. Close it, or remove it."
        );

    /// <summary>Each row with the number of the line on which it starts.</summary>
    private IEnumerable<(int Number, string[] Cells)> Parse(
        TextReader text,
        char separator,
        Action<int> onUnclosedQuote
    )
    {
        var number = 1;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [' '],

            // A stray quote within a line, as in 6" kerb, is text. One that runs on over line ends would swallow rows.
            BadDataFound = bad =>
            {
                if (bad.Field.AsSpan().TrimEnd().ContainsAny('\n', '\r'))
                {
                    onUnclosedQuote(number);
                }
            },
        };

        using var parser = new CsvParser(text, configuration);
        while (parser.Read())
        {
            if (parser.Count > Limits.Columns)
            {
                throw new InputException(
                    $"{file}, row {number} has more than the limit of {Limits.Columns:N0} columns. "
                        + "Remove those that aren't needed."
                );
            }

            yield return (number, parser.Record ?? []);
            number = parser.RawRow + 1;
        }
    }
}

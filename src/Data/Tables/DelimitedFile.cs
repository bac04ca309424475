using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace RoadRisk.Data.Tables;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class DelimitedFile(string file, byte[] utf8)
{
    private const string Separators = ",;\t|";
    private const int SampleBytes = 256 * 1024;

    /// <summary>The separator under which a header is best recognised, and then the one that splits the most rows alike.</summary>
    public char DetectSeparator(Func<string, bool> isKnownName)
    {
        var sample = Encoding.UTF8.GetString(utf8, 0, Math.Min(utf8.Length, SampleBytes));
        var present = Separators.Where(sample.Contains).DefaultIfEmpty(',').ToArray();
        return present.Length == 1 ? present[0] : present.MaxBy(separator =>
        {
            var rows = Parse(new StringReader(sample), separator, onUnclosedQuote: _ => { })
                .Select(row => RawRow.Of(file, row.Number, row.Cells.Any(cell => cell.Length > Limits.CellCharacters) ? [] : row.Cells))
                .Where(row => row.Filled > 0).Take(Header.SearchedRows).ToList();
            var widths = rows.Where(row => row.Cells.Length > 1).GroupBy(row => row.Cells.Length);
            return (Header.Find(rows, isKnownName).Known, widths.Select(width => width.Count()).DefaultIfEmpty().Max());
        });
    }

    public IEnumerable<RawRow> Rows(char separator) =>
        Parse(new StreamReader(new MemoryStream(utf8), Encoding.UTF8), separator, onUnclosedQuote: number =>
            throw new InputException($"{file}, row {number}: a quote mark opens a cell and is never closed. Close it, or remove it."))
        .Select(row => RawRow.Of(file, row.Number, row.Cells));

    private IEnumerable<(int Number, string[] Cells)> Parse(TextReader text, char separator, Action<int> onUnclosedQuote)
    {
        var number = 1;
        using var parser = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture)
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
        });

        for (; parser.Read(); number = parser.RawRow + 1)
        {
            if (parser.Count > Limits.Columns)
            {
                throw new InputException($"{file}, row {number} has more than the limit of {Limits.Columns:N0} columns. Remove those that aren't needed.");
            }

            yield return (number, parser.Record ?? []);
        }
    }
}

using System.Buffers;
using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using RoadRisk.Models.Inference;

namespace RoadRisk.Reports;

/// <summary>Rows of results. A cell is a string, an int, a finite double, a bool or null.</summary>
internal sealed record ForecastTable(string[] Columns, IReadOnlyList<object?[]> Rows)
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    /// <summary>A cell rounded to significant digits, so that files carry no noise. Null for what is not finite.</summary>
    public static double? Rounded(double? value, int digits = 8)
    {
        Span<char> text = stackalloc char[32];
        return value is { } number && double.IsFinite(number) && number.TryFormat(text, out var length, ['G', (char)('0' + digits)], CultureInfo.InvariantCulture)
            ? double.Parse(text[..length], CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>A row per draw, with the columns that R's posterior package looks for. Quantities that were thinned are left out.</summary>
    public static ForecastTable OfDraws(IReadOnlyList<Draws> chains)
    {
        var length = chains[0].Parameters[0].Values.Length;
        var whole = chains.Select(chain => Array.FindAll(chain.Parameters, parameter => parameter.Values.Length == length)).ToArray();
        return new ForecastTable(
            [".chain", ".iteration", .. whole[0].Select(parameter => parameter.Name)],
            [.. whole.SelectMany((chain, index) => Enumerable.Range(0, length).Select(draw => (object?[])[index + 1, draw + 1, .. chain.Select(parameter => Rounded(parameter.Values[draw], 9))]))]);
    }

    public byte[] ToCsv() => Csv(Columns, Rows);

    /// <summary>The rows may be made as they are written.</summary>
    public static byte[] Csv(string[] columns, IEnumerable<object?[]> rows)
    {
        var bytes = new MemoryStream();
        using (var csv = new CsvWriter(new StreamWriter(bytes, new UTF8Encoding(false)), new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" }))
        {
            foreach (var row in rows.Prepend([.. columns]))
            {
                foreach (var cell in row)
                {
                    var text = Text(cell);

                    // Also quoted where a spreadsheet set to another separator would split the cell, and start a formula with the rest.
                    csv.WriteField(text, shouldQuote: cell is string && text.AsSpan().ContainsAny(Separators));
                }

                csv.NextRecord();
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front. A negative whole number is safe as it is.</summary>
    private static string Text(object? cell) => cell switch
    {
        string text when text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !(text is ['-', _, ..] && !text.AsSpan(1).ContainsAnyExceptInRange('0', '9')) => "'" + text,
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}

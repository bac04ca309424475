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
    /// <summary>Draws are floats, and nine digits give back any float exactly.</summary>
    private const int DrawDigits = 9;

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    /// <summary>
    /// A cell rounded to significant digits, so that files carry no noise. Null for what is not finite.
    /// </summary>
    /// <param name="digits">From 1 to 9.</param>
    public static double? Rounded(double? value, int digits = 8)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return null;
        }

        ReadOnlySpan<char> format = ['G', (char)('0' + digits)];
        Span<char> text = stackalloc char[32];
        if (!number.TryFormat(text, out var length, format, CultureInfo.InvariantCulture))
        {
            return null;
        }

        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// A row per draw, with the columns that R's posterior package looks for. Quantities that were thinned are left
    /// out.
    /// </summary>
    public static ForecastTable OfDraws(IReadOnlyList<Draws> chains)
    {
        var length = chains[0].Parameters[0].Values.Length;
        var unthinned = chains
            .Select(chain => Array.FindAll(chain.Parameters, parameter => parameter.Values.Length == length))
            .ToArray();

        var rows = new List<object?[]>();
        foreach (var (chain, parameters) in unthinned.Index())
        {
            for (var draw = 0; draw < length; draw++)
            {
                var values = parameters.Select(parameter => Rounded(parameter.Values[draw], DrawDigits));
                rows.Add([chain + 1, draw + 1, .. values]);
            }
        }

        var names = unthinned[0].Select(parameter => parameter.Name);
        return new ForecastTable([".chain", ".iteration", .. names], rows);
    }

    public byte[] ToCsv() => Csv(Columns, Rows);

    /// <summary>The rows may be made as they are written.</summary>
    public static byte[] Csv(string[] columns, IEnumerable<object?[]> rows)
    {
        var bytes = new MemoryStream();
        var text = new StreamWriter(bytes, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" };
        using (var csv = new CsvWriter(text, configuration))
        {
            WriteRow(csv, [.. columns]);
            foreach (var row in rows)
            {
                WriteRow(csv, row);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Whether a spreadsheet takes a cell that starts with this for a formula.</summary>
    public static bool StartsFormula(char first) => first is '=' or '+' or '-' or '@' or '\t' or '\r';

    private static void WriteRow(CsvWriter csv, object?[] row)
    {
        foreach (var cell in row)
        {
            var text = Text(cell);

            // Also quoted where a spreadsheet set to another separator would split the cell, and start a formula with
            // the rest.
            csv.WriteField(text, shouldQuote: cell is string && text.AsSpan().ContainsAny(Separators));
        }

        csv.NextRecord();
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    private static string Text(object? cell) =>
        cell switch
        {
            string text when WouldRun(text) => "'" + text,
            bool flag => flag ? "true" : "false",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

    private static bool WouldRun(string text)
    {
        if (text.Length == 0 || !StartsFormula(text[0]))
        {
            return false;
        }

        var isNegativeWholeNumber = text is ['-', _, ..] && !text.AsSpan(1).ContainsAnyExceptInRange('0', '9');
        return !isNegativeWholeNumber;
    }
}

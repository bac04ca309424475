using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>Reads a table's columns as numbers, working out the decimal mark from the whole column and then the whole file.</summary>
internal sealed class NumberReader(Table table, DecimalMark? chosen, ICollection<string> warnings)
{
    private static readonly string[] Yes = ["1", "yes", "y", "true", "ja", "wahr", "oui", "vrai"], No = ["0", "no", "n", "false", "nein", "falsch", "non", "faux"];

    private readonly Dictionary<string[], NumberSpelling[]> spellings = [];

    /// <summary>1, 0 or NaN for each of the column's distinct values, if all are yes, no or missing.</summary>
    public static double[]? YesOrNo(Column column)
    {
        static double Answer(string text) => Yes.Contains(text.ToLowerInvariant()) ? 1 : No.Contains(text.ToLowerInvariant()) ? 0 : double.NaN;
        return column.Values.All(text => NumberSpelling.IsMissing(text) || !double.IsNaN(Answer(text))) ? Array.ConvertAll(column.Values, Answer) : null;
    }

    /// <summary>Whether most of the cells that aren't missing are numbers.</summary>
    public bool IsNumeric(Column column)
    {
        var parsed = Spellings(column);
        int[] votes = [.. column.Values.Select((text, code) => parsed[code].IsNumber ? 1 : NumberSpelling.IsMissing(text) ? 0 : -1)];
        return column.Codes.Sum(code => votes[code]) > 0;
    }

    /// <summary>A number for each of the column's distinct values; NaN for those that are missing or are no number.</summary>
    public double[] Values(Column column)
    {
        var parsed = Spellings(column);
        var ambiguous = Array.FindIndex(parsed, spelling => spelling.IsAmbiguous);
        var mark = ambiguous < 0 ? DecimalMark.Point : chosen ?? ProvedBy([column]) ?? Infer(column, ambiguous);
        return Array.ConvertAll(parsed, spelling => spelling.With(mark));
    }

    private NumberSpelling[] Spellings(Column column) =>
        spellings.TryGetValue(column.Values, out var parsed) ? parsed : spellings[column.Values] = Array.ConvertAll(column.Values, NumberSpelling.Of);

    private DecimalMark? ProvedBy(IEnumerable<Column> columns) =>
        columns.SelectMany(Spellings).Select(spelling => spelling.Proof).OfType<DecimalMark>().Distinct().ToArray() is [var only] ? only : null;

    private DecimalMark Infer(Column column, int code)
    {
        var (text, row) = (column.Values[code], Array.IndexOf(column.Codes, code));
        var written = text.Contains('.') ? DecimalMark.Point : DecimalMark.Comma;
        var other = written == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;

        // A workbook's numbers reach us with points, whatever the language of the spreadsheet that saved them.
        var mark = table.Separator is null && written == DecimalMark.Point ? written
            : LooksGrouped(column) ? other
            : ProvedBy(table.Columns.Where(IsNumeric)) is { } proved ? proved
            : table.Separator == ',' || (table.Separator != ';' && written == DecimalMark.Point) ? DecimalMark.Point
            : throw table.Error(row, column,
                $"{Words.Quote(text)} could be {Spellings(column)[code].WithPoint} or {Spellings(column)[code].WithComma}, and nothing else in the file says which. Give --decimal point or --decimal comma.");

        var warning = $"{table.Place(row, column)}: read {Words.Quote(text)} as {Spellings(column)[code].With(mark)}, and the rest of the column likewise. If that is wrong, give --decimal {written.ToString().ToLowerInvariant()}.";
        if (mark != written && !warnings.Contains(warning))
        {
            warnings.Add(warning);
        }

        return mark;
    }

    /// <summary>950 beside 1.200 and no 1200: whoever pads decimals with zeros would have written 950.000, so the mark groups thousands.</summary>
    private bool LooksGrouped(Column column)
    {
        var values = column.Values.Zip(Spellings(column), (text, spelling) => (Text: text, Spelling: spelling)).Where(value => value.Spelling.IsNumber).ToArray();
        double[] plain = [.. values.Where(value => !value.Spelling.IsAmbiguous).Select(value => Math.Abs(value.Spelling.WithPoint))];
        return plain.Any(value => value > 0) && plain.All(value => value < 1000) && values.Any(value => value.Spelling.IsAmbiguous && value.Text.EndsWith('0'));
    }
}

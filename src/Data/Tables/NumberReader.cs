using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Reads a table's columns as numbers, working out the decimal mark from the whole column and then the whole file.
/// </summary>
internal sealed class NumberReader(Table table, DecimalMark? chosen, ICollection<string> warnings)
{
    /// <summary>A smaller number has no thousands to group.</summary>
    private const double SmallestGrouped = 1000;

    private static readonly string[] Yes = ["1", "yes", "y", "true", "ja", "wahr", "oui", "vrai"];
    private static readonly string[] No = ["0", "no", "n", "false", "nein", "falsch", "non", "faux"];

    /// <summary>By the identity of a column's <see cref="Column.Values"/>, so that each is parsed once.</summary>
    private readonly Dictionary<string[], NumberSpelling[]> parsed = [];

    /// <summary>1, 0 or NaN for each of the column's distinct values, if all are yes, no or missing.</summary>
    public static double[]? YesOrNo(Column column)
    {
        var areAllAnswers = column.Values.All(text => NumberSpelling.IsMissing(text) || !double.IsNaN(Answer(text)));
        return areAllAnswers ? Array.ConvertAll(column.Values, Answer) : null;
    }

    /// <summary>Whether most of the cells that aren't missing are numbers.</summary>
    public bool IsNumeric(Column column)
    {
        var votes = column.Values.Zip(Spellings(column), VoteForNumbers).ToArray();
        return column.Codes.Sum(code => votes[code]) > 0;
    }

    /// <summary>
    /// A number for each of the column's distinct values; NaN for those that are missing or are no number.
    /// </summary>
    public double[] Values(Column column)
    {
        var mark = MarkOf(column);
        return Array.ConvertAll(Spellings(column), spelling => spelling.With(mark));
    }

    private static double Answer(string text)
    {
        var word = text.ToLowerInvariant();
        if (Yes.Contains(word))
        {
            return 1;
        }

        return No.Contains(word) ? 0 : double.NaN;
    }

    private static int VoteForNumbers(string text, NumberSpelling spelling)
    {
        if (spelling.IsNumber)
        {
            return 1;
        }

        return NumberSpelling.IsMissing(text) ? 0 : -1;
    }

    private NumberSpelling[] Spellings(Column column)
    {
        if (!parsed.TryGetValue(column.Values, out var spellings))
        {
            spellings = Array.ConvertAll(column.Values, NumberSpelling.Of);
            parsed[column.Values] = spellings;
        }

        return spellings;
    }

    private DecimalMark MarkOf(Column column)
    {
        var ambiguousCode = Array.FindIndex(Spellings(column), spelling => spelling.IsAmbiguous);
        if (ambiguousCode < 0)
        {
            // Either mark gives the same numbers.
            return DecimalMark.Point;
        }

        return chosen ?? ProvedBy([column]) ?? Infer(column, ambiguousCode);
    }

    /// <summary>Null if the columns prove neither mark, or both.</summary>
    private DecimalMark? ProvedBy(IEnumerable<Column> columns)
    {
        var proofs = columns.SelectMany(Spellings).Select(spelling => spelling.Proof).OfType<DecimalMark>();
        return proofs.Distinct().ToArray() is [var only] ? only : null;
    }

    /// <summary>Settles a value such as 1.234, and warns if its mark is taken to group thousands.</summary>
    private DecimalMark Infer(Column column, int code)
    {
        var quoted = Words.Quote(column.Values[code]);
        var spelling = Spellings(column)[code];
        var row = column.FirstRowOf(code);
        var written = column.Values[code].Contains('.') ? DecimalMark.Point : DecimalMark.Comma;
        if (LikeliestMark(column, written) is not { } mark)
        {
            var problem =
                $"{quoted} could be {spelling.WithPoint} or {spelling.WithComma}, "
                + "and nothing else in the file says which. Give --decimal point or --decimal comma.";
            throw table.Error(row, column, problem);
        }

        var writtenName = written.ToString().ToLowerInvariant();
        var warning =
            $"{table.Place(row, column)}: read {quoted} as {spelling.With(mark)}, and the rest of the column likewise. "
            + $"If that is wrong, give --decimal {writtenName}.";
        if (mark != written && !warnings.Contains(warning))
        {
            warnings.Add(warning);
        }

        return mark;
    }

    /// <summary>The decimal mark by the best evidence that there is, or null if there is none.</summary>
    /// <param name="written">The mark that the column's first ambiguous value has.</param>
    private DecimalMark? LikeliestMark(Column column, DecimalMark written)
    {
        // A workbook's numbers reach us with points, whatever the language of the spreadsheet that saved them.
        if (table.Separator is null && written == DecimalMark.Point)
        {
            return DecimalMark.Point;
        }

        if (LooksGrouped(column))
        {
            return written == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
        }

        if (ProvedBy(table.Columns.Where(IsNumeric)) is { } proved)
        {
            return proved;
        }

        // Commas between cells go with decimal points. Semicolons often go with decimal commas, but not always.
        return table.Separator switch
        {
            ',' => DecimalMark.Point,
            ';' => null,
            _ => written == DecimalMark.Point ? DecimalMark.Point : null,
        };
    }

    /// <summary>
    /// 950 beside 1.200 and no 1200: whoever pads decimals with zeros would have written 950.000, so the mark groups
    /// thousands.
    /// </summary>
    private bool LooksGrouped(Column column)
    {
        var spellings = Spellings(column);
        var plainSizes = spellings
            .Where(spelling => spelling.IsNumber && !spelling.IsAmbiguous)
            .Select(spelling => Math.Abs(spelling.WithPoint))
            .ToArray();
        var ambiguousTexts = column.Values.Where((_, code) => spellings[code].IsAmbiguous);

        var arePlainOnesSmall = plainSizes.Any(size => size > 0) && plainSizes.All(size => size < SmallestGrouped);
        return arePlainOnesSmall && ambiguousTexts.Any(text => text.EndsWith('0'));
    }
}

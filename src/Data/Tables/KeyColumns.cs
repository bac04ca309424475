using System.Collections;
using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Finds by their values the columns that name a table's sites or series: those that come back in each period, and
/// tell its rows apart.
/// </summary>
/// <param name="role">Such as "site". It is also the option that names the columns.</param>
internal sealed class KeyColumns(Table table, Periods periods, string role)
{
    /// <summary>Stands between the parts of a name that several columns make.</summary>
    public const string Separator = " / ";

    /// <summary>
    /// A few repeats are mistakes, to be reported by row. More mean that the key is not the whole of it.
    /// </summary>
    private const double ManyRepeats = 0.2;

    private const double FewRepeats = 0.02;

    /// <summary>The share of places and periods that must have a row. Lists of crashes have far fewer.</summary>
    private const double LeastDensity = 0.55;

    /// <summary>Pairs are sought among the first few likely columns.</summary>
    private const int MostColumnsToPair = 8;

    private const long MostCells = 200_000_000;

    // Of two columns that name the same places, words are preferred to numbers, and then a name such as "id".
    private const double TextBonus = 0.04;
    private const double NameBonus = 0.02;

    private static readonly int[] QuartersOrWeeks = [4, 52, 53];

    private readonly NumberReader numbers = new(table, DecimalMark.Point, warnings: []);

    /// <summary>One column that names each row by all of these.</summary>
    public static Column Join(Column[] parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        var ids = Array.ConvertAll(parts, part => part.AsIds());
        var builder = new ColumnBuilder();
        for (var row = 0; row < parts[0].Codes.Length; row++)
        {
            builder.Add(string.Join(Separator, ids.Select(part => part[row]).Where(text => text.Length > 0)));
        }

        return builder.Build(TotalColumns.Names(parts));
    }

    /// <summary>The option that names these columns.</summary>
    public static Answer AnswerOf(string option, Column[] columns) =>
        new(option, string.Join(',', columns.Select(column => column.Name)));

    public static string WarningOfGuess(Table table, string role, Column[] columns)
    {
        var noun = columns.Length == 1 ? "column" : "columns";
        var names = Words.List(columns.Select(column => Words.Quote(column.Name)));
        return $"{table.File}: took the {noun} {names} as the {role}. If that is wrong, give --{role}.";
    }

    /// <summary>The odd empty cell, as in a row of totals or of units, does not count as a repeat.</summary>
    public static bool NeverRepeats(Column column)
    {
        var empty = column.Codes.AsSpan().Count(Column.EmptyCode);
        var filled = column.Codes.Length - empty;
        return filled >= empty && column.Values.Length > filled;
    }

    /// <summary>Whether it counts the rows, as 1, 2, 3 does.</summary>
    public static bool CountsRows(Column column)
    {
        var first = column[0] == "0" ? 0 : 1;
        return NeverRepeats(column)
            && Enumerable.Range(0, column.Codes.Length).All(row => column[row] == $"{first + row}");
    }

    /// <summary>As the quarters, months or weeks of a year are, by name or by number.</summary>
    public static bool IsPartOfYear(Column column)
    {
        var isCalledTotal = UsualNames.TotalsIn(column);
        string[] labels = [.. column.Values.Where((text, code) => text.Length > 0 && !isCalledTotal[code])];
        if (labels.Length == MonthGrid.MonthsInYear)
        {
            return labels.All(label => MonthGrid.MonthOf(label) is not null);
        }

        var isNumbered = labels.All(label => TotalColumns.Number(label.TrimStart('Q', 'W')) <= labels.Length);
        return QuartersOrWeeks.Contains(labels.Length) && isNumbered;
    }

    public bool IsText(Column column) => !numbers.IsNumeric(column);

    /// <summary>Whether many rows share both this name and their period with another.</summary>
    public bool FallsShort(Column key) => Measure(key).Repeats > ManyRepeats;

    public bool CouldName(Column column) => MayName(column) && Judge([column]) is not null;

    /// <summary>Null if no one column will do.</summary>
    public Column? FindOne(IEnumerable<Column> spare)
    {
        var singles = spare.Where(MayName).Where(column => periods.Count > 1 || IsLabel(column));
        return Decide(singles.Select(column => Judge([column])))?.Single();
    }

    /// <summary>Null if no two columns will do.</summary>
    /// <param name="known">One of the two, if it is settled.</param>
    public Column[]? FindPair(IEnumerable<Column> spare, Column? known)
    {
        var repeating = spare.Where(column => column != known && MayName(column) && !NeverRepeats(column));
        Column[] likely = [.. repeating.OrderByDescending(IsLabel).Take(MostColumnsToPair)];
        var pairs = known is null
            ? likely.SelectMany((first, i) => likely.Skip(i + 1).Select(second => new[] { first, second }))
            : likely.Select(second => new[] { known, second });
        return Decide(pairs.Select(Judge));
    }

    /// <summary>For a pair that may name places, or may split each place's count by something else.</summary>
    public InputException AskAbout(Column[] pair, string period) =>
        table.Error(
            $"it takes the columns {TotalColumns.Names(pair)} together to tell the rows of one {period} apart. "
                + $"If each pair is a {role}, give {AnswerOf(role, pair).AsFlag()}. "
                + $"Otherwise keep one row for each {role} and {period}, or add them up."
        );

    private bool IsLabel(Column column) => IsText(column) || (UsualNames.IsIdentifier(column) && !column.IsUnnamed);

    private bool MayName(Column column)
    {
        var isTooVaried = LeastDensity * (column.Values.Length - 1) * periods.Count > table.RowCount;
        if (
            column.Values.Length <= 2
            || isTooVaried
            || TimeColumn.IsUsualName(column.Key)
            || IsPartOfYear(column)
            || HoldsDates(column)
        )
        {
            return false;
        }

        var values = column.Values.Select(TotalColumns.Number);
        return IsText(column) || values.All(value => double.IsNaN(value) || double.IsInteger(value));
    }

    private bool HoldsDates(Column column) => IsText(column) && TimeSpelling.Of(column.Values[1]).IsTime;

    private Column[]? Decide(IEnumerable<Candidate<Column[]>?> judged)
    {
        Candidate<Column[]>[] candidates = [.. judged.OfType<Candidate<Column[]>>()];
        return candidates.Length == 0 ? null : Contest.Decide(table, role, candidates, NameSamePlaces)?.Value;
    }

    private static bool NameSamePlaces(Column[] first, Column[] second) =>
        Join(first).Codes.SequenceEqual(Join(second).Codes);

    private Candidate<Column[]>? Judge(Column[] columns)
    {
        var key = Join(columns);
        var (repeats, density) = Measure(key);
        var isOftenEmpty = key.Codes.Count(code => code == Column.EmptyCode) > ManyRepeats * table.RowCount;
        if (repeats > FewRepeats || density < LeastDensity || isOftenEmpty)
        {
            return null;
        }

        var score = Contest.Plausible + 0.4 * density;
        score += columns.All(IsText) ? TextBonus : 0;
        score += columns.Any(UsualNames.IsIdentifier) ? NameBonus : 0;
        var evidence = $"its {key.Values.Length - 1:N0} values tell the rows of each period apart";
        return new Candidate<Column[]>(columns, columns, score, evidence, AnswerOf(role, columns));
    }

    /// <summary>The share of rows that repeat a place and period, and the share of those that have a row.</summary>
    private (double Repeats, double Density) Measure(Column key)
    {
        var cells = (long)(key.Values.Length - 1) * periods.Count;
        if (cells is 0 or > MostCells)
        {
            return (Repeats: 0, Density: 0);
        }

        var isCalledTotal = UsualNames.TotalsIn(key);
        var seen = new BitArray((int)cells);
        var rows = 0;
        var repeats = 0;
        for (var row = 0; row < table.RowCount; row++)
        {
            var code = key.Codes[row];
            if (code != Column.EmptyCode && periods[row] != Periods.None && !isCalledTotal[code])
            {
                var cell = (code - 1) * periods.Count + periods[row];
                rows++;
                repeats += seen[cell] ? 1 : 0;
                seen[cell] = true;
            }
        }

        return ((double)repeats / Math.Max(1, rows), (double)(rows - repeats) / cells);
    }
}

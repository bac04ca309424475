using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Series;

/// <summary>
/// Finds the columns that name a table's series: by the user's word, by a usual name, or by their values.
/// </summary>
internal sealed class SeriesColumns(Table table, TimeColumn time, SeriesOptions options, ICollection<string> warnings)
{
    /// <summary>With fewer distinct times than this for each row, the rows are taken to hold several series.</summary>
    private const double FewestTimesPerRowOfOneSeries = 0.75;

    /// <summary>A column may name the series if, with the time, it tells more than this share of rows apart.</summary>
    private const double ShareOfRowsToTellApart = 0.98;

    /// <summary>
    /// Readings that span no more than this may be one from each detector, whose ids then never repeat.
    /// </summary>
    private static readonly TimeSpan LongestSnapshot = TimeSpan.FromHours(1);

    private readonly KeyColumns keys = new(table, PeriodsOf(time), options.Kind);

    public bool TimesRepeat => time.Column.Values.Length - 1 < FewestTimesPerRowOfOneSeries * table.RowCount;

    public static Periods PeriodsOf(TimeColumn time) =>
        Periods.OfTimes(time.Column, time.Spellings.Select(spelling => spelling.DayFirst ?? spelling.MonthFirst));

    /// <summary>None where there is one series, or a column for each.</summary>
    /// <param name="spare">The columns that have no known use.</param>
    public Column[] Find(Column[] spare)
    {
        spare = Array.FindAll(spare, column => !IsCalledValue(column));
        if (options.Series is not null)
        {
            return Named(options.Series, spare);
        }

        var usual = table.Usual(options.SeriesNames);
        var best = Array.Find(usual, column => !IsRowNumber(column));
        if (best is not null)
        {
            var found = keys.FallsShort(best) ? ByValues(spare, known: best) : null;
            return found ?? Recorded(best, "it has a usual name");
        }

        var guess = TimesRepeat ? FirstText(spare) ?? ByValues(spare, known: null) : null;
        if (guess is null && usual.Length > 0)
        {
            guess = OtherIdentifier(spare);
        }

        return guess ?? [];
    }

    private bool IsCalledValue(Column column) =>
        options.ValueNames.Contains(column.Key)
        || UsualNames.CountLikeness(column.Key) > 0
        || (options.Count is not null && ColumnNames.Key(options.Count) == column.Key);

    private Column[] Named(string names, Column[] spare)
    {
        var named = table.NamedAll(names, $"--{options.Kind}");
        if (named is [var only] && keys.FallsShort(only) && keys.FindPair(spare, known: only) is { } pair)
        {
            throw keys.AskAbout(pair, "time");
        }

        Contest.Named(table, options.Kind, named, KeyColumns.AnswerOf(options.Kind, named));
        return named;
    }

    /// <summary>A series would come back at each time.</summary>
    private bool IsRowNumber(Column column)
    {
        var times = time.Spellings.Select(spelling => spelling.DayFirst ?? spelling.MonthFirst);
        return column.Key == "id" && KeyColumns.NeverRepeats(column) && times.Max() - times.Min() > LongestSnapshot;
    }

    /// <summary>The first column of text that tells the rows of one time apart, if there is one.</summary>
    private Column[]? FirstText(Column[] columns)
    {
        var guess = Array.Find(columns, column => keys.IsText(column) && TellsRowsApart(column));
        return guess is null ? null : Guessed(Recorded(guess, "it is text, and tells the rows of each time apart"));
    }

    private bool TellsRowsApart(Column column)
    {
        var rows = table.RowCount;
        var namesRepeat = column.Values.Length < rows / 2;
        return namesRepeat && column.Codes.Zip(time.Column.Codes).Distinct().Count() > ShareOfRowsToTellApart * rows;
    }

    /// <summary>A number beside a name may be a lane or an hour, so such a pair is asked about.</summary>
    private Column[]? ByValues(Column[] spare, Column? known)
    {
        if (keys.FindOne(spare) is { } one)
        {
            return Guessed([one]);
        }

        if (keys.FindPair(spare, known) is not { } pair)
        {
            return null;
        }

        return pair.All(column => column == known || keys.IsText(column))
            ? Guessed(pair)
            : throw keys.AskAbout(pair, "time");
    }

    /// <summary>
    /// Beside a row number, the id that names most series. Of equals, the longest is likeliest to be unique.
    /// </summary>
    private Column[]? OtherIdentifier(Column[] spare)
    {
        var repeating = spare.Where(column =>
            column.Values.Length > 1 && 2 * (column.Values.Length - 1) <= table.RowCount
        );
        var ids = repeating.Where(UsualNames.IsIdentifier);
        var best = ids.MaxBy(column => (column.Values.Length, column.Values[1].Length));
        return best is null ? null : Guessed(Recorded(best, "it is an id that repeats, unlike the row number"));
    }

    private Column[] Recorded(Column column, string evidence)
    {
        table.Log?.Add(Finding.Of(table, options.Kind, [column], evidence, new Answer(options.Kind, column.Name)));
        return [column];
    }

    private Column[] Guessed(Column[] columns)
    {
        warnings.Add(KeyColumns.WarningOfGuess(table, options.Kind, columns));
        return columns;
    }
}

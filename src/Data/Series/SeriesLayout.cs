using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Series;

/// <summary>A table with a row per series and time, whichever way round the file had them.</summary>
internal sealed record SeriesLayout(Table Table, Column Series, TimeColumn Time, Column Value)
{
    /// <summary>The table's own columns that name the series, if it has any.</summary>
    public Column[] SeriesParts { get; init; } = [];

    public static Table ReadTable(string file, byte[] bytes, SeriesOptions options, ICollection<string> warnings)
    {
        var table = TableReader.Read(file, bytes, options.Table, name => IsKnownName(name, options), warnings);
        return table with { Columns = [.. table.Columns.Select(WithoutMarks)] };

        Column WithoutMarks(Column column, int index)
        {
            var isNamed = options.Time is not null && ColumnNames.Key(options.Time) == column.Key;
            var leadsWithTime = index == 0 && TimeSpelling.Of(column[0]).IsTime;
            var mayHoldTimes = isNamed || leadsWithTime || TimeColumn.IsUsualName(column.Key);
            return mayHoldTimes ? Marks.StripPeriods(column) : column;
        }
    }

    public static SeriesLayout Find(Table table, SeriesOptions options, ICollection<string> warnings) =>
        new SeriesLayoutFinder(table, options, warnings).Find();

    /// <summary>The layout of a file's first rows, which are enough to tell what kind of table it is.</summary>
    public static SeriesLayout OfHead(string file, byte[] bytes, SeriesOptions options)
    {
        var headOnly = options with { Table = options.Table with { HeadOnly = true } };
        var table = ReadTable(file, bytes, headOnly, warnings: []);
        return Find(table, headOnly, warnings: []);
    }

    /// <summary>The share of rows that are the first of their series in their step of time.</summary>
    public double Uniqueness(Func<DateTime, long> step)
    {
        var cells = Enumerable.Range(0, Table.RowCount).Select(row => (Series.Codes[row], StepOf(row)));
        return (double)cells.Distinct().Count() / Table.RowCount;

        // A row with no time gets a step of its own.
        long StepOf(int row)
        {
            var spelling = Time.Spellings[Time.Column.Codes[row]];
            var time = spelling.DayFirst ?? spelling.MonthFirst;
            return time is null ? -row : step(time.Value);
        }
    }

    /// <summary>Whether a cell with this text is a sign of the header row.</summary>
    private static bool IsKnownName(string name, SeriesOptions options)
    {
        var key = ColumnNames.Key(name);
        string?[] namedByUser = [options.Series, options.Time, options.Count];
        return options.SeriesNames.Contains(key)
            || options.ValueNames.Contains(key)
            || TimeColumn.IsUsualName(key)
            || UsualNames.CountLikeness(key) > 0
            || namedByUser.Any(given => given is not null && ColumnNames.Key(given) == key);
    }
}

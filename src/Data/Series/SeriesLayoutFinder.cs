using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Series;

/// <summary>
/// Works out whether a table has a row per series and time, a column per series or a column per time, and which of its
/// columns are which.
/// </summary>
internal sealed class SeriesLayoutFinder(Table table, SeriesOptions options, ICollection<string> warnings)
{
    /// <summary>With fewer distinct times than this for each row, the rows are taken to hold several series.</summary>
    private const double FewestTimesPerRowOfOneSeries = 0.75;

    /// <summary>A column may name the series if, with the time, it tells more than this share of rows apart.</summary>
    private const double ShareOfRowsToTellApart = 0.98;

    /// <summary>What <see cref="UsualNames.CountLikeness"/> gives a name that says crashes.</summary>
    private const int SaysCrashes = 2;

    /// <summary>Only for telling numbers from text. The grid gives the warnings when it reads the values.</summary>
    private readonly NumberReader numbers = new(table, options.Table.Decimal, []);

    public SeriesLayout Find()
    {
        var series = options.Series is null
            ? table.Usual(options.SeriesNames).FirstOrDefault()
            : table.Named(options.Series, $"--{options.Kind}");
        var time = TimeColumn.Find(table, options.Time, "--time", options.HasClock);
        if (time is null)
        {
            return FromColumnPerTime(series ?? table.Columns[0]);
        }

        var spare = SpareColumns(series, time);
        var distinctTimes = time.Column.Values.Length - 1;
        var timesRepeat = distinctTimes < FewestTimesPerRowOfOneSeries * table.RowCount;
        if (series is null && timesRepeat)
        {
            series = GuessSeries(spare, time.Column);
        }

        var candidates = Array.FindAll(spare, column => column != series && !column.IsUnnamed);
        var values = options.Count is null
            ? GuessValues(candidates, mayBeWide: series is null && !timesRepeat)
            : table.NamedAll(options.Count, "--count");

        return series is null ? FromColumnPerSeries(time, values) : FromRowPerSeriesAndTime(series, time, values);
    }

    private SeriesLayout FromColumnPerTime(Column series)
    {
        var dated = Array.FindAll(table.Columns, column => TimeSpelling.Of(column.Name).IsTime);
        if (dated.Length <= 1 || dated.Contains(series))
        {
            throw table.Missing("time", "Name it with --time");
        }

        var (stacked, times, values) = table.Stack(dated, kept: [series]);
        var names = NameSpellings.Unify(table.File, stacked.Columns[0].AsIds(), times, warnings);
        return new SeriesLayout(stacked, names, TimeColumn.Of(times), values);
    }

    private SeriesLayout FromRowPerSeriesAndTime(Column series, TimeColumn time, Column[] values)
    {
        if (values.Length != 1)
        {
            throw table.Error($"the column {series.Name} names the {options.Kind}s, so --count takes one column.");
        }

        var names = NameSpellings.Unify(table.File, series.AsIds(), time.Column, warnings);
        return new SeriesLayout(table, names, time, values[0]);
    }

    private SeriesLayout FromColumnPerSeries(TimeColumn time, Column[] values)
    {
        var others = table.Columns.Except([.. values, .. time.Parts]);
        var (stacked, names, stackedValues) = table.Stack(values, kept: [time.Column, .. others]);
        var stackedTime = time with { Column = stacked.Columns[0] };
        if (values is not [var lone])
        {
            return new SeriesLayout(stacked, names, stackedTime, stackedValues);
        }

        // A lone series takes its name, and so its random numbers, from a header that may be in any letter case.
        if (options.ValueNames.Contains(lone.Key) || UsualNames.CountLikeness(lone.Key) > 0)
        {
            names = names.Respelt(["", lone.Name.ToLowerInvariant()]);
        }

        return new SeriesLayout(stacked, names, stackedTime, lone);
    }

    /// <summary>The columns that have no known use yet.</summary>
    private Column[] SpareColumns(Column? series, TimeColumn time)
    {
        var others = table.Columns.Except([series, .. time.Parts]).OfType<Column>();
        return [.. others.Where(column => !options.IsExtra(column) && !TimeColumn.IsUsualName(column.Key))];
    }

    /// <summary>The first column of text that tells the rows of one time apart, if there is one.</summary>
    private Column? GuessSeries(Column[] columns, Column time)
    {
        var guess = Array.Find(columns, column => !numbers.IsNumeric(column) && TellsRowsApart(column, time));
        if (guess is not null)
        {
            warnings.Add(
                $"{table.File}: took the column {Words.Quote(guess.Name)} as the {options.Kind}. "
                    + $"If that is wrong, give --{options.Kind}."
            );
        }

        return guess;
    }

    private static bool TellsRowsApart(Column column, Column time)
    {
        var rows = time.Codes.Length;
        var namesRepeat = column.Values.Length < rows / 2;
        return namesRepeat && column.Codes.Zip(time.Codes).Distinct().Count() > ShareOfRowsToTellApart * rows;
    }

    /// <summary>
    /// The one column whose name says that it holds the values, or else every column of numbers, each as a series.
    /// </summary>
    /// <param name="mayBeWide">The table may have a column per series.</param>
    private Column[] GuessValues(Column[] columns, bool mayBeWide)
    {
        var numeric = Array.FindAll(columns, MayHoldValues);
        var totals = mayBeWide ? FindTotals(numeric) : [];
        var likeliest = LikeliestValues(columns, numeric, totals);
        if (likeliest.Length == 0)
        {
            throw table.Missing("count", "Name it with --count");
        }

        if (likeliest.Length > 1 && !mayBeWide)
        {
            var names = Words.List(likeliest.Select(column => column.Name));
            throw table.Error($"the columns {names} could each be the count. Choose one with --count.");
        }

        return likeliest;
    }

    private bool MayHoldValues(Column column)
    {
        var isEmpty = column.Values.Length == 1;
        return (numbers.IsNumeric(column) || isEmpty) && !UsualNames.IsIdentifier(column);
    }

    /// <summary>A column that is called a total is taken for one only if there are two others to add up.</summary>
    private Column[] FindTotals(Column[] numeric)
    {
        if (numeric.Length <= 2)
        {
            return [];
        }

        var totals = Array.FindAll(numeric, column => UsualNames.Totals.Contains(column.Key));
        if (totals.Length > 0)
        {
            var names = Words.List(totals.Select(column => column.Name));
            warnings.Add($"{table.File}: left out the column {names}, as a total of the others.");
        }

        return totals;
    }

    /// <summary>
    /// Best first: a name that says crashes, one of the analysis's own names for its values, a name that says a count,
    /// a name that mentions crashes, and any column of numbers.
    /// </summary>
    private Column[] LikeliestValues(Column[] columns, Column[] numeric, Column[] totals)
    {
        Column[] candidates = [.. columns.Except(totals)];
        var counts = UsualNames.CountCandidates(candidates);
        if (counts.Length > 0 && UsualNames.CountLikeness(counts[0].Key) == SaysCrashes)
        {
            return counts;
        }

        var usual = candidates
            .Where(column => options.ValueNames.Contains(column.Key))
            .MinBy(column => Array.IndexOf(options.ValueNames, column.Key));
        if (usual is not null)
        {
            return [usual];
        }

        if (counts.Length > 0)
        {
            return counts;
        }

        var mentioningCrashes = Array.FindAll(numeric, UsualNames.MentionsCrashes);
        return mentioningCrashes.Length > 0 ? mentioningCrashes : [.. numeric.Except(totals)];
    }
}

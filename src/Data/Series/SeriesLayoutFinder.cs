using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Series;

/// <summary>
/// Works out whether a table has a row per series and time, a column per series or a column per time, and which of its
/// columns are which.
/// </summary>
internal sealed class SeriesLayoutFinder(Table table, SeriesOptions options, ICollection<string> warnings)
{
    /// <summary>In fewer rows, a column of rates may be whole by chance.</summary>
    private const int FewestRowsToJudge = 24;

    /// <summary>What <see cref="UsualNames.CountLikeness"/> gives a name that says crashes.</summary>
    private const int SaysCrashes = 2;

    /// <summary>Only for telling numbers from text. The grid gives the warnings when it reads the values.</summary>
    private readonly NumberReader numbers = new(table, options.Table.Decimal, []);

    /// <summary>The columns that are the sum or the mean of the series, and so are no covariates either.</summary>
    private readonly List<Column> sums = [];

    /// <summary>A contest has recorded the count, with its own evidence.</summary>
    private bool isCountRecorded;

    public SeriesLayout Find()
    {
        if (!options.HasClock && MonthGrid.Of(table) is { } grid)
        {
            return FromMonthGrid(grid);
        }

        var time = TimeColumn.Find(table, options.Time, "--time", options.HasClock);
        if (time is null)
        {
            return FromColumnPerTime();
        }

        var evidence = options.Time is null ? "it holds dates or months" : "named by an option";
        table.Log?.Add(Finding.Of(table, "time", time.Parts, evidence, KeyColumns.AnswerOf("time", time.Parts)));

        var spare = SpareColumns(table, time);
        var columns = new SeriesColumns(table, time, options, warnings);
        var parts = columns.Find(spare);
        var series = parts.Length == 0 ? null : KeyColumns.Join(parts);

        Column[] candidates = [.. spare.Except(parts).Where(column => !column.IsUnnamed)];
        var values = options.Count is null
            ? GuessValues(candidates, series, time, mayBeWide: series is null && !columns.TimesRepeat)
            : table.NamedAll(options.Count, "--count");
        RecordValues(values);

        return series is null
            ? FromColumnPerSeries(time, values)
            : FromRowPerSeriesAndTime(series, time, values) with
            {
                SeriesParts = parts,
            };
    }

    private void RecordValues(Column[] values)
    {
        if (isCountRecorded)
        {
            return;
        }

        var evidence = options.Count is null ? "no other column of numbers is as likely" : "named by an option";
        var finding = Finding.Of(table, "count", values, evidence);

        // Naming several columns would keep a total among them that is now left out.
        var canBeNamed = values.Length == 1 || options.Count is not null;
        table.Log?.Add(canBeNamed ? finding with { Answers = [KeyColumns.AnswerOf("count", values)] } : finding);
    }

    private SeriesLayout FromMonthGrid(MonthGrid grid)
    {
        var time = TimeColumn.Of(grid.Months);
        var parts = new SeriesColumns(grid.Table, time, options, warnings).Find(SpareColumns(grid.Table, time));
        var names =
            parts.Length > 0
                ? NameSpellings.Unify(table.File, KeyColumns.Join(parts).AsIds(), grid.Months, warnings)
                : new Column(
                    options.Kind,
                    Codes: [.. Enumerable.Repeat(1, grid.Table.RowCount)],
                    Values: ["", "crashes"]
                );
        return new SeriesLayout(grid.Table, names, time, grid.Values);
    }

    private SeriesLayout FromColumnPerTime()
    {
        var dated = Array.FindAll(table.Columns, column => TimeSpelling.Of(Marks.Strip(column.Name)).IsTime);
        var parts = SeriesOfEachRow([.. table.Columns.Except(dated)]);
        if (dated.Length <= 1 || parts.Any(dated.Contains))
        {
            throw table.Missing("time", "Name it with --time");
        }

        WarnOfUndated(dated);
        table.Log?.Add(Finding.Of(table, "time", dated, "a column for each time"));
        table.Log?.Add(
            Finding.Of(table, options.Kind, parts, "it names the rows", KeyColumns.AnswerOf(options.Kind, parts))
        );

        var (stacked, headers, values) = table.Stack(dated, kept: [KeyColumns.Join(parts)]);
        var times = Marks.StripPeriods(headers);
        var names = NameSpellings.Unify(table.File, stacked.Columns[0].AsIds(), times, warnings);
        return new SeriesLayout(stacked, names, TimeColumn.Of(times), values);
    }

    /// <summary>For a table with a column per time.</summary>
    private Column[] SeriesOfEachRow(Column[] undated)
    {
        if (options.Series is not null)
        {
            return table.NamedAll(options.Series, $"--{options.Kind}");
        }

        var usual = table.FirstUsual(options.SeriesNames);
        var first = usual ?? table.Columns[0];
        var keys = new KeyColumns(table, Periods.One(table), options.Kind);
        var isRowNumber = usual is null && KeyColumns.CountsRows(first);
        if (undated.Length >= table.Columns.Length - 1 || (!isRowNumber && !keys.FallsShort(first)))
        {
            return [first];
        }

        Column[] texts = [.. undated.Where(keys.IsText)];
        var found = keys.FindOne(texts) is { } one ? [one] : keys.FindPair(texts, known: null);
        if (found is not null)
        {
            warnings.Add(KeyColumns.WarningOfGuess(table, options.Kind, found));
        }

        return found ?? [first];
    }

    /// <summary>A header such as "2019-10 (to the 15th)" starts as a time does, but is none.</summary>
    private void WarnOfUndated(Column[] dated)
    {
        var others = table.Columns.Except(dated).Where(column => StartsWithTime(column.Name));
        foreach (var warning in Words.About(others.Select(column => column.Name), Warning))
        {
            warnings.Add(warning);
        }

        string Warning(string names) =>
            $"{table.File}: ignored {names}. To use such a column, name it as {dated[0].Name} is named.";

        static bool StartsWithTime(string name) =>
            Enumerable
                .Range(1, name.Length - 1)
                .Any(end => name[end] is ' ' or '(' or '[' && TimeSpelling.Of(name[..end]).IsTime);
    }

    private SeriesLayout FromRowPerSeriesAndTime(Column series, TimeColumn time, Column[] values)
    {
        if (values.Length != 1)
        {
            throw table.Error(
                $"the column {series.Name} names the {Words.Plural(options.Kind)}, so --count takes one column."
            );
        }

        var names = NameSpellings.Unify(table.File, series.AsIds(), time.Column, warnings);
        return new SeriesLayout(table, names, time, values[0]);
    }

    private SeriesLayout FromColumnPerSeries(TimeColumn time, Column[] values)
    {
        var others = table.Columns.Except([.. values, .. time.Parts, .. sums]);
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
    private Column[] SpareColumns(Table source, TimeColumn time)
    {
        var others = source.Columns.Except(time.Parts);
        return [.. others.Where(column => !options.IsExtra(column) && !TimeColumn.IsUsualName(column.Key))];
    }

    /// <summary>
    /// The one column whose name says that it holds the values, or else every column of numbers, each as a series.
    /// </summary>
    /// <param name="mayBeWide">The table may have a column per series.</param>
    private Column[] GuessValues(Column[] columns, Column? series, TimeColumn time, bool mayBeWide)
    {
        var numeric = Array.FindAll(columns, MayHoldValues);
        var totals = mayBeWide ? FindTotals(numeric) : [];
        var likeliest = LikeliestValues(columns, numeric, totals);
        if (likeliest.Length == 0)
        {
            throw table.Missing("count", "Name it with --count");
        }

        if (likeliest.Length == 1)
        {
            return likeliest;
        }

        if (mayBeWide)
        {
            return WithoutMeasurements(WithoutSums(likeliest));
        }

        if (series is not null && CountByValues(likeliest, series, time) is { } count)
        {
            isCountRecorded = true;
            return [count];
        }

        var names = TotalColumns.Names(likeliest);
        throw table.Error($"the columns {names} could each be the count. Choose one with --count.");
    }

    private Column? CountByValues(Column[] columns, Column series, TimeColumn time)
    {
        // A detector's speeds may vary just as counts do, and names that say crashes are for the user to choose among.
        if (options.HasClock || columns.Any(UsualNames.MentionsCrashes))
        {
            return null;
        }

        return new CountColumns(table, series, SeriesColumns.PeriodsOf(time), Limits.SeriesValue).Find(
            columns,
            warnings
        );
    }

    private Column[] WithoutSums(Column[] columns)
    {
        sums.AddRange(TotalColumns.Among(columns).Select(sum => columns[sum.Line]));
        if (sums.Count > 0)
        {
            TotalColumns.Record(table, [.. sums], "the sum or the mean of other columns");
            warnings.Add(
                $"{table.File}: left out the column {TotalColumns.Names(sums)}, as a total or mean of the others."
            );
        }

        return [.. columns.Except(sums)];
    }

    /// <summary>Beside columns of whole numbers, one of fractions is a measurement, such as a temperature.</summary>
    private Column[] WithoutMeasurements(Column[] columns)
    {
        // Where there are measurements, one that is always whole still shows its decimals, as a depth of 0.0 does.
        var hasFractions = columns.Any(IsMostlyFractions);
        var hasPlainCounts = columns.Any(column => Fractions(column) == 0 && !ShowsDecimals(column));
        var measured = Array.FindAll(columns, column =>
            IsMostlyFractions(column) || (hasFractions && hasPlainCounts && ShowsDecimals(column))
        );
        Column[] others = [.. columns.Except(measured)];
        var hasCounts = others.Any(column => column.Values.Length > 2) && !others.Any(column => Fractions(column) > 0);
        if (table.RowCount < FewestRowsToJudge || measured.Length == 0 || !hasCounts)
        {
            return columns;
        }

        warnings.Add(
            $"{table.File}: took {TotalColumns.Names(others)} for counts, and not {TotalColumns.Names(measured)}, "
                + "where there are fractions. If that is wrong, name the columns with --count."
        );
        return others;
    }

    private static bool ShowsDecimals(Column column) => column.Values.Any(NumberSpelling.HasZeroDecimal);

    private static bool IsMostlyFractions(Column column) => 2 * Fractions(column) >= column.Values.Length;

    private static int Fractions(Column column) =>
        column.Values.Select(TotalColumns.Number).Count(value => double.IsFinite(value) && !double.IsInteger(value));

    private bool MayHoldValues(Column column)
    {
        // A small place's column may have more cells withheld than given.
        var hasOnlyCounts = column.Values.All(text =>
            CountCells.IsUnknown(text) || CountCells.IsSuppressed(text) || NumberSpelling.Of(text).IsNumber
        );
        var isEmpty = column.Values.Length == 1;
        var isWithheld = hasOnlyCounts && column.Values.Any(text => text.Any(char.IsAsciiDigit));
        var isRowNumber =
            table.RowCount >= FewestRowsToJudge && column == table.Columns[0] && KeyColumns.CountsRows(column);
        return (numbers.IsNumeric(column) || isEmpty || isWithheld) && !UsualNames.IsIdentifier(column) && !isRowNumber;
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
            var names = TotalColumns.Names(totals);
            TotalColumns.Record(table, totals, "named as a total");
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

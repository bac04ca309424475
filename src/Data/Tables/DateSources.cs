namespace RoadRisk.Data.Tables;

/// <summary>Finds every column, or set of columns, whose values could date a table's rows.</summary>
internal sealed class DateSources
{
    /// <summary>Bounds the combinations that are tried, in a table with many columns of small codes.</summary>
    private const int MostRivalsForPart = 3;

    /// <summary>With the wrong column for the month or the day, one row in 55 gets a date such as 31 April.</summary>
    private const double MostImpossibleDates = 0.004;

    /// <summary>Ids run on one by one, so as seconds they would span less than this.</summary>
    private const int FewestDaysOfEpochNumbers = 7;

    /// <summary>Numbers with no name to vouch for them are times only if they fall in these years.</summary>
    private const int FirstLikelyYear = 1985;
    private const int LastLikelyYear = 2045;

    /// <summary>So many rows over several months would not all fall in the first week of a month.</summary>
    private const int FewestToTellWeekdays = 30;

    private readonly Table table;
    private readonly DateOrder? order;

    /// <summary>For each of the table's columns.</summary>
    private readonly Column[] samples;

    public DateSources(Table table, DateOrder? order)
    {
        this.table = table;
        this.order = order;
        var rows = RowSample.Of(table.RowCount);
        samples = Array.ConvertAll(table.Columns, column => RowSample.Take(column, rows));
        Witnesses = new DateWitnesses(samples);
    }

    public DateWitnesses Witnesses { get; }

    private IEnumerable<Column> Eligible => samples.Where(column => !TimeNames.IsOfAnotherThing(column));

    /// <summary>Whole dates first, in the order of their usual names.</summary>
    public List<DateSource> All()
    {
        var byName = Eligible.OrderBy(column => (uint)Array.IndexOf(TimeNames.Dates, column.Key));
        var sources = byName.Select(Whole).OfType<DateSource>().ToList();
        var isSettled = sources.Any(source => source is { Unit: TimeUnit.Day, IsOfTheCrash: true, Varies: true });

        var months = PartsFor(TimeUnit.Month, namedOnly: isSettled);
        var days = PartsFor(TimeUnit.Day, namedOnly: isSettled);
        foreach (var year in PartsFor(TimeUnit.Year, namedOnly: isSettled))
        {
            List<Column[]> sets = [];
            foreach (var month in months.Where(month => month != year))
            {
                sets.AddRange(
                    days.Where(day => day != month && day != year).Select(Column[] (day) => [year, month, day])
                );
                sets.Add([year, month]);
            }

            sets.Add([year]);
            sources.AddRange(sets.Select(Apart).OfType<DateSource>());
        }

        return sources;
    }

    private static TimeUnit UnitAt(int part) => TimeUnit.Year - part;

    private static bool HoldsWeekdays(Column day, Column month) =>
        day.Codes.Length >= FewestToTellWeekdays
        && month.Values.Length > 3
        && DateParts.Values(day, TimeUnit.Day).Max() <= 7;

    /// <summary>Null unless the column holds dates or months.</summary>
    private DateSource? Whole(Column column)
    {
        var isUsual = TimeNames.IsOfTheCrash(column);
        if (
            !isUsual
            && NumberedTimes.ReaderOf(column) is null
            && !RowSample.MostValues(column, text => TimeSpelling.Of(text).IsTime)
        )
        {
            return null;
        }

        var source = Read(column);
        var share = (double)source.Known.Length / column.Codes.Count(code => code != Column.EmptyCode);
        if (source.Unit == TimeUnit.Year || source.Known.Length == 0 || share <= 0.5)
        {
            return null;
        }

        if (isUsual || !RowSample.MostValues(column, TimeColumn.IsPlainNumber))
        {
            return source;
        }

        return share >= DateParts.NearlyAll ? FromNumbers(source, column) : null;
    }

    /// <summary>Null where the numbers may as well be ids, postcodes or traffic.</summary>
    private DateSource? FromNumbers(DateSource source, Column column)
    {
        if (TimeNames.MentionsDate(column) || Witnesses.OfWeekday(source.Dates) is not null)
        {
            return source;
        }

        var isLikely = source.Quantile(0.05).Year >= FirstLikelyYear && source.Quantile(0.95).Year <= LastLikelyYear;
        var isSerial = RowSample.MostValues(column, text =>
            text.Split('.', ',') is [{ Length: 5 }] or [{ Length: 5 }, _]
        );
        if (!isLikely || isSerial)
        {
            return isLikely && Witnesses.OfMonth(source.Dates) is not null ? source : null;
        }

        if (!source.Sample.Spellings.Any(spelling => spelling.OffsetMinutes is not null))
        {
            return source;
        }

        // Any long id is some number of seconds, but few are whole minutes.
        var span = source.Quantile(0.95) - source.Quantile(0.05);
        if (span > TimeSpan.Zero && 2 * source.Known.Count(time => time.Second == 0) > source.Known.Length)
        {
            return source;
        }

        var isGuess = Witnesses.OfMonth(source.Dates) is null;
        return span.TotalDays >= FewestDaysOfEpochNumbers ? source with { IsGuess = isGuess } : null;
    }

    /// <summary>
    /// Those called the crash's, or else those named for the unit, or else those that look most like it.
    /// </summary>
    private Column[] PartsFor(TimeUnit unit, bool namedOnly)
    {
        var fitting = Eligible.Where(column => DateParts.CouldHold(column, unit)).ToArray();
        var named = fitting.Where(column => DateParts.IsNamed(column, unit) && !TimeNames.IsOfAnotherEvent(column));
        var usual = named.Where(TimeNames.IsOfTheCrash);
        if (usual.Any() || named.Any() || namedOnly)
        {
            return [.. (usual.Any() ? usual : named).Take(MostRivalsForPart)];
        }

        var unclaimed = fitting.Where(column => TimeNames.UnitOf(column) is not { } other || other == unit);
        return [.. unclaimed.OrderBy(column => DateParts.Unevenness(column, unit)).Take(MostRivalsForPart)];
    }

    /// <param name="parts">A year, then perhaps a month, then perhaps a day.</param>
    private DateSource? Apart(Column[] parts)
    {
        var source = Read(parts);
        if (source.Known.Length == 0 || source.Unit != UnitAt(parts.Length - 1))
        {
            return null;
        }

        if (source.Unit == TimeUnit.Day && Witnesses.OfWeekday(source.Dates) is not null)
        {
            return source;
        }

        if (parts is [_, var month, var day] && HoldsWeekdays(day, month))
        {
            return null;
        }

        var unnamed = Enumerable
            .Range(0, parts.Length)
            .Where(part => !DateParts.IsNamed(parts[part], UnitAt(part)))
            .ToArray();
        if (unnamed.Length == 0)
        {
            return source with { IsGuess = parts.Length == 1 && !source.IsOfTheCrash };
        }

        var looksRight = unnamed.All(part => DateParts.IsEvenlySpread(parts[part], UnitAt(part)));
        var isUnlikely = parts.Any(CountsRows) || (parts.Any(TimeNames.IsOfTheCrash) && !AreNeighbours(parts));
        if (!looksRight || isUnlikely || HasImpossibleDates(source, parts))
        {
            return null;
        }

        return source with
        {
            IsGuess = true,
        };
    }

    /// <summary>The rows of a short table, numbered from 1, look like months or days.</summary>
    private static bool CountsRows(Column column) =>
        Enumerable.Range(0, column.Codes.Length).All(row => DateParts.Number(column[row]) == row + 1);

    private static bool HasImpossibleDates(DateSource source, Column[] parts)
    {
        var values = parts.Select((part, index) => DateParts.Values(part, UnitAt(index))).ToArray();
        var whole = Enumerable.Range(0, source.Dates.Length).Count(row => values.All(part => part[row] is not null));
        return whole - source.Known.Length > MostImpossibleDates * whole;
    }

    /// <summary>
    /// A publisher who names the year plainly would not hide the month far from it under another name.
    /// </summary>
    private bool AreNeighbours(Column[] parts)
    {
        var places = Array.ConvertAll(parts, part => Array.IndexOf(samples, part));
        return places.Max() - places.Min() < parts.Length;
    }

    /// <summary>In the order of day and month that reads more of the dates, or that their weekdays bear out.</summary>
    private DateSource Read(params Column[] parts)
    {
        var time = TimeColumn.OfDatesOrYears(parts);
        var dayFirst = Array.ConvertAll(time.Column.Codes, code => time.Spellings[code].DayFirst);
        var monthFirst = Array.ConvertAll(time.Column.Codes, code => time.Spellings[code].MonthFirst);
        var lead = monthFirst.Count(date => date is not null) - dayFirst.Count(date => date is not null);
        var isOpen = lead == 0 && !dayFirst.SequenceEqual(monthFirst);
        var isMonthFirst = isOpen ? order == DateOrder.Mdy || Witnesses.OfWeekday(monthFirst) is not null : lead > 0;

        var own = Array.ConvertAll(parts, part => table.Columns[Array.IndexOf(samples, part)]);
        return new DateSource(own, time, isMonthFirst ? monthFirst : dayFirst);
    }
}

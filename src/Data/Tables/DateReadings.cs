using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A column of dates read both ways, day first and month first, and the evidence for each.</summary>
/// <param name="spellings">One for each of the column's distinct values.</param>
internal sealed class DateReadings(Table table, Column column, TimeSpelling[] spellings)
{
    /// <summary>
    /// Read the wrong way round, days in a row lie a month apart. A reading that spans this many times as long as the
    /// other is taken to be that one.
    /// </summary>
    private const int TellingSpanRatio = 10;

    private readonly DateTime?[] dayFirst = Array.ConvertAll(spellings, spelling => spelling.DayFirst);
    private readonly DateTime?[] monthFirst = Array.ConvertAll(spellings, spelling => spelling.MonthFirst);

    public DateTime?[] In(DateOrder order) => order == DateOrder.Dmy ? dayFirst : monthFirst;

    /// <param name="stepMinutes">How far apart the times should be. Null if they need not be regular.</param>
    /// <exception cref="InputException">The dates prove both orders, or leave it open.</exception>
    public (DateOrder Order, string Evidence) InferOrder(int? stepMinutes)
    {
        var provesDayFirst = FirstCode(spelling => spelling is { DayFirst: not null, MonthFirst: null });
        var provesMonthFirst = FirstCode(spelling => spelling is { DayFirst: null, MonthFirst: not null });
        if (provesDayFirst is { } dayCode && provesMonthFirst is { } monthCode)
        {
            throw BothOrders(dayCode, monthCode);
        }

        if (provesMonthFirst is { } monthProof)
        {
            return (DateOrder.Mdy, $"{Words.Quote(column.Values[monthProof])} can be read no other way");
        }

        if (provesDayFirst is { } dayProof)
        {
            return (DateOrder.Dmy, $"{Words.Quote(column.Values[dayProof])} can be read no other way");
        }

        if (FirstCode(spelling => spelling.DayFirst != spelling.MonthFirst) is not { } doubtful)
        {
            return (DateOrder.Dmy, "either order gives the same dates");
        }

        if (MoreRegularOrder(stepMinutes) is { } regular)
        {
            return (regular, "the times are more regular that way");
        }

        return WitnessedOrder() ?? throw EitherOrder(doubtful);
    }

    /// <summary>The order that a column of weekdays or of months bears out, if it bears out only one.</summary>
    private (DateOrder Order, string Evidence)? WitnessedOrder()
    {
        var rows = RowSample.Of(table.RowCount);
        var others = table.Columns.Where(other => other != column);
        var witnesses = new DateWitnesses([.. others.Select(other => RowSample.Take(other, rows))]);

        Column? WitnessOf(DateTime?[] times)
        {
            var dates = Array.ConvertAll(rows, row => times[column.Codes[row]]);
            return witnesses.OfWeekday(dates) ?? witnesses.OfNamedMonth(dates);
        }

        return (WitnessOf(dayFirst), WitnessOf(monthFirst)) switch
        {
            ({ } witness, null) => (DateOrder.Dmy, $"only that order agrees with {witness.Name}"),
            (null, { } witness) => (DateOrder.Mdy, $"only that order agrees with {witness.Name}"),
            _ => null,
        };
    }

    private static int DistinctDaysOfMonth(DateTime?[] times) => times.Select(time => time?.Day).Distinct().Count();

    private static TimeSpan? Span(DateTime?[] times) => times.Max() - times.Min();

    private DateOrder? MoreRegularOrder(int? stepMinutes) =>
        stepMinutes switch
        {
            TimeAxis.Month => OrderWithFewerDaysOfMonth(),
            > 0 => OrderWithFarShorterSpan(),
            _ => null,
        };

    /// <summary>Monthly figures are dated on the same day of each month.</summary>
    private DateOrder? OrderWithFewerDaysOfMonth()
    {
        var daysIfDayFirst = DistinctDaysOfMonth(dayFirst);
        var daysIfMonthFirst = DistinctDaysOfMonth(monthFirst);
        if (daysIfDayFirst == daysIfMonthFirst)
        {
            return null;
        }

        return daysIfDayFirst < daysIfMonthFirst ? DateOrder.Dmy : DateOrder.Mdy;
    }

    private DateOrder? OrderWithFarShorterSpan()
    {
        if (Span(dayFirst) * TellingSpanRatio < Span(monthFirst))
        {
            return DateOrder.Dmy;
        }

        if (Span(monthFirst) * TellingSpanRatio < Span(dayFirst))
        {
            return DateOrder.Mdy;
        }

        return null;
    }

    private int? FirstCode(Predicate<TimeSpelling> matches)
    {
        var code = Array.FindIndex(spellings, matches);
        return code < 0 ? null : code;
    }

    private InputException BothOrders(int dayFirstCode, int monthFirstCode)
    {
        var other = Words.Quote(column.Values[dayFirstCode]);
        var otherRow = table.RowNumbers[column.FirstRowOf(dayFirstCode)];
        return Error(
            monthFirstCode,
            $"has the month first, but {other} in row {otherRow} has the day first. Write them all as 2019-12-31."
        );
    }

    private InputException EitherOrder(int code) =>
        Error(
            code,
            $"could be {dayFirst[code]:d MMMM} or {monthFirst[code]:d MMMM}, and no other date says which. "
                + "Give --date-order dmy or --date-order mdy."
        );

    private InputException Error(int code, string problem) =>
        table.Error(column.FirstRowOf(code), column, $"{Words.Quote(column.Values[code])} {problem}");
}

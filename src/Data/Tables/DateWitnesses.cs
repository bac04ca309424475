namespace RoadRisk.Data.Tables;

/// <summary>The columns of years, months and weekdays that may bear out a reading of the dates.</summary>
/// <param name="columns">Those of a sample. The dates that are tried have one for each of its rows.</param>
internal sealed class DateWitnesses(Column[] columns)
{
    /// <summary>A few rows may be mistyped.</summary>
    private const double LeastAgreement = 0.98;

    /// <summary>
    /// A column of codes matches the weekdays of this many dates by chance about once in 5,000 tries.
    /// </summary>
    private const int FewestDatesForNumbers = 5;

    private const int DaysInWeek = 7;

    /// <summary>
    /// What to add to a weekday's number where Sunday is 0 or 7, where Monday is 0, and where Sunday is 1.
    /// </summary>
    private static readonly int[] Numberings = [0, 1, 6];

    private readonly (Column Column, int?[] Values)[] years = Holding(columns, TimeUnit.Year);
    private readonly (Column Column, int?[] Values)[] months = Holding(columns, TimeUnit.Month);
    private readonly (Column Column, int?[] Values)[] namedDays = Weekdays(columns, text =>
        (int?)WeekdayNames.Of(text)
    );
    private readonly (Column Column, int?[] Values)[] numberedDays = Weekdays(columns, WeekdayNumber);

    /// <summary>The first column that has the dates' years, if any does.</summary>
    public Column? OfYear(DateTime?[] dates) => Agreeing(years, dates, date => date.Year).FirstOrDefault();

    /// <summary>A column that is called the crash's year, and mostly has other years than the dates.</summary>
    public Column? AgainstYear(DateTime?[] dates)
    {
        var named = years.Where(year => TimeNames.IsOfTheCrash(year.Column));
        var against = named.Where(year => Agreement(year.Values, dates, date => date.Year) < 0.5);
        return against.Select(year => year.Column).FirstOrDefault();
    }

    /// <summary>Any column of ones agrees with dates in January, so the months must vary.</summary>
    public Column? OfMonth(DateTime?[] dates) =>
        Agreeing(months, dates, date => date.Month).FirstOrDefault(column => column.Values.Length > 2);

    /// <summary>
    /// Read the wrong way round, dates' months agree with a column of days, so a name must vouch for it.
    /// </summary>
    public Column? OfNamedMonth(DateTime?[] dates) =>
        Agreeing(months, dates, date => date.Month).FirstOrDefault(column => DateParts.IsNamed(column, TimeUnit.Month));

    public Column? OfWeekday(DateTime?[] dates)
    {
        var byName = Agreeing(namedDays, dates, date => (int)date.DayOfWeek).FirstOrDefault();
        var distinctDates = dates.OfType<DateTime>().DistinctBy(date => date.Date).Count();
        if (byName is not null || distinctDates < FewestDatesForNumbers)
        {
            return byName;
        }

        var byNumber = Numberings.SelectMany(added =>
            Agreeing(numberedDays, dates, date => ((int)date.DayOfWeek + DaysInWeek - added) % DaysInWeek)
        );
        return byNumber.FirstOrDefault(column => column.Values.Length > 2);
    }

    private static int? WeekdayNumber(string text) =>
        DateParts.Number(text) is <= DaysInWeek and var number ? number % DaysInWeek : null;

    private static (Column, int?[])[] Holding(Column[] columns, TimeUnit unit) =>
        [
            .. columns
                .Where(column => DateParts.CouldHold(column, unit))
                .Select(column => (column, DateParts.Values(column, unit))),
        ];

    private static (Column, int?[])[] Weekdays(Column[] columns, Func<string, int?> read)
    {
        var fitting = columns.Where(column =>
            RowSample.Share(column, text => read(text) is not null) >= DateParts.NearlyAll
        );
        return
        [
            .. fitting.Select(column => (column, Array.ConvertAll(column.Codes, code => read(column.Values[code])))),
        ];
    }

    private static IEnumerable<Column> Agreeing(
        (Column Column, int?[] Values)[] witnesses,
        DateTime?[] dates,
        Func<DateTime, int> partOf
    ) =>
        witnesses
            .Where(witness => Agreement(witness.Values, dates, partOf) >= LeastAgreement)
            .Select(witness => witness.Column);

    /// <summary>NaN if no row has both.</summary>
    private static double Agreement(int?[] values, DateTime?[] dates, Func<DateTime, int> partOf)
    {
        var compared = 0;
        var agreed = 0;
        for (var row = 0; row < dates.Length; row++)
        {
            if (values[row] is { } value && dates[row] is { } date)
            {
                compared++;
                agreed += value == partOf(date) ? 1 : 0;
            }
        }

        return (double)agreed / compared;
    }
}

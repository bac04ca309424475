using System.Globalization;
using RoadRisk.Data.Roles;

namespace RoadRisk.Data.Tables;

/// <summary>
/// A table with a row per year and a column per month, or the other way round, stacked to a row per month.
/// </summary>
/// <param name="Table">Has the columns that were neither years nor months.</param>
internal sealed record MonthGrid(Table Table, Column Months, Column Values)
{
    public const int MonthsInYear = 12;

    /// <summary>
    /// This share of a column's rows must be years or months, which leaves room for totals and notes.
    /// </summary>
    private const double LeastShare = 0.7;

    /// <summary>Null for a table of any other layout.</summary>
    public static MonthGrid? Of(Table table) => WithColumnPerMonth(table) ?? WithColumnPerYear(table);

    /// <summary>From 1, for "Jan", "janv.", "1", "01" or "M01".</summary>
    public static int? MonthOf(string text)
    {
        var bare = Marks.Strip(text).TrimEnd('.');
        if (int.TryParse(bare.TrimStart('M', 'm'), NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            return number is >= 1 and <= MonthsInYear ? number : null;
        }

        return MonthNames.Of(bare);
    }

    public static bool HoldsYears(Column column) => Mostly(column, IsYear);

    /// <summary>
    /// Twelve sites may be numbered as the months are, so a name or the header must say that they are months.
    /// </summary>
    public static bool NamesMonths(Column column) =>
        column.Values.Length > MonthsInYear
        && Mostly(column, text => MonthOf(text) is not null)
        && (TimeColumn.IsUsualName(column.Key) || column.Values.Any(text => MonthNames.Of(text) is not null));

    /// <summary>The financial year 2008/09 could be a month too.</summary>
    private static bool IsYear(string text)
    {
        var time = TimeSpelling.Of(text);
        return YearSpelling.Of(text) is not null && !time.HasDay && (!time.IsTime || YearSpelling.IsFinancial(text));
    }

    private static bool Mostly(Column column, Func<string, bool> test)
    {
        if (column.Values.Length > Limits.Months)
        {
            return false;
        }

        var passes = Array.ConvertAll(column.Values, text => test(text));
        return column.Codes.Count(code => passes[code]) >= LeastShare * column.Codes.Length;
    }

    private static MonthGrid? WithColumnPerMonth(Table table)
    {
        var months = Array.FindAll(table.Columns, column => MonthOf(column.Name) is not null);
        if (months.Length != MonthsInYear || months.DistinctBy(column => MonthOf(column.Name)).Count() != MonthsInYear)
        {
            return null;
        }

        // A year's total may itself be near 2000. Beside a column of months, those numbered 1 to 12 are zones.
        var others = table.Columns.Except(months).OrderByDescending(column => TimeColumn.IsUsualName(column.Key));
        if (others.Any(NamesMonths) || others.FirstOrDefault(HoldsYears) is not { } years)
        {
            return null;
        }

        var firstMonth = MonthOf(months[0].Name) ?? 1;
        return Stack(table, months, years, (header, cell) => Label(cell, header, firstMonth) ?? cell);
    }

    private static MonthGrid? WithColumnPerYear(Table table)
    {
        var years = Array.FindAll(table.Columns, column => IsBareYear(column.Name));
        if (years.Length < 2 || table.Columns.Except(years).FirstOrDefault(NamesMonths) is not { } months)
        {
            return null;
        }

        var firstMonth = months.Values.Select(MonthOf).OfType<int>().First();
        return Stack(table, years, months, (header, cell) => Label(header, cell, firstMonth) ?? cell);
    }

    private static bool IsBareYear(string name) => YearSpelling.Split(Marks.Strip(name)) is { Stem: "" or "FY" };

    /// <summary>
    /// The months of a financial year that come before its first in the calendar are in the next year.
    /// </summary>
    private static string? Label(string yearText, string monthText, int firstMonth)
    {
        if (YearSpelling.Of(yearText) is not { } year || MonthOf(monthText) is not { } month)
        {
            return null;
        }

        var isNextYear = month < firstMonth && YearSpelling.IsFinancial(yearText);
        return $"{(isNextYear ? year + 1 : year)}-{month:00}";
    }

    private static MonthGrid Stack(Table table, Column[] sources, Column side, Func<string, string, string> label)
    {
        Column[] others = [.. table.Columns.Except([side, .. sources])];
        var (stacked, headers, values) = table.Stack(sources, kept: [side, .. others]);
        var labels = new Dictionary<(string Header, string Cell), string>();
        var months = new ColumnBuilder();
        for (var row = 0; row < stacked.RowCount; row++)
        {
            var pair = (Header: headers[row], Cell: stacked.Columns[0][row]);
            if (!labels.TryGetValue(pair, out var month))
            {
                month = label(pair.Header, pair.Cell);
                labels[pair] = month;
            }

            months.Add(month);
        }

        table.Log?.Add(
            new Finding(table.File, "time", $"{side.Name}, with {values.Name}", "a grid of years by months")
        );
        return new MonthGrid(stacked with { Columns = stacked.Columns[1..] }, months.Build(side.Name), values);
    }
}

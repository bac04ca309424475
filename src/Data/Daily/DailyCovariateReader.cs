using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Daily;

/// <summary>Chooses the further regressors among a daily table's columns, and lays them on its grid.</summary>
internal static class DailyCovariateReader
{
    /// <summary>Columns that only repeat the date. The model has its own weekly and yearly patterns.</summary>
    private static readonly string[] CalendarNames =
    [
        "weekday",
        "dayofweek",
        "dow",
        "week",
        "weekend",
        "isweekend",
        "dayofyear",
        "doy",
        "quarter",
        "wochentag",
    ];

    public static List<DailyCovariate> Read(SeriesGrid grid, DailyOptions options, ICollection<string> choices)
    {
        var spare = SpareNumericColumns(grid.Layout, options.Series.Table.Decimal);
        var terms = ChooseTerms(grid.Layout, spare, options.Covariates);
        var covariates = terms.ConvertAll(term => Lay(grid, term.Column, term.Transform));
        if (covariates.Count > 0)
        {
            var used = Words.List(covariates.Select(covariate => covariate.Name));
            choices.Add(
                $"Used {used} as further regressors, which must be known without knowing the day's crashes. "
                    + "--covariates none leaves them out."
            );
        }

        var unused = spare.Except(terms.Select(term => term.Column)).Select(column => column.Name).ToArray();
        if (unused.Length > 0)
        {
            choices.Add($"Did not use the columns {Words.List(unused)}.");
        }

        return covariates;
    }

    /// <summary>The columns of numbers, or of yes and no, that are not the values, series, time or weather.</summary>
    private static Column[] SpareNumericColumns(SeriesLayout layout, DecimalMark? decimalMark)
    {
        var numbers = new NumberReader(layout.Table, decimalMark, warnings: []);
        return Array.FindAll(layout.Table.Columns, column => !IsInUse(column) && HoldsNumbers(column));

        bool IsInUse(Column column)
        {
            var isSeries = column.Name == layout.Series.Name || layout.SeriesParts.Contains(column);
            var isValueOrSeries = column.Name == layout.Value.Name || isSeries;
            var isTime = column == layout.Time.Column || layout.Time.Parts.Contains(column);
            return isValueOrSeries || isTime || WeatherReader.IsWeather(column);
        }

        bool HoldsNumbers(Column column)
        {
            var isEmpty = column.Values.Length <= 1;
            return numbers.IsNumeric(column) || (!isEmpty && NumberReader.YesOrNo(column) is not null);
        }
    }

    private static List<(Column Column, Transform Transform)> ChooseTerms(
        SeriesLayout layout,
        Column[] spare,
        string? formula
    )
    {
        var terms = formula is null
            ? UsedUnasked(layout, spare).Select(column => (column, Transform.None)).ToList()
            : CovariateFormula.Parse(formula, layout.Table, layout.Value);
        if (terms.Count > Limits.DailyCovariates)
        {
            throw layout.Table.Error(
                $"{terms.Count} further columns of numbers are over the limit of {Limits.DailyCovariates}. "
                    + "Choose among them with --covariates."
            );
        }

        return terms;
    }

    /// <summary>A column that is in one sum with the counts would give their forecast its own answer.</summary>
    private static IEnumerable<Column> UsedUnasked(SeriesLayout layout, Column[] spare)
    {
        var totals = TotalColumns.TiedTo(layout.Value, spare);
        TotalColumns.Record(layout.Table, totals, "in one sum with the counts, and so no covariates");
        return spare.Except(totals).Where(MayBeUsedUnasked);
    }

    private static bool MayBeUsedUnasked(Column column) =>
        UsualNames.ReasonToSkip(column) is null
        && !TimeColumn.IsUsualName(column.Key)
        && !CalendarNames.Contains(column.Key)
        && !UsualNames.Totals.Contains(column.Key);

    private static DailyCovariate Lay(SeriesGrid grid, Column column, Transform transform)
    {
        var name = transform.NameOf(column.Name);
        var values = grid.Lay(column);
        if (transform == Transform.None)
        {
            return new DailyCovariate(name, values);
        }

        for (var series = 0; series < values.Length; series++)
        {
            for (var day = 0; day < values[series].Length; day++)
            {
                if (values[series][day] is { } known)
                {
                    values[series][day] = Transformed(known, series, day);
                }
            }
        }

        return new DailyCovariate(name, values);

        double Transformed(double value, int series, int day)
        {
            if (transform == Transform.Factor)
            {
                throw new InputException(
                    $"--covariates: {name} cannot be used here. Give a column of 0 and 1 for each kind of day."
                );
            }

            var logarithm = transform.Apply(value);
            if (!double.IsFinite(logarithm))
            {
                throw grid.Error(series, day, column, $"{value} has no logarithm.");
            }

            return logarithm;
        }
    }
}

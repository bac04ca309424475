using MathNet.Numerics.Statistics;
using PublicHoliday;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Zones;

namespace RoadRisk.Data.Zones;

/// <summary>The exposure and the covariates, with a value for every zone and month.</summary>
internal sealed class ZoneExtras
{
    /// <summary>With fewer, the calendar cannot be told from the season.</summary>
    private const int FewestMonthsForCalendar = 36;

    /// <summary>A user's covariate may move crashes by a third; a day or two of holiday moves a month by a few percent.</summary>
    private const double UsersPriorSd = 0.15, CalendarPriorSd = 0.02;

    private readonly SeriesGrid grid;
    private readonly ICollection<string> warnings;
    private readonly List<(ZoneCovariate Covariate, double[][] Values)> covariates = [];

    public ZoneExtras(SeriesGrid grid, ZoneOptions options, ICollection<string> choices, ICollection<string> warnings)
    {
        (this.grid, this.warnings) = (grid, warnings);
        var table = grid.Layout.Table;
        if ((options.Exposure is null ? table.Find("exposure") : table.Named(options.Exposure, "--exposure")) is { } exposure)
        {
            Exposure = Filled(exposure, value => value > 0 ? value : double.NaN, "is not above zero. Leave the count empty for a month with no exposure, and this cell too.");
            TypicalExposure = [.. Exposure[0].Select((_, month) => Exposure.Select(zone => zone[month]).Median())];
            choices.Add($"Crashes are taken as proportional to the exposure in the column {exposure.Name}.");
        }

        foreach (var (column, transform) in CovariateFormula.Parse(options.Covariates ?? "", table, grid.Layout.Value))
        {
            var name = transform == Transform.None ? column.Name : $"{transform.ToString().ToLowerInvariant()}({column.Name})";
            Add(name, UsersPriorSd, transform switch
            {
                Transform.Factor => throw new InputException($"--covariates: {name} cannot be used here, since each zone has its own level already. Give a column of 0 and 1 for a change over time."),
                Transform.None => Filled(column, value => value, ""),
                _ => Filled(column, value => Math.Log(value + (transform == Transform.Log1p ? 1 : 0)), "has no logarithm."),
            });
        }

        if (options.WithCalendar && grid.Origin + 1 >= FewestMonthsForCalendar)
        {
            // Each is measured from its usual value in that month of the year, which the season has already.
            double[][] EveryZone(Func<DateTime, double> ofMonth)
            {
                double[] usual = [.. Enumerable.Range(1, ZonePanel.Season).Select(month => Enumerable.Range(2000, 56).Average(year => ofMonth(new DateTime(year, month, 1))))];
                double[] values = [.. grid.Values[0].Select((_, month) => ofMonth(grid.Axis[month]) - usual[grid.Axis[month].Month - 1])];
                return Array.ConvertAll(grid.Values, _ => values);
            }

            Add("working days", CalendarPriorSd, EveryZone(month => DaysOf(month).Sum(day => day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? -5.0 / 7 : 2.0 / 7)));
            Add("Easter week", CalendarPriorSd, EveryZone(month => DaysOf(month).Count(day => (day - UKBankHoliday.GoodFriday(month.Year)).Days is >= -4 and <= 3)));
        }
    }

    public double[][]? Exposure { get; }

    /// <summary>For a zone that has no rows.</summary>
    public double[]? TypicalExposure { get; }

    public ZoneCovariate[] Covariates => [.. covariates.Select(covariate => covariate.Covariate)];

    public double[][] CovariatesOf(int zone) => [.. covariates.Select(covariate => covariate.Values[zone])];

    private static IEnumerable<DateTime> DaysOf(DateTime month) => Enumerable.Range(0, DateTime.DaysInMonth(month.Year, month.Month)).Select(day => month.AddDays(day));

    /// <summary>In standard deviations around each zone's own mean over the fitted months.</summary>
    private void Add(string name, double priorSd, double[][] values)
    {
        var centred = Array.ConvertAll(values, zone => zone.Take(grid.Origin + 1).Mean() is var mean ? Array.ConvertAll(zone, value => value - mean) : zone);
        var sd = centred.SelectMany(zone => zone.Take(grid.Origin + 1)).RootMeanSquare();
        if (sd > 1e-9 * values.Max(zone => zone.MaximumAbsolute()))
        {
            covariates.Add((new ZoneCovariate(name, priorSd), Array.ConvertAll(centred, zone => Array.ConvertAll(zone, value => value / sd))));
        }
        else
        {
            warnings.Add($"{grid.Layout.Table.File}: left {name} out, because it never changes within a zone.");
        }
    }

    /// <summary>A month with no value takes that of a year earlier, so that a seasonal one stays seasonal, or else the nearest.</summary>
    /// <param name="transform">Gives what is not finite for a value that is refused.</param>
    private double[][] Filled(Column column, Func<double, double> transform, string problem)
    {
        var (laid, filled) = (grid.Lay(column), 0);
        double[][] result = [.. laid.Select((months, zone) =>
        {
            int[] known = [.. Enumerable.Range(0, months.Length).Where(month => months[month] is not null)];
            if (known.Length == 0)
            {
                throw grid.Error(zone, 0, column, $"zone {Words.Quote(grid.Names[zone])} has no value in any month. Give it one.");
            }

            return months.Select((given, month) =>
            {
                var source = given is not null ? month : known.Where(other => other < month && (month - other) % ZonePanel.Season == 0).DefaultIfEmpty(known.MinBy(other => Math.Abs(other - month))).Last();
                filled += given is null && (grid.Values[zone][month] is not null || (month > grid.Origin && month <= grid.Origin + months.Length - grid.Last - 1)) ? 1 : 0;
                return transform(months[source] ?? 0) is var value && double.IsFinite(value) ? value : throw grid.Error(zone, source, column, $"{months[source]} {problem}");
            }).ToArray();
        })];
        if (filled > 0)
        {
            warnings.Add($"{grid.Layout.Table.File}, column {column.Name}: filled {Words.Count(filled, "month")} from the same month of an earlier year, or else the nearest. To give the forecast months' values, add rows with the count empty.");
        }

        return result;
    }
}

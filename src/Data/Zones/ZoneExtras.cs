using MathNet.Numerics.Statistics;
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

    /// <summary>A user's covariate may move crashes by a third.</summary>
    private const double UsersPriorSd = 0.15;

    /// <summary>A day or two of holiday moves a month by a few percent.</summary>
    private const double CalendarPriorSd = 0.02;

    /// <summary>A spread of no more than this share of the largest value is only rounding error.</summary>
    private const double NegligibleSpread = 1e-9;

    private readonly SeriesGrid grid;
    private readonly ICollection<string> warnings;
    private readonly List<(ZoneCovariate Covariate, double[][] Values)> covariates = [];

    public ZoneExtras(SeriesGrid grid, ZoneOptions options, ICollection<string> choices, ICollection<string> warnings)
    {
        this.grid = grid;
        this.warnings = warnings;

        var table = grid.Layout.Table;
        var exposure = options.Exposure is null ? table.Find("exposure") : table.Named(options.Exposure, "--exposure");
        if (exposure is not null)
        {
            Exposure = ReadExposure(exposure);
            TypicalExposure = MedianOfEachMonth(Exposure);
            choices.Add($"Crashes are taken as proportional to the exposure in the column {exposure.Name}.");
        }

        foreach (var (column, transform) in CovariateFormula.Parse(options.Covariates ?? "", table, grid.Layout.Value))
        {
            AddUsersCovariate(column, transform);
        }

        if (options.WithCalendar && FittedMonths >= FewestMonthsForCalendar)
        {
            AddCalendarCovariate("working days", MonthCalendar.WorkingDays(grid.Axis, Months));
            AddCalendarCovariate("Easter week", MonthCalendar.EasterWeek(grid.Axis, Months));
        }
    }

    /// <summary>For each zone and month; null if the table has none.</summary>
    public double[][]? Exposure { get; }

    /// <summary>For a zone that has no rows.</summary>
    public double[]? TypicalExposure { get; }

    public ZoneCovariate[] Covariates => [.. covariates.Select(covariate => covariate.Covariate)];

    private int Months => grid.Values[0].Length;

    private int FittedMonths => grid.Origin + 1;

    public double[][] CovariatesOf(int zone) => [.. covariates.Select(covariate => covariate.Values[zone])];

    /// <summary>
    /// The month whose value stands in for an unknown one: the same month of the latest earlier year, so that a
    /// seasonal value stays seasonal, or else the nearest.
    /// </summary>
    private static int StandInFor(int month, int[] knownMonths)
    {
        var yearsEarlier = Array.FindAll(knownMonths, known =>
            known < month && (month - known) % ZonePanel.Season == 0
        );
        return yearsEarlier.Length > 0 ? yearsEarlier[^1] : knownMonths.MinBy(known => Math.Abs(known - month));
    }

    private double[][] ReadExposure(Column column)
    {
        const string Problem =
            "is not above zero. Leave the count empty for a month with no exposure, and this cell too.";
        return ReadFilled(column, value => value > 0 ? value : double.NaN, Problem);
    }

    private double[] MedianOfEachMonth(double[][] byZone) =>
        [.. Enumerable.Range(0, Months).Select(month => byZone.Select(zone => zone[month]).Median())];

    private void AddUsersCovariate(Column column, Transform transform)
    {
        var name = transform.NameOf(column.Name);
        if (transform == Transform.Factor)
        {
            throw new InputException(
                $"--covariates: {name} cannot be used here, since each zone has its own level already. "
                    + "Give a column of 0 and 1 for a change over time."
            );
        }

        var problem = transform == Transform.None ? "" : "has no logarithm.";
        AddStandardised(name, UsersPriorSd, ReadFilled(column, value => transform.Apply(value), problem));
    }

    private void AddCalendarCovariate(string name, double[] byMonth)
    {
        var sameInEveryZone = Array.ConvertAll(grid.Names, _ => byMonth);
        AddStandardised(name, CalendarPriorSd, sameInEveryZone);
    }

    /// <summary>In standard deviations around each zone's own mean over the fitted months.</summary>
    private void AddStandardised(string name, double priorSd, double[][] values)
    {
        var centred = Array.ConvertAll(values, Centred);
        var sd = centred.SelectMany(zone => zone.Take(FittedMonths)).RootMeanSquare();
        var largest = values.Max(zone => zone.MaximumAbsolute());
        if (sd > NegligibleSpread * largest)
        {
            var standardised = Array.ConvertAll(centred, zone => Array.ConvertAll(zone, value => value / sd));
            covariates.Add((new ZoneCovariate(name, priorSd), standardised));
        }
        else
        {
            warnings.Add($"{grid.Layout.Table.File}: left {name} out, because it never changes within a zone.");
        }
    }

    private double[] Centred(double[] months)
    {
        var mean = months.Take(FittedMonths).Mean();
        return Array.ConvertAll(months, value => value - mean);
    }

    /// <summary>A column's values for each zone and month, with every gap filled from another month.</summary>
    /// <param name="transform">Gives what is not finite for a value that is refused.</param>
    /// <param name="problem">Follows such a value, in the error.</param>
    private double[][] ReadFilled(Column column, Func<double, double> transform, string problem)
    {
        var given = grid.Lay(column);
        double[][] filled = [.. given.Select((months, zone) => FillZone(zone, months, column, transform, problem))];
        WarnOfGaps(column, given);
        return filled;
    }

    private double[] FillZone(int zone, double?[] given, Column column, Func<double, double> transform, string problem)
    {
        int[] knownMonths = [.. Enumerable.Range(0, Months).Where(month => given[month] is not null)];
        if (knownMonths.Length == 0)
        {
            var name = Words.Quote(grid.Names[zone]);
            throw grid.Error(zone, time: 0, column, $"zone {name} has no value in any month. Give it one.");
        }

        var filled = new double[Months];
        for (var month = 0; month < filled.Length; month++)
        {
            var source = given[month] is null ? StandInFor(month, knownMonths) : month;
            filled[month] = transform(given[source].GetValueOrDefault());
            if (!double.IsFinite(filled[month]))
            {
                throw grid.Error(zone, source, column, $"{given[source]} {problem}");
            }
        }

        return filled;
    }

    /// <summary>Only the gaps that matter are counted: those in a month with a count, or in one to forecast.</summary>
    private void WarnOfGaps(Column column, double?[][] given)
    {
        var horizon = Months - grid.Last - 1;
        var gaps = 0;
        for (var zone = 0; zone < given.Length; zone++)
        {
            for (var month = 0; month < Months; month++)
            {
                var hasCount = grid.Values[zone][month] is not null;
                var isForecast = month > grid.Origin && month <= grid.Origin + horizon;
                if (given[zone][month] is null && (hasCount || isForecast))
                {
                    gaps++;
                }
            }
        }

        if (gaps > 0)
        {
            warnings.Add(
                $"{grid.Layout.Table.File}, column {column.Name}: filled {Words.Count(gaps, "month")} "
                    + "from the same month of an earlier year, or else the nearest. "
                    + "To give the forecast months' values, add rows with the count empty."
            );
        }
    }
}

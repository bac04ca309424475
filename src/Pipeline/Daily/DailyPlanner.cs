using RoadRisk.Data.Daily;
using RoadRisk.Data.Series;
using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Daily;

namespace RoadRisk.Pipeline.Daily;

/// <summary>Chooses the holidays, and makes a job of each series and of each series' rehearsal.</summary>
/// <param name="file">What the report calls the input.</param>
internal sealed class DailyPlanner(string file, DailyInput input, DailySettings settings)
{
    /// <summary>A rehearsal holds out at most one day in three, so that most are left to fit.</summary>
    private const int FittedDaysPerHeldOut = 3;

    private SeriesGrid Grid => input.Grid;

    public (DailyPlan Plan, DailyJob[] Parts) Plan()
    {
        var horizon = settings.HorizonOrDefault();
        var origins = ForecastOrigins.Of(Grid, settings.Backtest, stride: horizon);
        var jobs = Jobs(origins, horizon, input.Choices);
        DailyChecks.Check(Grid, jobs);
        DailyChecks.Describe(input, jobs);
        DailyJob[] parts = [.. jobs, .. Rehearsals(horizon)];

        var setup = new DailySetup(
            File: file,
            Method: settings.Model,
            Seed: settings.Seed,
            Axis: Grid.Axis,
            IsBacktest: settings.Backtest,
            Values: Array.ConvertAll(jobs, job => job.Values),
            Choices: [.. input.Choices],
            Warnings: [.. input.Warnings]
        );
        var orders = jobs.Max(job => OrderSearch.Orders(job).Length);
        return (new DailyPlan(setup, parts.Length, orders, LastDay: Grid.Last), parts);
    }

    /// <summary>They hold out as long as the forecast is, up to a year. What they choose is not reported.</summary>
    private DailyJob[] Rehearsals(int horizon)
    {
        var spare = (Grid.Origin + 1) / FittedDaysPerHeldOut;
        var stretch = Math.Min(horizon, Math.Min(DailyJob.Year, spare));
        var rehearsal = Grid.Backtester.Rehearsal(stretch);
        return rehearsal is null ? [] : Jobs([rehearsal.Origin], horizon: stretch, choices: []);
    }

    /// <summary>
    /// Of the series with enough days. A term that never varies over a series' fitted days is left out of it.
    /// </summary>
    private DailyJob[] Jobs(int[] origins, int horizon, List<string> choices)
    {
        var isAuto = settings.Model == DailyMethod.Auto;
        var holidays = isAuto ? HolidayTerms(origins[0], choices) : [];
        var constant = new SortedSet<string>(StringComparer.Ordinal);
        var jobs = new List<DailyJob>();
        for (var series = 0; series < Grid.Values.Length; series++)
        {
            var job = JobWithoutTerms(series, origins, horizon);
            var ownTerms = input.TermsOf(series, origins[0]).Where(term => isAuto || term.Kind != TermKind.Detail);
            var varies = ownTerms.Concat(holidays).ToLookup(term => Varies(term, job));
            constant.UnionWith(varies[false].Where(term => term.Kind != TermKind.Holiday).Select(term => term.Name));
            if (job.KnownDays().Count() >= DailyJob.FewestDays)
            {
                jobs.Add(job with { Terms = [.. varies[true]] });
            }
        }

        if (constant.Count > 0)
        {
            var whose = Grid.Names.Length > 1 ? " of some series" : "";
            choices.Add($"Left out {Words.List(constant)}, which never varied over the fitted days{whose}.");
        }

        return [.. jobs];
    }

    private DailyJob JobWithoutTerms(int series, int[] origins, int horizon) =>
        new(
            Series: Grid.Names[series],
            First: input.First,
            Values: Grid.Values[series],
            Terms: [],
            Origins: origins,
            Horizon: horizon,
            Method: settings.Model,
            Limits: settings.Limits(input.First),
            Seed: settings.Seed
        );

    private static bool Varies(Term term, DailyJob job)
    {
        var fitted = job.KnownDays().Select(day => term.Values[day]).Where(double.IsFinite);
        return fitted.Distinct().Skip(1).Any();
    }

    private Term[] HolidayTerms(int origin, List<string> choices)
    {
        var first = input.First;
        var days = Grid.Values[0].Length;
        var calendars = settings.Countries().Select(country => HolidayCalendars.Of(country, first, days));
        var chosen = settings.Country is null
            ? Holidays.Likeliest(calendars, first, MeanCounts(origin))
            : calendars.SingleOrDefault();

        choices.Add(DescribeHolidays(chosen?.Country));
        return [Holidays.YearEnd(first, days), .. chosen?.Terms(first, days) ?? []];
    }

    /// <summary>Each fitted day's mean over the series, which all get the same calendar.</summary>
    private double?[] MeanCounts(int origin) =>
        [.. Enumerable.Range(0, origin + 1).Select(day => Grid.Values.Average(series => series[day]))];

    private string DescribeHolidays(string? country) =>
        (country, WasGiven: settings.Country is not null) switch
        {
            (null, true) => "Used no public holidays.",
            (null, false) =>
                "Used no public holidays, since no country's stand out in the counts. --country adds them.",
            (_, true) => $"Used the public holidays of {country}.",
            (_, false) => $"Used the public holidays of {country}, which fit the counts best. "
                + "If that is the wrong country, give --country.",
        };
}

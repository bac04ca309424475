using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Crashes;
using RoadRisk.Reports.Daily;

namespace RoadRisk.Pipeline.Daily;

/// <summary>The first parts are the series. Any further ones are their rehearsals.</summary>
internal sealed record DailyPlan(DailySetup Setup, int Parts, int Orders, int LastDay) : IPlan
{
    public Fan Fan() => new(Parts, 0) { Trials = Orders };
}

/// <summary>Reads and checks the days and the weather, chooses the holidays, and makes a job of each series.</summary>
internal sealed class PlanDays(Backend backend) : PlanStep<DailyPlan>(backend)
{
    protected override async Task<(DailyPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var (files, settings) = (await InputsAsync(manifest), StudySettings.Read<DailySettings>(manifest.Settings));
        var reading = settings.Prepare ?? new CrashSettings { Time = settings.Time, Sheet = settings.Sheet, Encoding = settings.Encoding, DateOrder = settings.DateOrder };
        var prepared = CrashFiles.Prepare(files[0].Role == DailyAnalysis.Days && settings.Count is null ? [CrashFiles.AsRecords(files[0], reading)] : files, reading, datesOnly: true);
        var input = new DailyInput(
            prepared is null ? (files[0].Name, files[0].Bytes) : prepared.WhyNoDays() is { } reason ? throw new InputException(reason) : (CrashTables.DaysFile, new CrashTables(prepared).Days()),
            Array.Find(files, file => file.Role == DailyAnalysis.Weather) is { } weather ? (weather.Name, weather.Bytes) : null,
            (prepared is null ? settings : settings with { Time = null, Sheet = null, Encoding = null }).ForReader());
        input.Choices.InsertRange(0, CrashFiles.Choices(prepared));
        input.Warnings.InsertRange(0, prepared?.Warnings ?? []);

        var (grid, horizon) = (input.Grid, settings.ForReader().Horizon);
        var jobs = Jobs(input, settings, settings.Origins(grid, horizon), horizon, input.Choices);
        Check(input, jobs);
        Describe(input, jobs);

        // With no later day to check against, everything is fitted again without the last ones.
        var held = Math.Min(horizon, Math.Min(DailyJob.Year, (grid.Origin + 1) / 3));
        var rehearsals = grid.Last > grid.Origin ? [] : Jobs(input, settings, [grid.Origin - held], held, []);
        var setup = new DailySetup(
            prepared is null ? files[0].Name : Words.List(prepared.Files), settings.Model, settings.Seed, grid.Axis, settings.Backtest, Array.ConvertAll(jobs, job => job.Values), [.. input.Choices], [.. input.Warnings]);
        return (new DailyPlan(setup, jobs.Length + rehearsals.Length, jobs.Max(job => OrderSearch.Orders(job).Length), grid.Last), [.. jobs, .. rehearsals]);
    }

    /// <summary>Of the series with enough days. A term that never varies over a series' fitted days is left out of it.</summary>
    private static DailyJob[] Jobs(DailyInput input, DailySettings settings, int[] origins, int horizon, List<string> choices)
    {
        var (grid, holidays) = (input.Grid, settings.Model == DailyMethod.Auto ? HolidayTerms(input, settings, origins[0], choices) : []);
        var (jobs, constant) = (new List<DailyJob>(), new SortedSet<string>(StringComparer.Ordinal));
        foreach (var (series, values) in grid.Values.Index())
        {
            var job = new DailyJob(grid.Names[series], input.First, values, [], origins, horizon, settings.Model, settings.Limits(input.First), settings.Seed);
            var varies = input.TermsOf(series, origins[0]).Where(term => term.Kind != TermKind.Detail || settings.Model == DailyMethod.Auto).Concat(holidays)
                .ToLookup(term => job.KnownDays().Select(day => term.Values[day]).Where(double.IsFinite).Distinct().Skip(1).Any());
            constant.UnionWith(varies[false].Where(term => term.Kind != TermKind.Holiday).Select(term => term.Name));
            jobs.AddRange(job.KnownDays().Count() >= DailyJob.FewestDays ? [job with { Terms = [.. varies[true]] }] : []);
        }

        choices.AddRange(constant.Count == 0 ? [] : [$"Left out {Words.List(constant)}, which never varied over the fitted days{(grid.Names.Length > 1 ? " of some series" : "")}."]);
        return [.. jobs];
    }

    private static Term[] HolidayTerms(DailyInput input, DailySettings settings, int origin, List<string> choices)
    {
        var (first, days) = (input.First, input.Grid.Values[0].Length);
        var calendars = settings.Countries().Select(country => HolidayCalendars.Of(country, first, days));
        double?[] means = [.. Enumerable.Range(0, origin + 1).Select(day => input.Grid.Values.Average(series => series[day]))];
        var chosen = settings.Country is null ? Holidays.Likeliest(calendars, first, means) : calendars.SingleOrDefault();
        choices.Add(chosen is null ? $"Used no public holidays{(settings.Country is null ? ", since no country's stand out in the counts. --country adds them" : "")}."
            : $"Used the public holidays of {chosen.Country}{(settings.Country is null ? ", which fit the counts best. If that is the wrong country, give --country" : "")}.");
        return [Holidays.YearEnd(first, days), .. chosen?.Terms(first, days) ?? []];
    }

    private static void Check(DailyInput input, DailyJob[] jobs)
    {
        var (grid, table) = (input.Grid, input.Grid.Layout.Table);
        if (!jobs.Any(job => job.KnownDays().Any(day => job.Values[day] > 0)))
        {
            throw table.Error(jobs.Length == 0 ? $"a forecast needs at least {DailyJob.FewestDays} days with a value to fit, and there are fewer in {grid.Axis.Span(0, grid.Origin)}."
                : $"every value of {grid.Layout.Value.Name} in {grid.Axis.Span(0, grid.Origin)} is zero. Check that --count names the crashes.");
        }

        if (jobs[0].Limits.Break is { } day && (day < DailyJob.FewestDays || day > grid.Origin))
        {
            throw table.Error($"--trend-break must be among the fitted days, {grid.Axis.Span(0, grid.Origin)}, and after the first {DailyJob.FewestDays}.");
        }

        if (jobs.Any(job => 4 * job.Limits.Harmonics > job.KnownDays().Count() || (job.Limits.Harmonics > 0 && job.Years() == 0)))
        {
            throw table.Error("--harmonics needs a year of fitted days. Leave it out.");
        }

        foreach (var (series, values) in grid.Values.Index().Where(_ => jobs[0].Method == DailyMethod.Auto))
        {
            if (Array.FindIndex(values, value => value % 1 > 0) is >= 0 and var fraction)
            {
                throw grid.Error(series, fraction, grid.Layout.Value, $"{values[fraction]} is not a count. For rates or amounts, use --model paper.");
            }
        }
    }

    private static void Describe(DailyInput input, DailyJob[] jobs)
    {
        void Warn(IEnumerable<string> names, string problem) => input.Warnings.AddRange(Words.About(names, list => $"{list} had {problem}"));
        Warn(input.Grid.Names.Except(jobs.Select(job => job.Series)), $"under {DailyJob.FewestDays} days to fit, and got no forecast.");
        Warn(jobs.Where(job => job.Years() == 0).Select(job => job.Series), "under a year of data, and got a simpler model with no yearly season. Its forecasts beyond a few weeks may be far out.");
        Warn(jobs.Where(job => job.Years() == 1).Select(job => job.Series), "under two years of data, and got a simpler model with a smoother yearly season. A seasonal dip or peak at its end may be taken for a lasting change.");

        int Unknown(int first, int days) => Enumerable.Range(first, days).Count(day => jobs.Any(job => job.Terms.Any(term => double.IsNaN(term.Values[day]))));
        var (fitted, ahead) = (Unknown(0, jobs[0].FittedDays()), Unknown(jobs[0].FittedDays(), jobs[0].Horizon));
        input.Choices.AddRange(fitted == 0 ? [] : [$"Weather or a regressor is unknown on {Words.Count(fitted, "fitted day")}, and was taken as usual for the time of year."]);
        input.Choices.AddRange(!jobs.Any(job => job.Terms.Any(term => term.Kind != TermKind.Holiday)) ? []
            : [ahead == 0 ? "The forecast uses the weather and regressors that are given for its days."
                : $"Weather or a regressor is not given for {ahead:N0} of the {Words.Count(jobs[0].Horizon, "forecast day")}. Each path borrows it from a past year at that time of year, which widens the intervals."]);
    }
}

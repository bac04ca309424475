using RoadRisk.Data.Daily;
using RoadRisk.Data.Series;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Pipeline.Daily;

/// <summary>Refuses the daily jobs that cannot be fitted, and says where the rest are short of data.</summary>
internal static class DailyChecks
{
    /// <summary>A Fourier pair has two coefficients, and this leaves two days for each.</summary>
    private const int DaysPerHarmonic = 4;

    /// <exception cref="Data.InputException">
    /// There is nothing to fit, or an option asks for more than there is.
    /// </exception>
    public static void Check(SeriesGrid grid, DailyJob[] jobs)
    {
        if (WhyNoFit(grid, jobs) is { } problem)
        {
            throw grid.Layout.Table.Error(problem);
        }

        if (jobs[0].Method == DailyMethod.Auto)
        {
            CheckWholeNumbers(grid);
        }
    }

    public static void Describe(DailyInput input, DailyJob[] jobs)
    {
        WarnOfShortSeries(input, jobs);
        DescribeUnknownTerms(input.Choices, jobs);
    }

    private static string? WhyNoFit(SeriesGrid grid, DailyJob[] jobs)
    {
        var fitted = grid.Axis.Span(0, grid.Origin);
        if (jobs.Length == 0)
        {
            return $"a forecast needs at least {DailyJob.FewestDays} days with a value to fit, "
                + $"and there are fewer in {fitted}.";
        }

        if (!jobs.Any(HasCrashes))
        {
            var column = grid.Layout.Value.Name;
            return $"every value of {column} in {fitted} is zero. Check that --count names the crashes.";
        }

        if (jobs[0].Limits.Break is { } day && (day < DailyJob.FewestDays || day > grid.Origin))
        {
            return $"--trend-break must be among the fitted days, {fitted}, and after the first {DailyJob.FewestDays}.";
        }

        return jobs.Any(IsTooShortForHarmonics) ? "--harmonics needs a year of fitted days. Leave it out." : null;
    }

    private static bool HasCrashes(DailyJob job) => job.KnownDays().Any(day => job.Values[day] > 0);

    private static bool IsTooShortForHarmonics(DailyJob job)
    {
        if (job.Limits.Harmonics is not { } harmonics || harmonics == 0)
        {
            return false;
        }

        return DaysPerHarmonic * harmonics > job.KnownDays().Count() || job.Years() == 0;
    }

    private static void CheckWholeNumbers(SeriesGrid grid)
    {
        foreach (var (series, values) in grid.Values.Index())
        {
            var day = Array.FindIndex(values, value => value % 1 > 0);
            if (day >= 0)
            {
                var problem = $"{values[day]} is not a count. For rates or amounts, use --model paper.";
                throw grid.Error(series, day, grid.Layout.Value, problem);
            }
        }
    }

    private static void WarnOfShortSeries(DailyInput input, DailyJob[] jobs)
    {
        void Warn(IEnumerable<string> names, string problem) =>
            input.Warnings.AddRange(Words.About(names, list => $"{list} had {problem}"));

        IEnumerable<string> WithWholeYears(int years) =>
            jobs.Where(job => job.Years() == years).Select(job => job.Series);

        var unfitted = input.Grid.Names.Except(jobs.Select(job => job.Series));
        Warn(unfitted, $"under {DailyJob.FewestDays} days to fit, and got no forecast.");
        Warn(
            WithWholeYears(0),
            "under a year of data, and got a simpler model with no yearly season. "
                + "Its forecasts beyond a few weeks may be far out."
        );
        Warn(
            WithWholeYears(1),
            "under two years of data, and got a simpler model with a smoother yearly season. "
                + "A seasonal dip or peak at its end may be taken for a lasting change."
        );
    }

    private static void DescribeUnknownTerms(List<string> choices, DailyJob[] jobs)
    {
        var terms = jobs.SelectMany(job => job.Terms).ToArray();
        bool IsUnknown(int day) => terms.Any(term => double.IsNaN(term.Values[day]));

        var fittedDays = jobs[0].FittedDays();
        var unknownFitted = Enumerable.Range(0, fittedDays).Count(IsUnknown);
        if (unknownFitted > 0)
        {
            choices.Add(
                $"Weather or a regressor is unknown on {Words.Count(unknownFitted, "fitted day")}, "
                    + "and was taken as usual for the time of year."
            );
        }

        if (terms.All(term => term.Kind == TermKind.Holiday))
        {
            return;
        }

        var horizon = jobs[0].Horizon;
        var unknownAhead = Enumerable.Range(fittedDays, horizon).Count(IsUnknown);
        if (unknownAhead == 0)
        {
            choices.Add("The forecast uses the weather and regressors that are given for its days.");
            return;
        }

        choices.Add(
            $"Weather or a regressor is not given for {unknownAhead:N0} of the {Words.Count(horizon, "forecast day")}. "
                + "Each path borrows it from a past year at that time of year, which widens the intervals."
        );
    }
}

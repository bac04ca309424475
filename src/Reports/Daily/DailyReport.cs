using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;
using static RoadRisk.Reports.Daily.DailyResult;

namespace RoadRisk.Reports.Daily;

internal static class DailyReport
{
    private static readonly string[] Weekdays = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
    private static readonly string[] VariantNames = ["weather", "no weather", "weather and further terms"];

    public static byte[] Render(DailyResult result)
    {
        var (setup, series, largest) = (result.Setup, result.Series, result.Largest);
        var worst = largest.Weekdays.Index().MaxBy(day => day.Item.Mean);
        return Report.Render(
            "Daily forecasts",
            $"{setup.File} · fitted to {setup.Axis.Span(0, series.Origin)} · model {Json.Word(setup.Method)}",
            result.Digest(),
            Page.Tiles(
            [
                (Weekdays[worst.Index], $"is the worst day, at {Signed(worst.Item.Mean)} on the average"),
                .. largest.Effects.Where(effect => effect.Term == "rain").Select(rain => (Signed(rain.Change.Mean), $"on a wet day ({Range(rain.Change)})")),
                SeriesViews.ErrorTile(series),
            ]),
            [
                Forecasts(result),
                Patterns(result),
                SeriesViews.Evidence(series, Json.Word(setup.Method), [.. result.Variants().Select(variant => ($"The paper's variant {variant.Variant} ({VariantNames[variant.Variant - 1]})", variant.Scores))]),
                Search(result),
                Residuals(result),
            ]);
    }

    private static string Signed(double share) => $"{100 * share:+0.0;−0.0;0.0}%";

    private static string Range(Estimate change) => $"{Signed(change.Lower)} to {Signed(change.Upper)}";

    private static Html Deck(DailyResult result, string id, (string, string)[] slots, Func<int, Chart?[]> charts, bool sideBySide = true) =>
        Page.Deck(id, "Series", [.. result.Fits.Select(NameOf)], slots, charts, sideBySide);

    /// <summary>With a first column that names the series, if there are several.</summary>
    private static Html Table(DailyResult result, string id, string noun, string[] headings, Func<DailySummary, IEnumerable<(string, double?)[]>> rows) => result.Fits.Length == 1
        ? Page.LongTable(id, noun, headings, 0, [.. rows(result.Fits[0])])
        : Page.LongTable(id, noun, ["Series", .. headings], 0, [.. result.Fits.SelectMany(fit => rows(fit).Select(row => ((string, double?)[])[(NameOf(fit), null), .. row]))]);

    private static Section Forecasts(DailyResult result)
    {
        var axis = result.Setup.Axis;
        Chart? Weeks(int series)
        {
            var weeks = Array.FindAll(result.Fits[series].Totals, total => total is { Period: "week", Days: 7 });
            double[] starts = [.. weeks.SelectMany(week => Chart.Times(axis, week.First, 1))];
            double[] observed = [.. weeks.Select(week => result.Setup.Values[series].Skip(week.First).Take(7).Aggregate((double?)0, (sum, day) => sum + day) ?? double.NaN)];
            return weeks.Length == 0 ? null : new Chart("Week starting", "Crashes a week",
                [.. Trace.Of("Forecast, with its 95% interval", starts, Array.ConvertAll(weeks, week => week.Sum), isForecast: true), .. observed.Any(double.IsFinite) ? [new Trace("What happened", Mark.Observed, starts, observed)] : Array.Empty<Trace>()])
            { IsOverTime = true };
        }

        return new Section("forecast", "Forecast", $"""
            {Deck(result, "fan", [("Day by day", "daily.csv has every day."), ("Week by week", "Totals come from joint paths, so their intervals allow for a run of high or low days.")],
                series => [SeriesViews.Fan(axis, result.Fits[series].Forecasts[0], result.Setup.Values[series], past: Math.Clamp(2 * result.Series.Horizon, 56, 180), "Crashes a day"), Weeks(series)], sideBySide: false)}
            <h3>Month by month</h3>
            {Table(result, "months", "months", ["Month", "Days", "Forecast", "95% interval"], fit => fit.Totals.Where(total => total.Period == "month").Select(total => ((string, double?)[])
                [($"{axis[total.First]:yyyy-MM}", null), ($"{total.Days}", total.Days), ($"{total.Sum.Mean:N0}", total.Sum.Mean), (Interval(total.Sum), total.Sum.Upper)]))}
            """);
    }

    private static Section Patterns(DailyResult result)
    {
        static string InWords(Estimate change) => change.Lower > 0 ? "more crashes" : change.Upper < 0 ? "fewer crashes" : "no clear effect";
        Chart? Year(Estimate[] profile)
        {
            var points = profile.Select((change, point) => (Month: (result.Setup.Axis[point * DailySummary.YearStep].DayOfYear - 1) / 30.5 + 1, Change: change)).OrderBy(point => point.Month).ToArray();
            return profile.Length == 0 ? null : new Chart("Time of year", "Above or below the level (%)", Trace.Of("Season", [.. points.Select(point => point.Month)], [.. points.Select(point => point.Change)], scale: 100))
            { Ticks = Chart.Months };
        }

        Chart Week(Estimate[] days) => new("Weekday", "Above or below the average (%)",
            [new Trace("Weekday", Mark.Bars, Chart.Ordinals(7), [.. days.Select(day => 100 * day.Mean)]), new Trace("", Mark.Intervals, Chart.Ordinals(7), [.. days.Select(day => 100 * day.Lower)], [.. days.Select(day => 100 * day.Upper)])])
        { Ticks = Array.ConvertAll(Weekdays, day => day[..3]) };
        return new Section("patterns", "Seasons and weather", $"""
            {Deck(result, "profile", [("The week", "With 95% intervals."), ("The year", "What is left of the season once weather and holidays are allowed for.")], series => [Week(result.Fits[series].Weekdays), Year(result.Fits[series].Year)])}
            {(result.Fits.All(fit => fit.Effects.Length == 0) ? Html.Of($"<p>The model has no weather or holiday terms.</p>") : Html.Of($"""
                <h3>What each kind of day does</h3>
                {Table(result, "effects", "effects", ["Day", "Has", "Change", "95% interval"], fit => fit.Effects.Select((effect, index) => ((string, double?)[])
                    [(effect.Meaning, index), (InWords(effect.Change), null), (Signed(effect.Change.Mean), effect.Change.Mean), (Range(effect.Change), effect.Change.Upper)]))}
                <p class="note">Each is against an otherwise similar day. It includes any change in how much people drive, so it is not the risk per journey. {CoefficientsFile} has every coefficient.</p>
                """))}
            """);
    }

    private static Section Search(DailyResult result) => new("search", "The paper's search", $"""
        <p>{(result.Setup.Method == DailyMethod.Auto ? "The paper's regressions were fitted too, for comparison. " : "")}For {NameOf(result.Largest)}, the lowest BIC is that of {result.Describe(result.Largest.Candidates[0])}.</p>
        {Table(result, "bic", "candidates", ["Errors", "Variant", "Harmonics", "Trend to", "Log-likelihood", "BIC"], fit => fit.Candidates.Select((candidate, rank) => ((string, double?)[])
        [
            ($"{candidate.Order}", rank), ($"{candidate.Variant}", candidate.Variant), ($"{candidate.Harmonics}", candidate.Harmonics), (candidate.Break is { } day ? result.Setup.Axis.Label(day) : Figures.None, candidate.Break),
            (Figures.Fixed(candidate.LogLikelihood, 1), candidate.LogLikelihood), (Figures.Fixed(candidate.Bic, 1), candidate.Bic),
        ]))}
        """);

    private static Section Residuals(DailyResult result)
    {
        Chart[] Charts(ResidualCheck check)
        {
            var (lags, chance) = (check.Autocorrelation.Length, 2 / Math.Sqrt(check.Residuals.Count(float.IsFinite)));
            return
            [
                new("Date", "Error (standard deviations)", [new Trace("", Mark.Observed, Chart.Times(result.Setup.Axis, 0, check.Residuals.Length), Array.ConvertAll(check.Residuals, residual => Math.Round(residual, 2)))]) { IsOverTime = true },
                new("Days apart", "Autocorrelation", [new Trace("Errors", Mark.Bars, Chart.Ordinals(lags), check.Autocorrelation), new Trace("Range due to chance", Mark.Band, [0, lags + 1], [-chance, -chance], [chance, chance])]),
            ];
        }

        var patterned = Array.FindAll(result.Fits, fit => fit.Check.LjungBox < 0.01);
        return new Section("residuals", "Residual checks", $"""
            <p>{(patterned.Length == 0 ? "The errors one day ahead show no pattern over three weeks (Ljung–Box test, p above 0.01)."
                : $"The errors one day ahead keep some pattern in {Words.List(patterned.Select(NameOf), 5)} (Ljung–Box test, p below 0.01), so the model misses something. The hold-out check shows whether it matters.")}</p>
            {Deck(result, "residual", [("Errors one day ahead", "Most should lie within ±2, with no runs."), ("Are errors related?", "About one bar in twenty should leave the band.")], series => Charts(result.Fits[series].Check))}
            """);
    }
}

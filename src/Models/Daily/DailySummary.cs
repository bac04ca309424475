using MathNet.Numerics.Distributions;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Daily;

/// <summary>The sum over a calendar week or month, or over the part of it that is forecast.</summary>
/// <param name="Period">"week", "month", or "all".</param>
internal sealed record Total(string Period, int First, int Days, Estimate Sum);

/// <param name="Change">A share of the day's mean.</param>
internal sealed record Effect(string Term, string Meaning, Estimate Change);

/// <param name="Autocorrelation">At lags of 1, 2, 3… days.</param>
/// <param name="LjungBox">The chance of so much autocorrelation in independent residuals.</param>
internal sealed record ResidualCheck(float[] Residuals, double[] Autocorrelation, double LjungBox)
{
    private const int Lags = 21;

    public static ResidualCheck Of(double[] residuals, int fittedLags)
    {
        var (count, mean) = (residuals.Count(double.IsFinite), residuals.Where(double.IsFinite).Average());
        var centred = Array.ConvertAll(residuals, residual => double.IsFinite(residual) ? residual - mean : 0);
        double[] correlations = [.. Enumerable.Range(1, Lags).Select(lag => Lanes.Dot(centred.AsSpan(lag), centred.AsSpan(0, centred.Length - lag)) / Math.Max(1e-300, Lanes.Dot(centred, centred)))];
        var statistic = count * (count + 2.0) * correlations.Select((correlation, lag) => correlation * correlation / (count - lag - 1)).Sum();
        return new ResidualCheck(Array.ConvertAll(residuals, residual => (float)residual), correlations, 1 - ChiSquared.CDF(Lags - fittedLags, statistic));
    }
}

/// <summary>All that is published of one series.</summary>
/// <param name="Forecasts">From each origin.</param>
/// <param name="Weekdays">From Monday, as shares above or below the average day. <paramref name="Year"/> is the same for the 365 days from the first.</param>
/// <param name="Candidates">The paper's search, best first.</param>
/// <param name="Variants">The forecasts of the best candidate of each of the paper's variants, where there is anything to score them on.</param>
internal sealed record DailySummary(
    SeriesForecast[] Forecasts, Total[] Totals, Parameter[] Coefficients, Effect[] Effects, Estimate[] Weekdays, Estimate[] Year, ResidualCheck Check, Candidate[] Candidates, Dictionary<int, SeriesForecast[]> Variants)
{
    /// <summary>The profile of the year has a point every so many days.</summary>
    public const int YearStep = 3;

    private const int Paths = 4000, ComparisonPaths = 400;

    public static DailySummary Of(DailyJob job, Candidate[] candidates)
    {
        IDailyModel model = job.Method == DailyMethod.Paper ? new ArmaModel(job, candidates[0], withErrors: true) : new CountModel(job);
        var (terms, usual, totals) = (model.Design.Terms, Math.Max(1e-9, job.KnownDays().Average(day => job.Values[day] ?? 0)), new List<Total>());
        var forecasts = Forecast(job, model, Paths, paths => totals.AddRange(TotalsOf(job, paths)));

        Estimate Change(Func<int, double> weight)
        {
            var (weights, product) = (terms.Select((_, term) => weight(term)).ToArray(), new double[terms.Length]);
            model.Covariance.Apply(weights, product);
            var (mean, reach) = (Lanes.Dot(weights, model.Coefficients), Normal.InvCDF(0, 1, Outcome.UpperTail) * Math.Sqrt(Math.Max(0, Lanes.Dot(weights, product))));
            double Share(double value) => model.IsLogLinear ? Math.Exp(value) - 1 : value / usual;
            return new Estimate(Share(mean), Share(mean - reach), Share(mean + reach));
        }

        Estimate Profile(TermKind kind, int day, double centre) => Change(term => terms[term].Kind == kind ? model.Design.Columns[term][day] - centre : 0);
        var isScored = job.Values.Skip(job.FittedDays()).Any(value => value is not null);
        return new DailySummary(
            forecasts,
            [.. totals],
            [.. terms.Select((term, i) => new Parameter(term.Name, model.Coefficients[i], model.Covariance[i, i] > 0 ? Math.Sqrt(model.Covariance[i, i]) : null)), .. model.Parameters],
            [.. terms.Index().Where(term => term.Item.Meaning.Length > 0 && model.Covariance[term.Index, term.Index] > 0).Select(term => new Effect(term.Item.Name, term.Item.Meaning, Change(other => other == term.Index ? 1 : 0)))],
            [.. Enumerable.Range(0, 7).OrderBy(day => Design.WeekdayOf(job, day)).Select(day => Profile(TermKind.Weekday, day, 1.0 / 7))],
            terms.Any(term => term.Kind == TermKind.Season) && job.Values.Length >= DailyJob.Year ? [.. Enumerable.Range(0, DailyJob.Year / YearStep + 1).Select(point => Profile(TermKind.Season, point * YearStep, 0))] : [],
            ResidualCheck.Of(model.Residuals, job.Method == DailyMethod.Paper ? candidates[0].Order.Count() : 2),
            candidates,
            candidates.Where(_ => isScored).DistinctBy(candidate => candidate.Variant).ToDictionary(candidate => candidate.Variant, candidate =>
                job.Method == DailyMethod.Paper && candidate == candidates[0] ? forecasts : Forecast(job, new ArmaModel(job, candidate, withErrors: false), ComparisonPaths, _ => { })));
    }

    /// <param name="useFirst">Is given the paths from the first origin.</param>
    private static SeriesForecast[] Forecast(DailyJob job, IDailyModel model, int count, Action<float[][]> useFirst) => Array.ConvertAll(job.Origins, origin =>
    {
        var paths = model.Paths(origin, count, new RandomStream(job.Seed, $"{origin}/{job.Series}", 0));
        if (origin == job.Origins[0])
        {
            useFirst(paths);
        }

        return SeriesForecast.Of(job.Series, origin, paths, job.Values, job.FittedDays() < DailyJob.BaselineLag ? 7 : DailyJob.BaselineLag);
    });

    private static IEnumerable<Total> TotalsOf(DailyJob job, float[][] paths)
    {
        (string Name, Func<int, int> Key)[] periods = [("all", _ => 0), ("month", day => job.First.AddDays(day) is var date ? 12 * date.Year + date.Month : 0), ("week", day => day - Design.WeekdayOf(job, day))];
        return periods.SelectMany(period => Enumerable.Range(job.FittedDays(), job.Horizon).GroupBy(period.Key).Select(days =>
        {
            var sums = new float[paths[0].Length];
            foreach (var values in days.Select(day => paths[day - job.FittedDays()]))
            {
                for (var path = 0; path < sums.Length; path++)
                {
                    sums[path] += values[path];
                }
            }

            return new Total(period.Name, days.First(), days.Count(), new SampleDistribution(sums).Estimate());
        }));
    }
}

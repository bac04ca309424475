using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Daily;

/// <summary>All that is published of one series.</summary>
/// <param name="Forecasts">From each origin.</param>
/// <param name="Weekdays">From Monday, as shares above or below the average day.</param>
/// <param name="Year">The same for the 365 days from the first.</param>
/// <param name="Candidates">The paper's search, best first.</param>
/// <param name="Variants">
/// The forecasts of the best candidate of each of the paper's variants, where there is anything to score them on.
/// </param>
internal sealed record DailySummary(
    SeriesForecast[] Forecasts,
    Total[] Totals,
    Parameter[] Coefficients,
    Effect[] Effects,
    Estimate[] Weekdays,
    Estimate[] Year,
    ResidualCheck Check,
    Candidate[] Candidates,
    Dictionary<int, SeriesForecast[]> Variants
)
{
    /// <summary>The profile of the year has a point every so many days.</summary>
    public const int YearStep = 3;

    /// <summary>A hundred paths then lie beyond each end of a published interval.</summary>
    private const int PublishedPaths = 4000;

    /// <summary>The other variants are only scored, which averages over many days.</summary>
    private const int ComparisonPaths = 400;

    /// <summary>auto has no ARMA order, so its residuals are tested as if it had fitted this many lags.</summary>
    private const int FittedLagsOfAuto = 2;

    /// <param name="candidates">The paper's search, best first.</param>
    public static DailySummary Of(DailyJob job, Candidate[] candidates)
    {
        var isPaper = job.Method == DailyMethod.Paper;
        IDailyModel model = isPaper ? new ArmaModel(job, candidates[0], withErrors: true) : new CountModel(job);
        var fittedLags = isPaper ? candidates[0].Order.Count() : FittedLagsOfAuto;
        var effects = new TermEffects(job, model);
        var (forecasts, totals) = ForecastWithTotals(job, model);

        return new DailySummary(
            Forecasts: forecasts,
            Totals: totals,
            Coefficients: [.. CoefficientsOf(model), .. model.Parameters],
            Effects: effects.Described(),
            Weekdays: effects.Weekdays(),
            Year: effects.Year(YearStep),
            Check: ResidualCheck.Of(model.Residuals, fittedLags),
            Candidates: candidates,
            Variants: ForecastVariants(job, candidates, forecasts)
        );
    }

    private static IEnumerable<Parameter> CoefficientsOf(IDailyModel model)
    {
        foreach (var (index, term) in model.Design.Terms.Index())
        {
            yield return Parameter.FromVariance(term.Name, model.Coefficients[index], model.Covariance[index, index]);
        }
    }

    /// <summary>The forecast from each origin, and the totals from the first.</summary>
    private static (SeriesForecast[] Forecasts, Total[] Totals) ForecastWithTotals(DailyJob job, IDailyModel model)
    {
        var forecasts = new List<SeriesForecast>();
        var totals = new List<Total>();
        foreach (var origin in job.Origins)
        {
            var paths = DrawPaths(job, model, origin, PublishedPaths);
            if (origin == job.Origins[0])
            {
                totals.AddRange(Total.AllOf(job, paths));
            }

            forecasts.Add(Summarise(job, origin, paths));
        }

        return ([.. forecasts], [.. totals]);
    }

    private static Dictionary<int, SeriesForecast[]> ForecastVariants(
        DailyJob job,
        Candidate[] candidates,
        SeriesForecast[] published
    )
    {
        var variants = new Dictionary<int, SeriesForecast[]>();
        var canBeScored = job.Values.Skip(job.FittedDays()).Any(value => value is not null);
        if (!canBeScored)
        {
            return variants;
        }

        foreach (var candidate in candidates.DistinctBy(candidate => candidate.Variant))
        {
            var isPublished = job.Method == DailyMethod.Paper && candidate == candidates[0];
            variants[candidate.Variant] = isPublished ? published : ForecastForComparison(job, candidate);
        }

        return variants;
    }

    private static SeriesForecast[] ForecastForComparison(DailyJob job, Candidate candidate)
    {
        var model = new ArmaModel(job, candidate, withErrors: false);
        SeriesForecast From(int origin) => Summarise(job, origin, DrawPaths(job, model, origin, ComparisonPaths));
        return Array.ConvertAll(job.Origins, From);
    }

    private static float[][] DrawPaths(DailyJob job, IDailyModel model, int origin, int count)
    {
        var random = new RandomStream(job.Seed, $"{origin}/{job.Series}", chain: 0);
        return model.Paths(origin, count, random);
    }

    private static SeriesForecast Summarise(DailyJob job, int origin, float[][] paths)
    {
        var baselineLag = job.FittedDays() < DailyJob.BaselineLag ? DailyJob.Week : DailyJob.BaselineLag;
        return SeriesForecast.Of(job.Series, origin, paths, job.Values, baselineLag);
    }
}

using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Flow;

/// <summary>Equation 15 of Mai et al. for one method and detector.</summary>
/// <param name="Errors">
/// E_v for v from 1: the mean absolute error over the first v steps, averaged over every origin that has v steps to
/// score.
/// </param>
internal sealed record ErrorCurve(string Method, string Detector, double[] Errors)
{
    // The simple methods.
    public const string MeanProfile = "mean_profile";
    public const string Yesterday = "yesterday";

    /// <summary>The errors are in vehicles and are stored as text, so further digits would only take up room.</summary>
    private const int Decimals = 4;

    /// <param name="step">From 0, which is the time after the origin.</param>
    private delegate double PointForecast(int origin, int step);

    /// <summary>From every origin between the job's own and its last scored time.</summary>
    public static ErrorCurve[] OfModel(FlowJob job, FlowPosterior posterior)
    {
        if (job.LastScored == job.Origin)
        {
            return [];
        }

        ErrorCurve CurveOf(DetectorForecast forecast)
        {
            double Mean(int origin, int step) => forecast.Predictive(row: origin - job.Origin, step).Mean();

            return Of(posterior.Choice.ToString(), job, forecast.Detector, Mean);
        }

        int[] origins = [.. Enumerable.Range(job.Origin, job.LastScored - job.Origin)];
        return Array.ConvertAll(FlowForecaster.Forecast(job, posterior, origins), CurveOf);
    }

    /// <summary>Of the simple methods, from the same origins.</summary>
    public static IEnumerable<ErrorCurve> OfBaselines(FlowJob job)
    {
        var season = job.Season();
        foreach (var detector in job.Targets())
        {
            var fitted = Backtester.KnownAt(job.Origin, detector.Values);
            var profile = Profiles.Mean(fitted, season, length: job.LastScored + 1);

            double Usual(int origin, int step) => profile[origin + 1 + step];

            double DayBefore(int origin, int step) =>
                SeriesForecast.SeasonEarlier(detector.Values, origin + 1 + step, origin, season) ?? Usual(origin, step);

            yield return Of(MeanProfile, job, detector, Usual);
            yield return Of(Yesterday, job, detector, DayBefore);
        }
    }

    private static ErrorCurve Of(string method, FlowJob job, Detector detector, PointForecast forecast)
    {
        var sumsOfMeans = new double[job.Horizon];
        var originCounts = new int[job.Horizon];
        for (var origin = job.Origin; origin < job.LastScored; origin++)
        {
            var steps = Math.Min(job.Horizon, job.LastScored - origin);
            var sumOfErrors = 0.0;
            var readings = 0;
            for (var step = 0; step < steps; step++)
            {
                if (detector.Values[origin + 1 + step] is { } observed)
                {
                    sumOfErrors += Math.Abs(observed - forecast(origin, step));
                    readings++;
                }

                if (readings > 0)
                {
                    sumsOfMeans[step] += sumOfErrors / readings;
                    originCounts[step]++;
                }
            }
        }

        var scoredSteps = Enumerable.Range(0, job.Horizon).TakeWhile(step => originCounts[step] > 0);
        var errors = scoredSteps.Select(step => Math.Round(sumsOfMeans[step] / originCounts[step], Decimals));
        return new ErrorCurve(method, detector.Name, [.. errors]);
    }
}

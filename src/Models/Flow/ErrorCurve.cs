using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Flow;

/// <summary>Equation 15 of Mai et al. for one method and detector.</summary>
/// <param name="Errors">E_v for v from 1: the mean absolute error over the first v steps, averaged over every origin that has v steps to score.</param>
internal sealed record ErrorCurve(string Method, string Detector, double[] Errors)
{
    public const string MeanProfile = "mean_profile", Yesterday = "yesterday";

    /// <summary>From every origin between the job's own and its last scored time.</summary>
    public static ErrorCurve[] OfModel(FlowJob job, FlowPosterior posterior) => job.LastScored == job.Origin ? [] : Array.ConvertAll(
        FlowForecaster.Forecast(job, posterior, [.. Enumerable.Range(job.Origin, job.LastScored - job.Origin)]),
        forecast => Of($"{posterior.Choice}", job, forecast.Detector, (origin, step) => new NonNegativeNormal(forecast.Means[origin - job.Origin, step], forecast.Sds[origin - job.Origin, step]).Mean()));

    public static IEnumerable<ErrorCurve> OfBaselines(FlowJob job) => job.Targets().SelectMany(detector => Profiles.Mean(detector.Values[..(job.Origin + 1)], job.Season(), job.LastScored + 1) is var profile ? (ErrorCurve[])
    [
        Of(MeanProfile, job, detector, (origin, step) => profile[origin + 1 + step]),
        Of(Yesterday, job, detector, (origin, step) => SeriesForecast.SeasonEarlier(detector.Values, origin + 1 + step, origin, job.Season()) ?? profile[origin + 1 + step]),
    ] : []);

    private static ErrorCurve Of(string method, FlowJob job, Detector detector, Func<int, int, double> forecast)
    {
        var (sums, origins) = (new double[job.Horizon], new int[job.Horizon]);
        for (var origin = job.Origin; origin < job.LastScored; origin++)
        {
            var (sum, count) = (0.0, 0);
            for (var step = 0; step < Math.Min(job.Horizon, job.LastScored - origin); step++)
            {
                (sum, count) = detector.Values[origin + 1 + step] is { } observed ? (sum + Math.Abs(observed - forecast(origin, step)), count + 1) : (sum, count);
                (sums[step], origins[step]) = count > 0 ? (sums[step] + sum / count, origins[step] + 1) : (sums[step], origins[step]);
            }
        }

        return new ErrorCurve(method, detector.Name, [.. sums.Zip(origins).TakeWhile(step => step.Second > 0).Select(step => Math.Round(step.First / step.Second, 4))]);
    }
}

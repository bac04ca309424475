using RoadRisk.Data.Flow;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <summary>Lays newer readings after a stored fit, so that they are forecast from without fitting again.</summary>
/// <param name="stored">The fit's own readings.</param>
internal sealed class FlowRefresh(FlowFit fit, Readings stored, FlowSettings settings)
{
    public FlowSummary[] Summaries => fit.Summaries;

    public string FittedUntil => First.Axis.Label(First.Origin);

    /// <summary>Every group has the same axis and origin.</summary>
    private FlowJob First => fit.Jobs[0];

    /// <summary>Whether the readings only carry on from the fit, with the same model, detectors and links.</summary>
    public bool Suits(Readings[] parts, ILookup<string, string>? links)
    {
        var isSameModel = fit.ModelVersion == FlowFit.Version && fit.Settings == FlowFit.Describe(settings);
        if (!isSameModel || parts[0].Axis.Minutes != First.Axis.Minutes)
        {
            return false;
        }

        var hasNewDetector = parts.SelectMany(part => part.Values.Keys).Except(stored.Values.Keys).Any();
        var hasNewerReading = parts.Any(part => First.Axis.IndexOf(part.Axis[part.Last]) > First.Origin);
        if (hasNewDetector || !hasNewerReading)
        {
            return false;
        }

        return links is null || settings.Univariate || HasSameLinks(links);
    }

    /// <summary>
    /// The draws belong to the fitted readings as they were, so those are kept even if a file has changed them.
    /// </summary>
    public Readings Continued(Readings[] parts)
    {
        var readings = Readings.Merge(First.Axis, [stored, .. parts]);
        foreach (var (detector, values) in stored.Values)
        {
            Backtester.KnownAt(First.Origin, values).CopyTo(readings.Values[detector], 0);
        }

        return readings;
    }

    /// <summary>A fit is carried forward by no more than --fit-days, and never back.</summary>
    public bool Reaches(int origin) =>
        origin >= First.Origin && origin - First.Origin <= settings.FitDays * First.Season();

    /// <summary>The fit's groups, with the continued readings.</summary>
    public FlowGroups Groups(Readings readings)
    {
        Detector[] Newer(Detector[] detectors) =>
            Array.ConvertAll(detectors, detector => detector with { Values = readings.Values[detector.Name] });

        var horizon = settings.HorizonOrDefault(First.Season());
        var jobs = Array.ConvertAll(fit.Jobs, job => job with { Detectors = Newer(job.Detectors), Horizon = horizon });
        return new FlowGroups(jobs, Newer(fit.Unfitted));
    }

    private bool HasSameLinks(ILookup<string, string> links)
    {
        foreach (var detector in fit.Jobs.SelectMany(job => job.Targets()))
        {
            var upstream = CouldBeLinked(detector.Name) ? links[detector.Name].Where(CouldBeLinked) : [];
            if (!detector.Upstream.SequenceEqual(upstream))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether it had readings enough for its links to be used.</summary>
    private bool CouldBeLinked(string name)
    {
        var groups = fit.Jobs.Where(job => job.Detectors.Any(detector => detector.Name == name));
        return groups.Any(job => job.FewestDays() >= FlowGrouping.FewestDaysToLink);
    }
}

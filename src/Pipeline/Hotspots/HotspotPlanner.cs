using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Reports.Hotspots;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Fits what all sites share, and cuts the sampling into batches.</summary>
internal sealed class HotspotPlanner
{
    /// <summary>Large studies get shorter chains, which still clear the ESS limit and are extended where they don't.</summary>
    private const int Draws = 1000, DrawsForManySites = 250, ManySites = 20_000;

    /// <summary>These bound an activity's memory, the size of the fan-out, and the draws that one run stores.</summary>
    private const long MaxDrawsPerBatch = 2_000_000, MaxBatches = 50_000, MaxDraws = 4_000_000_000;

    private readonly SitePanel panel;
    private readonly List<Job> jobs = [];
    private readonly int batchSize;

    /// <exception cref="InputException">The file cannot be fitted, or the settings ask for too much.</exception>
    public HotspotPlanner(string file, byte[] bytes, HotspotSettings settings)
    {
        var input = new SiteInput(file, bytes, settings.ForReader());
        var (origin, horizon) = (input.Origin, settings.Horizon ?? 1);
        panel = input.Panel;
        if (settings.Backtest && input.LastCountedYear <= origin)
        {
            throw new InputException($"--backtest needs later years to roll through, and {file} ends in {origin}. Give an earlier --until.");
        }

        var draws = settings.Draws ?? (panel.Sites.Length > ManySites ? DrawsForManySites : Draws);
        batchSize = (int)Math.Min(settings.BatchSize, MaxDrawsPerBatch / (settings.Chains * draws));
        CheckSize(settings.Chains * draws, origins: settings.Backtest ? (input.LastCountedYear - origin - 1) / horizon + 1 : input.LastCountedYear == origin ? 2 : 1);

        var apm = Apm.Fit(panel, input.Design, origin);
        if (!apm.Converged)
        {
            throw input.NotConverged(apm);
        }

        jobs.Add(Fit(apm, settings.Model, origin, horizon));
        for (var later = origin + horizon; settings.Backtest && later < input.LastCountedYear; later += horizon)
        {
            jobs.Add(jobs[0] with { Origin = later });
        }

        // With no later year to check against, everything is fitted again without the last one.
        if (input.LastCountedYear == origin && panel.CountedCells(origin - 1).Any(cell => panel.Counts[cell] > 0) && Apm.Fit(panel, input.Design, origin - 1) is { Converged: true } earlier)
        {
            jobs.Add(Fit(earlier, settings.Model, origin - 1, 1));
        }

        var threshold = settings.Threshold ?? HotspotModel.DefaultThreshold(panel, origin);
        var (choices, warnings) = input.Describe(apm);
        choices.AddRange(HotspotChoices.Of(settings.Model, jobs[0].Model, settings.Threshold is null ? threshold : null));
        if (settings.Dispersion is null && apm.Dispersion >= NegativeBinomialRegression.MaxSize)
        {
            warnings.Add($"{file}: similar sites differ no more than chance would make them, so a site's own record hardly moves its forecast.");
        }

        var fit = new HotspotFit(
            file, settings.Model, settings.RankBy, threshold, settings.Seed, settings.Chains, draws, panel.FirstYear, origin,
            jobs[0].Model, apm with { Expected = [] }, CumulativeResiduals.Of(Histories(apm, origin, 0)), [.. choices], [.. warnings])
        { Names = input.Names(), Places = input.Places() };
        Plan = new HotspotPlan(fit, [.. jobs.Select(job => job.Origin)], settings.Backtest, [.. panel.Sites.Where((_, site) => site % batchSize == 0)], input.LastCountedYear);
    }

    public HotspotPlan Plan { get; }

    public IEnumerable<Batch> Batches() => jobs.SelectMany((job, index) => Enumerable.Range(0, panel.Sites.Length).Chunk(batchSize).Select(sites => new Batch(
        job.Model, Plan.Fit.Threshold, Plan.Fit.Seed, Plan.Fit.Chains, Plan.Fit.Draws, WithCharts: index == 0,
        Array.ConvertAll(sites, site => panel.History(site, job.Apm.Expected, job.Origin, job.Horizon)),
        Array.ConvertAll(sites, site => panel.Counts.AsSpan(panel.Cell(site, job.Origin + 1), job.Horizon).ToArray()))));

    private Job Fit(ApmFit apm, HotspotMethod method, int origin, int horizon) => new(apm, HotspotModel.Fit(method, [.. Histories(apm, origin, horizon)], apm.Dispersion), origin, horizon);

    private IEnumerable<SiteHistory> Histories(ApmFit apm, int origin, int horizon) => panel.Sites.Select((_, site) => panel.History(site, apm.Expected, origin, horizon));

    private void CheckSize(long drawsPerSite, long origins)
    {
        var work = $"{Words.Count(panel.Sites.Length, "site")} from {Words.Count(origins, "origin")}";
        if (drawsPerSite * panel.Sites.Length * origins > MaxDraws)
        {
            throw new InputException($"{work} at {drawsPerSite:N0} draws each is over the limit of {MaxDraws:N0} draws. Lower --draws or --chains, or give a later --until.");
        }

        if (((panel.Sites.Length - 1) / batchSize + 1) * origins > MaxBatches)
        {
            throw new InputException($"{work} in batches of {batchSize} is over the limit of {MaxBatches:N0} batches. Raise --batch-size.");
        }
    }

    /// <summary>Forecasts to make from one origin.</summary>
    private sealed record Job(ApmFit Apm, HotspotModel Model, int Origin, int Horizon);
}

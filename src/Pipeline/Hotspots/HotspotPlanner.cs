using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Hotspots;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Fits what all sites share, and cuts the sampling into batches.</summary>
internal sealed class HotspotPlanner
{
    /// <summary>Bounds an activity's memory.</summary>
    private const long MaxDrawsPerBatch = 2_000_000;

    /// <summary>Bounds the size of the fan-out.</summary>
    private const long MaxBatches = 50_000;

    /// <summary>Bounds what one run stores.</summary>
    private const long MaxDraws = 4_000_000_000;

    /// <summary>Sites have few years, so a rehearsal holds out only one.</summary>
    private const int RehearsedYears = 1;

    private readonly string file;
    private readonly HotspotSettings settings;
    private readonly SiteInput input;
    private readonly SitePanel panel;
    private readonly int draws;
    private readonly int batchSize;
    private readonly Job[] jobs;

    /// <exception cref="InputException">The file cannot be fitted, or the settings ask for too much.</exception>
    public HotspotPlanner(string file, byte[] bytes, HotspotSettings settings)
    {
        this.file = file;
        this.settings = settings;
        input = new SiteInput(file, bytes, settings.ForReader());
        panel = input.Panel;
        draws = settings.DrawsOrDefault(panel.Sites.Length);
        batchSize = (int)Math.Min(settings.BatchSize, MaxDrawsPerBatch / (settings.Chains * draws));

        jobs = FitJobs(settings.HorizonOrDefault());
        Plan = new HotspotPlan(
            Fit: Describe(jobs[0]),
            Origins: [.. jobs.Select(job => job.Origin)],
            IsBacktest: settings.Backtest,
            FirstSites: [.. panel.Sites.Where((_, site) => site % batchSize == 0)],
            LastCountedYear: input.LastCountedYear
        );
    }

    public HotspotPlan Plan { get; }

    public IEnumerable<Batch> Batches()
    {
        foreach (var (index, job) in jobs.Index())
        {
            foreach (var sites in Enumerable.Range(0, panel.Sites.Length).Chunk(batchSize))
            {
                yield return BatchOf(job, sites, withCharts: index == 0);
            }
        }
    }

    /// <summary>The forecast's job, then the rest of the backtest's or else the rehearsal's.</summary>
    private Job[] FitJobs(int horizon)
    {
        var backtester = new Backtester(input.Origin, input.LastCountedYear);
        var lack = $"later years to roll through, and {file} ends in {backtester.Origin}";
        var origins = ForecastOrigins.Of(backtester, settings.Backtest, horizon, lack);
        var rehearsal = backtester.Rehearsal(RehearsedYears);
        CheckSize(origins: rehearsal is null ? origins.Length : origins.Length + 1);

        var apm = Apm.Fit(panel, input.Design, backtester.Origin);
        if (!apm.Converged)
        {
            throw input.NotConverged(apm);
        }

        var forecast = Fit(apm, backtester.Origin, horizon);
        var fitted = origins.Select(origin => forecast with { Origin = origin }).ToList();
        if (rehearsal is not null && TryRehearse(rehearsal.Origin) is { } rehearsed)
        {
            fitted.Add(rehearsed);
        }

        return [.. fitted];
    }

    /// <summary>Null if the earlier years cannot be fitted by themselves.</summary>
    private Job? TryRehearse(int origin)
    {
        if (!panel.CountedCells(origin).Any(cell => panel.Counts[cell] > 0))
        {
            return null;
        }

        var apm = Apm.Fit(panel, input.Design, origin);
        return apm.Converged ? Fit(apm, origin, RehearsedYears) : null;
    }

    private Job Fit(ApmFit apm, int origin, int horizon)
    {
        var model = HotspotModel.Fit(settings.Model, [.. Histories(apm, origin, horizon)], apm.Dispersion);
        return new Job(apm, model, origin, horizon);
    }

    /// <summary>What the report needs to know of the fit.</summary>
    private HotspotFit Describe(Job job)
    {
        var threshold = settings.Threshold ?? HotspotModel.DefaultThreshold(panel, job.Origin);
        int? chosenThreshold = settings.Threshold is null ? threshold : null;
        var (choices, warnings) = input.Describe(job.Apm);
        choices.AddRange(HotspotChoices.Of(settings.Model, job.Model, chosenThreshold));
        if (settings.Dispersion is null && job.Apm.Dispersion >= NegativeBinomialRegression.MaxSize)
        {
            warnings.Add(
                $"{file}: similar sites differ no more than chance would make them, "
                    + "so a site's own record hardly moves its forecast."
            );
        }

        return new HotspotFit(
            File: file,
            Method: settings.Model,
            RankBy: settings.RankBy,
            Threshold: threshold,
            Seed: settings.Seed,
            Chains: settings.Chains,
            Draws: draws,
            FirstYear: panel.FirstYear,
            Origin: job.Origin,
            Model: job.Model,
            Apm: job.Apm with
            {
                Expected = [],
            },
            Residuals: CumulativeResiduals.Of(Histories(job.Apm, job.Origin, horizon: 0)),
            Choices: [.. choices],
            Warnings: [.. warnings]
        )
        {
            Names = input.Names(),
            Places = input.Places(),
        };
    }

    private Batch BatchOf(Job job, int[] sites, bool withCharts)
    {
        SiteHistory Known(int site) => panel.History(site, job.Apm.Expected, job.Origin, job.Horizon);
        int?[] HeldOut(int site) => panel.Counts.AsSpan(panel.Cell(site, job.Origin + 1), job.Horizon).ToArray();

        return new Batch(
            Model: job.Model,
            Threshold: Plan.Fit.Threshold,
            Seed: settings.Seed,
            Chains: settings.Chains,
            Draws: draws,
            WithCharts: withCharts,
            Sites: Array.ConvertAll(sites, Known),
            HeldOut: Array.ConvertAll(sites, HeldOut)
        );
    }

    private IEnumerable<SiteHistory> Histories(ApmFit apm, int origin, int horizon) =>
        Enumerable.Range(0, panel.Sites.Length).Select(site => panel.History(site, apm.Expected, origin, horizon));

    private void CheckSize(long origins)
    {
        var sites = panel.Sites.Length;
        var work = $"{Words.Count(sites, "site")} from {Words.Count(origins, "origin")}";

        long drawsPerSite = settings.Chains * draws;
        if (drawsPerSite * sites * origins > MaxDraws)
        {
            throw new InputException(
                $"{work} at {drawsPerSite:N0} draws each is over the limit of {MaxDraws:N0} draws. "
                    + "Lower --draws or --chains, or give a later --until."
            );
        }

        var batchesPerOrigin = (sites - 1) / batchSize + 1;
        if (batchesPerOrigin * origins > MaxBatches)
        {
            throw new InputException(
                $"{work} in batches of {batchSize} is over the limit of {MaxBatches:N0} batches. Raise --batch-size."
            );
        }
    }

    /// <summary>Forecasts to make from one origin.</summary>
    private sealed record Job(ApmFit Apm, HotspotModel Model, int Origin, int Horizon);
}

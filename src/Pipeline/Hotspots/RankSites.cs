using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Hotspots;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Ranks and scores all the batches' forecasts, and stores the table, the summary and the report.</summary>
internal sealed class RankSites(Backend backend) : AggregateStep<HotspotPlan>(backend)
{
    protected override async Task AggregateAsync(RunRef run, HotspotPlan plan)
    {
        var origins = new List<OriginForecasts>();
        for (var index = 0; index < plan.Origins.Length; index++)
        {
            origins.Add(await ForecastsAsync(run, plan, index));
        }

        var result = plan.IsBacktest
            ? new HotspotResult(plan.Fit, origins[0], Rehearsal: null, Backtest: [.. origins])
            : new HotspotResult(plan.Fit, origins[0], Rehearsal: origins.ElementAtOrDefault(1), Backtest: []);
        var dataUntil = new DateOnly(plan.LastCountedYear + 1, 1, 1);
        await RunResult.SaveAsync(Backend, run, HotspotPublication.Of(result), dataUntil);
    }

    private async Task<OriginForecasts> ForecastsAsync(RunRef run, HotspotPlan plan, int originIndex)
    {
        var batches = plan.FirstSites.Length;
        var sites = new List<SiteForecast>();
        foreach (var part in Enumerable.Range(originIndex * batches, batches))
        {
            var batch = await Store.GetAsync<BatchForecasts>(run.PartResult(part));
            sites.AddRange(batch.Sites);
        }

        return OriginForecasts.Of(plan.Origins[originIndex], [.. sites], plan.Fit.RankBy);
    }
}

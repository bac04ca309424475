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
        foreach (var (index, origin) in plan.Origins.Index())
        {
            var sites = new List<SiteForecast>();
            foreach (var part in Enumerable.Range(index * plan.FirstSites.Length, plan.FirstSites.Length))
            {
                sites.AddRange((await Store.GetAsync<BatchForecasts>(run.PartResult(part))).Sites);
            }

            origins.Add(OriginForecasts.Of(origin, [.. sites], plan.Fit.RankBy));
        }

        var result = plan.IsBacktest ? new HotspotResult(plan.Fit, origins[0], null, [.. origins]) : new HotspotResult(plan.Fit, origins[0], origins.ElementAtOrDefault(1), []);
        await RunResult.SaveAsync(Backend, run, HotspotPublication.Of(result), new DateOnly(plan.LastCountedYear + 1, 1, 1));
    }
}

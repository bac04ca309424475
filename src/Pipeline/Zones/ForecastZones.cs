using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Zones;

namespace RoadRisk.Pipeline.Zones;

/// <summary>Adds up the groups' paths, scores the forecasts, and stores the tables, the summary and the report.</summary>
internal sealed class ForecastZones(Backend backend) : AggregateStep<ZonePlan>(backend)
{
    protected override async Task AggregateAsync(RunRef run, ZonePlan plan)
    {
        var (parts, total) = (new List<GroupSummary>(), (float[][]?)null);
        for (var part = 0; part < plan.Parts; part++)
        {
            var (round, summary) = await Store.GetAsync<Summarised<GroupSummary>>(run.PartResult(part));
            parts.Add(summary);
            if (part < plan.Groups.Length)
            {
                // Groups whose chains were extended have more draws, of which the sum takes as many as the others have.
                var paths = Draws.Join([.. (await new Round(run, part, round).ReadAsync(Store, plan.Setup.Chains, series: 1)).Select(chain => chain[0])]).Vector(ZoneDraws.Forecast(0));
                total = total is null ? paths : [.. total.Zip(paths, (sum, step) => sum.Zip(step, (left, right) => left + right).ToArray())];
            }
        }

        var totalDraws = new Draws(ZoneResult.TotalName, [.. (total ?? []).Select((step, index) => ($"{ZoneDraws.Forecast(0)}[{index + 1}]", step))]);
        var result = new ZoneResult(
            plan.Setup, [.. parts[..plan.Groups.Length]], [.. parts[plan.Groups.Length..]], plan.IsBacktest, ZoneSummary.Of(ZoneResult.TotalName, totalDraws, plan.Setup.Totals(plan.Origin), [plan.Origin], null));
        await RunResult.SaveAsync(Backend, run, result.Publish(), DateOnly.FromDateTime(plan.Setup.Axis[plan.LastMonth + 1]));
    }
}

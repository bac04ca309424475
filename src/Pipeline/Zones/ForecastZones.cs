using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Zones;

namespace RoadRisk.Pipeline.Zones;

/// <summary>
/// Adds up the groups' paths, scores the forecasts, and stores the tables, the summary and the report.
/// </summary>
internal sealed class ForecastZones(Backend backend) : AggregateStep<ZonePlan>(backend)
{
    protected override async Task AggregateAsync(RunRef run, ZonePlan plan)
    {
        var groups = new List<GroupSummary>();
        var rehearsals = new List<GroupSummary>();
        float[][]? total = null;
        for (var part = 0; part < plan.Parts; part++)
        {
            var (round, summary) = await Store.GetAsync<Summarised<GroupSummary>>(run.PartResult(part));
            if (part >= plan.Groups.Length)
            {
                rehearsals.Add(summary);
                continue;
            }

            groups.Add(summary);
            var paths = await PathsAsync(new Round(run, part, round), plan.Setup.Chains);
            total = total is null ? paths : [.. total.Zip(paths, AddDraws)];
        }

        var result = new ZoneResult(
            plan.Setup,
            [.. groups],
            [.. rehearsals],
            plan.IsBacktest,
            Summarise(total ?? [], plan)
        );
        var dataUntil = DateOnly.FromDateTime(plan.Setup.Axis[plan.LastMonth + 1]);
        await RunResult.SaveAsync(Backend, run, result.Publish(), dataUntil);
    }

    /// <summary>
    /// A group whose chains were extended has more draws, of which the sum takes as many as the other has.
    /// </summary>
    private static float[] AddDraws(float[] first, float[] second) =>
        [.. first.Zip(second, (left, right) => left + right)];

    private static ZoneSummary Summarise(float[][] total, ZonePlan plan)
    {
        var months = total.Select((draws, step) => ($"{ZoneDraws.Forecast(0)}[{step + 1}]", draws));
        var totalDraws = new Draws(ZoneResult.TotalName, [.. months]);
        return ZoneSummary.Of(ZoneResult.TotalName, totalDraws, plan.Setup.Totals(plan.Origin), [plan.Origin], null);
    }

    /// <summary>The draws of a group's total, for each month ahead.</summary>
    private async Task<float[][]> PathsAsync(Round round, int chains)
    {
        var stored = await round.ReadAsync(Store, chains, series: 1);
        var group = Draws.Join([.. stored.Select(chain => chain[0])]);
        return group.Vector(ZoneDraws.Forecast(0));
    }
}

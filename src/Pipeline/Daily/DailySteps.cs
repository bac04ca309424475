using RoadRisk.Models.Daily;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Daily;

namespace RoadRisk.Pipeline.Daily;

internal sealed record OrderFits(Candidate[] Candidates);

/// <summary>Fits the paper's variants at one ARMA order.</summary>
internal sealed class FitOrder(Backend backend) : TrialStep<DailyJob, OrderFits>(backend)
{
    protected override OrderFits Fit(DailyJob job, int index) => new(OrderSearch.Orders(job).ElementAtOrDefault(index) is { } order ? OrderSearch.Fit(job, order) : []);
}

/// <summary>Chooses among a series' orders, fits auto if that is the model, and forecasts.</summary>
internal sealed class SummariseDays(Backend backend) : RunStep<Part, bool>(backend)
{
    protected override async Task<bool> WorkAsync(Part part, Manifest manifest)
    {
        if (!await Store.ExistsAsync(part.Run.PartResult(part.Index)))
        {
            var (job, fits) = (await Store.GetAsync<DailyJob>(part.Run.PartInput(part.Index)), await Trial.ReadAsync<OrderFits>(Store, part.Run, part.Index, part.Trials));
            await Store.PutAsync(part.Run.PartResult(part.Index), DailySummary.Of(job, OrderSearch.Finish(job, fits.SelectMany(order => order.Candidates))));
        }

        return true;
    }
}

/// <summary>Gathers the series, and stores the tables, the summary and the report.</summary>
internal sealed class ForecastDays(Backend backend) : AggregateStep<DailyPlan>(backend)
{
    protected override async Task AggregateAsync(RunRef run, DailyPlan plan)
    {
        var parts = await Task.WhenAll(Enumerable.Range(0, plan.Parts).Select(part => Store.GetAsync<DailySummary>(run.PartResult(part))));
        var result = new DailyResult(plan.Setup, parts[..plan.Setup.Values.Length], parts[plan.Setup.Values.Length..]);
        await RunResult.SaveAsync(Backend, run, result.Publish(), DateOnly.FromDateTime(plan.Setup.Axis[plan.LastDay + 1]));
    }
}

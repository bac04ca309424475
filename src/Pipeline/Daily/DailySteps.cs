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
    protected override OrderFits Fit(DailyJob job, int index)
    {
        var orders = OrderSearch.Orders(job);
        return new OrderFits(index < orders.Length ? OrderSearch.Fit(job, orders[index]) : []);
    }
}

/// <summary>Chooses among a series' orders, fits auto if that is the model, and forecasts.</summary>
internal sealed class SummariseDays(Backend backend) : RunStep<Part, bool>(backend)
{
    protected override async Task<bool> WorkAsync(Part part, Manifest manifest)
    {
        var resultName = part.Run.PartResult(part.Index);
        if (await Store.ExistsAsync(resultName))
        {
            return true;
        }

        var job = await Store.GetAsync<DailyJob>(part.Run.PartInput(part.Index));
        var fits = await Trial.ReadAsync<OrderFits>(Store, part.Run, part.Index, part.Trials);
        var search = OrderSearch.Finish(job, fits.SelectMany(order => order.Candidates));
        await Store.PutAsync(resultName, DailySummary.Of(job, search));
        return true;
    }
}

/// <summary>Gathers the series, and stores the tables, the summary and the report.</summary>
internal sealed class ForecastDays(Backend backend) : AggregateStep<DailyPlan>(backend)
{
    protected override async Task AggregateAsync(RunRef run, DailyPlan plan)
    {
        var names = Enumerable.Range(0, plan.Parts).Select(run.PartResult);
        var parts = await Task.WhenAll(names.Select(Store.GetAsync<DailySummary>));

        var series = plan.Setup.Values.Length;
        var result = new DailyResult(plan.Setup, Fits: parts[..series], Rehearsal: parts[series..]);
        var dataUntil = DateOnly.FromDateTime(plan.Setup.Axis[plan.LastDay + 1]);
        await RunResult.SaveAsync(Backend, run, result.Publish(), dataUntil);
    }
}

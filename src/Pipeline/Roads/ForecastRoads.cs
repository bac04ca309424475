using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Roads;

namespace RoadRisk.Pipeline.Roads;

/// <param name="Failure">Why training failed, if it did.</param>
internal sealed record Trained(RunRef Run, string? Failure) : IRunMessage;

/// <summary>Chooses between the network and empirical Bayes, and stores the tables, the summary and the report.</summary>
internal sealed class ForecastRoads(Backend backend) : RunStep<Trained, bool>(backend)
{
    protected override async Task<bool> WorkAsync(Trained trained, Manifest manifest)
    {
        var (run, files) = (trained.Run, new TrainerFiles(trained.Run));
        if (await Store.ExistsAsync(RunResult.NameIn(run)))
        {
            return true;
        }

        var (plan, job) = (await Store.GetAsync<RoadPlan>(run.Plan()), await Store.GetAsync<RoadJob>(files.Job));
        var outcome = plan.Trains && trained.Failure is null ? await Store.GetAsync<TrainingOutcome>(files.Outcome) : null;
        var usesNetwork = outcome is not null && (job.Method != RoadMethod.Auto || outcome.Weights.BeatsEb());
        var forecasts = new List<RoadForecast>();
        foreach (var (index, origin) in job.Origins.Index())
        {
            forecasts.Add(usesNetwork
                ? RoadForecast.FromDraws(DrawsFile.Read(files.Forecast(index), await Store.RequireAsync(files.Forecast(index))).Single(), job.Graph.Count())
                : job.EmpiricalBayes(origin));
        }

        var result = new RoadResult(plan.Setup, job, usesNetwork, outcome, trained.Failure, [.. forecasts], [.. outcome?.Scores ?? [], .. RoadScorer.Baselines(job)]);
        var weights = outcome is null ? [] : await Store.RequireAsync(files.Weights);
        await RunResult.SaveAsync(Backend, run, RoadPublication.Of(result, ResultFile.If(outcome is not null, new RoadAnalysis().FitFile, () => weights)), job.History.First.AddDays(job.History.LastDay + 1));
        return true;
    }
}

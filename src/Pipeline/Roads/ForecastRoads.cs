using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Roads;

namespace RoadRisk.Pipeline.Roads;

/// <param name="Failure">Why training failed, if it did.</param>
internal sealed record Trained(RunRef Run, string? Failure) : IRunMessage;

/// <summary>
/// Chooses between the network and empirical Bayes, and stores the tables, the summary and the report.
/// </summary>
internal sealed class ForecastRoads(Backend backend) : RunStep<Trained, bool>(backend)
{
    protected override async Task<bool> WorkAsync(Trained trained, Manifest manifest)
    {
        var run = trained.Run;
        if (await Store.ExistsAsync(RunResult.NameIn(run)))
        {
            return true;
        }

        var files = new TrainerFiles(run);
        var plan = await Store.GetAsync<RoadPlan>(run.Plan());
        var job = await Store.GetAsync<RoadJob>(files.Job);
        var isTrained = plan.Trains && trained.Failure is null;
        var outcome = isTrained ? await Store.GetAsync<TrainingOutcome>(files.Outcome) : null;

        var usesNetwork = outcome is not null && (job.Method != RoadMethod.Auto || outcome.Weights.BeatsEb());
        var forecasts = usesNetwork
            ? await NetworkForecastsAsync(files, job)
            : [.. job.Origins.Select(job.EmpiricalBayes)];
        RoadScores[] scores = [.. outcome?.Scores ?? [], .. RoadScorer.Baselines(job)];
        var result = new RoadResult(plan.Setup, job, usesNetwork, outcome, trained.Failure, forecasts, scores);

        var weights = isTrained ? await Store.RequireAsync(files.Weights) : [];
        var publication = RoadPublication.Of(result, ResultFile.If(isTrained, RoadAnalysis.WeightsFile, () => weights));
        var dataUntil = job.History.First.AddDays(job.History.LastDay + 1);
        await RunResult.SaveAsync(Backend, run, publication, dataUntil);
        return true;
    }

    /// <summary>Those that the trainer stored, one from each origin.</summary>
    private async Task<RoadForecast[]> NetworkForecastsAsync(TrainerFiles files, RoadJob job)
    {
        var forecasts = new RoadForecast[job.Origins.Length];
        for (var index = 0; index < forecasts.Length; index++)
        {
            var name = files.Forecast(index);
            var stored = DrawsFile.Read(name, await Store.RequireAsync(name)).Single();
            forecasts[index] = RoadForecast.FromDraws(stored, job.Graph.Count());
        }

        return forecasts;
    }
}

using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Stores;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>Does one job: reads it from the store, trains or loads each network, and writes back weights, forecasts and scores.</summary>
internal sealed class JobRunner(IArtifactStore store, TrainerFiles files, Device device, Action<string> log)
{
    /// <summary>With fewer, threads would spend longer waiting for each other than working.</summary>
    private const int FewestRoadsToShare = 3000;

    /// <summary>From 0 to 1, taking each network to need all of its epochs.</summary>
    public double Progress { get; private set; }

    public async Task RunAsync()
    {
        if (await store.ExistsAsync(files.Outcome))
        {
            return;
        }

        var job = await store.GetAsync<RoadJob>(files.Job);
        if (job.Graph.Count() < FewestRoadsToShare)
        {
            set_num_threads(1);
        }

        var main = job.Method == RoadMethod.Paper ? Architecture.Paper : Architecture.Gnn;
        Architecture[] models = [main, .. job.Compare && !job.HasWeights ? Architecture.Comparisons.Prepend(Architecture.Paper).Prepend(Architecture.Gnn).Except([main]) : []];
        var scores = new List<RoadScores>();
        foreach (var (index, model) in models.Index())
        {
            if (await store.FindAsync<Scored>(files.Scores(model.Name)) is not { } done)
            {
                using var learner = new Learner(model, job, device);
                await store.PutAsync(files.Scores(model.Name), done = await RunAsync(job, model, learner, isMain: index == 0, share => Progress = (index + share) / models.Length));
            }

            scores.AddRange(done.Scores is null ? [] : [done.Scores]);
        }

        await store.PutAsync(files.Outcome, new TrainingOutcome((await store.GetAsync<SavedWeights>(files.Weights)).Info, [.. scores], device.type.ToString().ToLowerInvariant()));
    }

    private async Task<Scored> RunAsync(RoadJob job, Architecture model, Learner learner, bool isMain, Action<double> report)
    {
        var (training, scorer, isTestedWithin) = (new Training(learner, job, model.Name), new RoadScorer(model.Name, job.Graph, job.History, job.Horizon), job.History.LastDay <= job.Origins[0]);
        if (job.HasWeights)
        {
            learner.Weights = (await store.GetAsync<SavedWeights>(files.Weights)).Weights;
        }
        else
        {
            var trained = await TrainAsync(training, learner, model.Name, epoch => report(0.8 * epoch / job.Epochs));

            // The test part is scored before any step has seen it.
            learner.Weights = trained.Best;
            Array.ForEach(isTestedWithin ? job.ScoredOrigins() : [], origin => scorer.Add(learner.Forecast(origin), origin));
            training.CatchUp();
            if (isMain)
            {
                var eb = training.ValidationLoss(job.EmpiricalBayes);
                var info = new WeightsInfo(WeightsInfo.Version, job.Method, job.History.First.AddDays(job.Origins[0]), job.History.Rain.Length > 0, trained.Curve, trained.BestLoss, eb);
                await store.PutAsync(files.Weights, new SavedWeights(info, learner.Weights));
            }
        }

        foreach (var (index, origin) in job.Origins.Index())
        {
            var forecast = learner.Forecast(origin);
            if (!Array.TrueForAll(forecast.Parameters, values => Array.TrueForAll(values, float.IsFinite)))
            {
                throw new NetworkDivergedException(model.Name);
            }

            await (isMain ? store.CreateAsync(files.Forecast(index), DrawsFile.Write([forecast.ToDraws()])) : Task.CompletedTask);
            if (!isTestedWithin)
            {
                scorer.Add(forecast, origin);
            }

            report(0.8 + 0.2 * (index + 1) / job.Origins.Length);
        }

        return new Scored(job.ScoredOrigins().Length > 0 ? scorer.Scores() : null);
    }

    private async Task<Checkpoint> TrainAsync(Training training, Learner learner, string name, Action<int> report)
    {
        if (await store.FindAsync<Checkpoint>(files.Checkpoint(name)) is { } at)
        {
            log($"{name}: resuming after epoch {at.Curve.Length}");
            (learner.Weights, learner.OptimiserState) = (at.Weights, at.Optimiser);
        }
        else
        {
            at = training.Start();
        }

        while (!training.IsFinished(at))
        {
            at = training.Epoch(at);
            await store.ReplaceAsync(files.Checkpoint(name), Documents.Encode(at));
            log($"{name}: epoch {at.Curve.Length}, loss {at.Curve[^1].Training:F6}, validation {at.Curve[^1].Validation:F6}, step_s={training.StepTime.TotalSeconds:F3}, memory_mb={Environment.WorkingSet >> 20}");
            report(at.Curve.Length);
        }

        return at;
    }

    private sealed record Scored(RoadScores? Scores);
}

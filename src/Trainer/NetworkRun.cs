using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Trainer;

/// <summary>One network's part of a job: it is trained or loaded, forecasts from each origin, and is scored.</summary>
/// <param name="isMain">Its weights and forecasts are stored. The other networks are only scored.</param>
/// <param name="report">Is told how far this has got, from 0 to 1.</param>
internal sealed class NetworkRun(
    IArtifactStore store,
    TrainerFiles files,
    RoadJob job,
    Learner learner,
    string name,
    bool isMain,
    Action<string> log,
    Action<double> report
)
{
    // How the progress that is shown divides between the two stages.
    private const double TrainingShare = 0.8;
    private const double ForecastingShare = 0.2;

    private const int BytesPerMegabyte = 1 << 20;

    private readonly Training training = new(learner, job, name);
    private readonly RoadScorer scorer = new(name, job.Graph, job.History, job.Horizon);

    /// <summary>The forecasts themselves can be scored. Otherwise the test part of the fitted days is.</summary>
    private bool HasLaterData => job.History.LastDay > job.Origins[0];

    /// <returns>Null where nothing could be scored.</returns>
    public async Task<RoadScores?> RunAsync()
    {
        if (job.HasWeights)
        {
            var saved = await store.GetAsync<SavedWeights>(files.Weights);
            learner.Weights = saved.Weights;
        }
        else
        {
            await TrainAsync();
        }

        await ForecastAsync();
        return job.ScoredOrigins().Length > 0 ? scorer.Scores() : null;
    }

    private async Task TrainAsync()
    {
        var checkpoint = await ResumeOrStartAsync();
        while (!training.IsFinished(checkpoint))
        {
            checkpoint = training.Epoch(checkpoint);
            await store.ReplaceAsync(files.Checkpoint(name), Documents.Encode(checkpoint));
            ReportEpoch(checkpoint.Curve);
        }

        // The test part is scored before any step has seen it.
        learner.Weights = checkpoint.Best;
        if (!HasLaterData)
        {
            foreach (var origin in job.ScoredOrigins())
            {
                scorer.Add(learner.Forecast(origin), origin);
            }
        }

        training.CatchUp();
        if (isMain)
        {
            await SaveWeightsAsync(checkpoint);
        }
    }

    private async Task<Checkpoint> ResumeOrStartAsync()
    {
        var checkpoint = await store.FindAsync<Checkpoint>(files.Checkpoint(name));
        if (checkpoint is null)
        {
            return training.Start();
        }

        log($"{name}: resuming after epoch {checkpoint.Curve.Length}");
        learner.Weights = checkpoint.Weights;
        learner.OptimiserState = checkpoint.Optimiser;
        return checkpoint;
    }

    private void ReportEpoch(Epoch[] curve)
    {
        var last = curve[^1];
        var megabytes = Environment.WorkingSet / BytesPerMegabyte;
        log(
            $"{name}: epoch {curve.Length}, loss {last.Training:F6}, validation {last.Validation:F6}, "
                + $"step_s={training.StepTime.TotalSeconds:F3}, memory_mb={megabytes}"
        );
        report(TrainingShare * curve.Length / job.Epochs);
    }

    private async Task SaveWeightsAsync(Checkpoint trained)
    {
        var info = new WeightsInfo(
            ModelVersion: WeightsInfo.Version,
            Method: job.Method,
            Until: job.History.First.AddDays(job.Origins[0]),
            HasWeather: job.History.Rain.Length > 0,
            Curve: trained.Curve,
            Validation: trained.BestLoss,
            EbValidation: training.ValidationLoss(job.EmpiricalBayes)
        );
        await store.PutAsync(files.Weights, new SavedWeights(info, learner.Weights));
    }

    private async Task ForecastAsync()
    {
        foreach (var (index, origin) in job.Origins.Index())
        {
            var forecast = learner.Forecast(origin);
            var isFinite = Array.TrueForAll(forecast.Parameters, values => Array.TrueForAll(values, float.IsFinite));
            if (!isFinite)
            {
                throw new NetworkDivergedException(name);
            }

            if (isMain)
            {
                await store.CreateAsync(files.Forecast(index), DrawsFile.Write([forecast.ToDraws()]));
            }

            if (HasLaterData)
            {
                scorer.Add(forecast, origin);
            }

            report(TrainingShare + ForecastingShare * (index + 1) / job.Origins.Length);
        }
    }
}

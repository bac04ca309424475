using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Stores;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>
/// Does one job: reads it from the store, trains or loads each network, and writes back weights, forecasts and scores.
/// </summary>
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

        var models = ModelsOf(job);
        var scores = new List<RoadScores>();
        foreach (var (index, model) in models.Index())
        {
            void Report(double share) => Progress = (index + share) / models.Length;

            var scored = await RunOnceAsync(job, model, isMain: index == 0, Report);
            if (scored.Scores is not null)
            {
                scores.Add(scored.Scores);
            }
        }

        var weights = await store.GetAsync<SavedWeights>(files.Weights);
        var deviceName = device.type.ToString().ToLowerInvariant();
        await store.PutAsync(files.Outcome, new TrainingOutcome(weights.Info, [.. scores], deviceName));
    }

    /// <summary>The network that forecasts, and then any that it is compared with.</summary>
    private static Architecture[] ModelsOf(RoadJob job)
    {
        var main = job.Method == RoadMethod.Paper ? Architecture.Paper : Architecture.Gnn;
        if (!job.Compare || job.HasWeights)
        {
            return [main];
        }

        return [main, .. Architecture.All.Where(model => model != main)];
    }

    /// <summary>A network that an earlier attempt at the job has scored is not run again.</summary>
    private async Task<Scored> RunOnceAsync(RoadJob job, Architecture model, bool isMain, Action<double> report)
    {
        if (await store.FindAsync<Scored>(files.Scores(model.Name)) is { } earlier)
        {
            return earlier;
        }

        using var learner = new Learner(model, job, device);
        var run = new NetworkRun(store, files, job, learner, model.Name, isMain, log, report);
        var scored = new Scored(await run.RunAsync());
        await store.PutAsync(files.Scores(model.Name), scored);
        return scored;
    }

    /// <summary>Stored when a network is done, even if it had nothing to be scored on.</summary>
    private sealed record Scored(RoadScores? Scores);
}

using System.Diagnostics;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Roads;

namespace RoadRisk.Trainer;

/// <summary>How far one network's training has got. It is stored after every epoch, and a killed job carries on from it.</summary>
/// <param name="Best">The weights of the best epoch so far, or the untrained ones if none has beaten them.</param>
internal sealed record Checkpoint(Epoch[] Curve, double BestLoss, int BestEpoch, byte[] Best, byte[] Weights, byte[] Optimiser);

/// <summary>The paper's schedule: Adam on the first eight twelfths of the days, stopped early on the next two.</summary>
internal sealed class Training(Learner learner, RoadJob job, string name)
{
    public const int StepsPerEpoch = 8;

    private const int Patience = 4, ValidationOrigins = 8, CatchUpSteps = 80;

    private readonly int[] validation = job.OriginsWithin(job.Split().Training, job.Split().Validation, ValidationOrigins);

    /// <summary>The mean over the last epoch.</summary>
    public TimeSpan StepTime { get; private set; }

    public Checkpoint Start() => new([], ValidationLoss(learner.Forecast), 0, learner.Weights, learner.Weights, learner.OptimiserState);

    public bool IsFinished(Checkpoint at) => at.Curve.Length >= job.Epochs || at.Curve.Length - at.BestEpoch >= Patience;

    /// <summary>The origins come from the seed and the epoch, so a resumed job takes the same steps.</summary>
    public Checkpoint Epoch(Checkpoint at)
    {
        var (epoch, random, clock) = (at.Curve.Length + 1, new RandomStream(job.Seed, name, at.Curve.Length + 1), Stopwatch.StartNew());
        var training = Enumerable.Range(0, StepsPerEpoch).Average(_ => learner.Step(Origin(random, job.Split().Training), pace: 1 / Math.Sqrt(epoch)));
        StepTime = clock.Elapsed / StepsPerEpoch;
        var (loss, weights) = (ValidationLoss(learner.Forecast), learner.Weights);
        var next = at with { Curve = [.. at.Curve, new Epoch(training, loss)], Weights = weights, Optimiser = learner.OptimiserState };
        return loss < at.BestLoss ? next with { BestLoss = loss, BestEpoch = epoch, Best = weights } : next;
    }

    /// <summary>
    /// The split holds back the newest third of the days, which are the most like those to come. Once it has done its job, the
    /// weights that will forecast take a few shrinking steps over all of them.
    /// </summary>
    public void CatchUp()
    {
        var random = new RandomStream(job.Seed, name, 0);
        for (var step = 0; step < CatchUpSteps; step++)
        {
            learner.Step(Origin(random, job.Origins[0]), pace: 0.4 * (1 - (double)step / CatchUpSteps));
        }
    }

    /// <summary>The log loss of "any crash".</summary>
    public double ValidationLoss(Func<int, RoadForecast> forecastFrom) => validation.Average(origin =>
    {
        var (forecast, observed) = (forecastFrom(origin), job.History.Observed(origin, job.Horizon, job.Graph.Count()));
        return observed.Select((score, cell) => RoadScorer.LogLoss(forecast.Chance(cell), score > 0)).Average();
    });

    /// <summary>One whose forecast ends by the given day. The first quarter is passed over, since its features rest on so little.</summary>
    private int Origin(RandomStream random, int lastDay) => (int)double.Lerp((lastDay - job.Horizon) / 4, lastDay - job.Horizon + 1, random.Uniform());
}

using System.Diagnostics;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Roads;

namespace RoadRisk.Trainer;

/// <summary>
/// How far one network's training has got. It is stored after every epoch, and a killed job carries on from it.
/// </summary>
/// <param name="Best">The weights of the best epoch so far, or the untrained ones if none has beaten them.</param>
internal sealed record Checkpoint(
    Epoch[] Curve,
    double BestLoss,
    int BestEpoch,
    byte[] Best,
    byte[] Weights,
    byte[] Optimiser
);

/// <summary>The paper's schedule: Adam on the training part of the days, stopped early on the next part.</summary>
internal sealed class Training(Learner learner, RoadJob job, string name)
{
    /// <summary>Each step is one random origin with all its roads, so an epoch is no longer for more years.</summary>
    public const int StepsPerEpoch = 8;

    /// <summary>Training stops after this many epochs without a better validation loss.</summary>
    private const int Patience = 4;

    /// <summary>Bounds the time that validating each epoch takes.</summary>
    private const int MostValidationOrigins = 8;

    /// <summary>As many as ten epochs have.</summary>
    private const int CatchUpSteps = 80;

    /// <summary>The share of the full learning rate with which catching up starts. It falls evenly to zero.</summary>
    private const double CatchUpPace = 0.4;

    private readonly int[] validationOrigins = job.OriginsWithin(
        after: job.Split().Training,
        until: job.Split().Validation,
        MostValidationOrigins
    );

    /// <summary>The mean over the last epoch.</summary>
    public TimeSpan StepTime { get; private set; }

    public Checkpoint Start() =>
        new(
            Curve: [],
            BestLoss: ValidationLoss(learner.Forecast),
            BestEpoch: 0,
            Best: learner.Weights,
            Weights: learner.Weights,
            Optimiser: learner.OptimiserState
        );

    public bool IsFinished(Checkpoint at)
    {
        var epochs = at.Curve.Length;
        return epochs >= job.Epochs || epochs - at.BestEpoch >= Patience;
    }

    /// <summary>Trains for one more epoch, and validates it.</summary>
    public Checkpoint Epoch(Checkpoint at)
    {
        var epoch = at.Curve.Length + 1;
        var trainingLoss = TakeSteps(epoch);
        var validationLoss = ValidationLoss(learner.Forecast);

        var next = at with
        {
            Curve = [.. at.Curve, new Epoch(trainingLoss, validationLoss)],
            Weights = learner.Weights,
            Optimiser = learner.OptimiserState,
        };
        if (validationLoss < at.BestLoss)
        {
            return next with { BestLoss = validationLoss, BestEpoch = epoch, Best = next.Weights };
        }

        return next;
    }

    /// <summary>
    /// The split holds back the newest third of the days, which are the most like those to come. Once it has done its
    /// job, the weights that will forecast take a few shrinking steps over all of them.
    /// </summary>
    public void CatchUp()
    {
        var random = new RandomStream(job.Seed, name, chain: 0);
        for (var step = 0; step < CatchUpSteps; step++)
        {
            var pace = CatchUpPace * (1 - (double)step / CatchUpSteps);
            learner.Step(DrawOrigin(random, lastDay: job.Origins[0]), pace);
        }
    }

    /// <summary>The log loss of "any crash".</summary>
    public double ValidationLoss(Func<int, RoadForecast> forecastFrom) =>
        validationOrigins.Average(origin => LogLoss(forecastFrom(origin), origin));

    private double LogLoss(RoadForecast forecast, int origin)
    {
        var observed = job.History.Observed(origin, job.Horizon, job.Graph.Count());
        var losses = observed.Select((score, cell) => RoadScorer.LogLoss(forecast.Chance(cell), crashed: score > 0));
        return losses.Average();
    }

    /// <summary>The origins come from the seed and the epoch, so a resumed job takes the same steps.</summary>
    /// <returns>Their mean loss.</returns>
    private double TakeSteps(int epoch)
    {
        var random = new RandomStream(job.Seed, name, chain: epoch);
        var pace = 1 / Math.Sqrt(epoch);
        var clock = Stopwatch.StartNew();
        var totalLoss = 0.0;
        for (var step = 0; step < StepsPerEpoch; step++)
        {
            totalLoss += learner.Step(DrawOrigin(random, lastDay: job.Split().Training), pace);
        }

        StepTime = clock.Elapsed / StepsPerEpoch;
        return totalLoss / StepsPerEpoch;
    }

    /// <summary>
    /// One whose forecast ends by the given day. The first quarter is passed over, since its features rest on so
    /// little.
    /// </summary>
    private int DrawOrigin(RandomStream random, int lastDay)
    {
        var latest = lastDay - job.Horizon;
        var earliest = latest / 4;
        return (int)double.Lerp(earliest, latest + 1, random.Uniform());
    }
}

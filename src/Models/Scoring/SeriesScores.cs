namespace RoadRisk.Models.Scoring;

/// <summary>A model's hold-out scores beside the simple method's, on the times that both could forecast.</summary>
/// <param name="First">The first time that was scored.</param>
/// <param name="Baseline">Null if it could forecast none, and the model is then scored on all.</param>
/// <param name="MaeMinusBaselineError">
/// Its standard error over blocks of time, which allows for series and near times being alike.
/// </param>
internal sealed record SeriesScores(
    int First,
    int Last,
    int Forecasts,
    Scores Model,
    Scores? Baseline,
    double? MaeMinusBaseline,
    double? MaeMinusBaselineError
)
{
    /// <summary>How many equal blocks the scored times are cut into, which are then taken as independent.</summary>
    private const int Blocks = 12;

    /// <summary>With fewer blocks that hold a forecast, the standard error is too rough to report.</summary>
    private const int FewestBlocksForError = Blocks / 2;

    /// <summary>Null where nothing is known of what happened.</summary>
    public static SeriesScores? Of(IEnumerable<SeriesForecast> forecasts)
    {
        var known = KnownSteps(forecasts);
        if (known.Count == 0)
        {
            return null;
        }

        var paired = known.FindAll(step => step.Baseline is not null);
        return paired.Count > 0 ? OfModelAndBaseline(paired) : OfModel(known);
    }

    private static List<KnownStep> KnownSteps(IEnumerable<SeriesForecast> forecasts)
    {
        var known = new List<KnownStep>();
        foreach (var series in forecasts)
        {
            foreach (var (index, step) in series.Steps.Index())
            {
                if (step.Outcome is { } outcome)
                {
                    known.Add(new KnownStep(Time: series.Origin + 1 + index, outcome, step.Baseline));
                }
            }
        }

        return known;
    }

    private static SeriesScores OfModel(List<KnownStep> steps) =>
        new(
            First: steps.Min(step => step.Time),
            Last: steps.Max(step => step.Time),
            Forecasts: steps.Count,
            Model: Score(steps.Select(step => step.Model)),
            Baseline: null,
            MaeMinusBaseline: null,
            MaeMinusBaselineError: null
        );

    /// <param name="steps">Each has a baseline.</param>
    private static SeriesScores OfModelAndBaseline(List<KnownStep> steps)
    {
        var scores = OfModel(steps);
        var span = scores.Last - scores.First + 1;
        var blocks = steps.GroupBy(step => (long)(step.Time - scores.First) * Blocks / span).ToArray();

        // Scaled so that the mean over blocks is the mean over forecasts, though blocks differ in size.
        var blockDifferences = blocks.Select(block =>
            block.Sum(step => step.ExtraError()) * blocks.Length / steps.Count
        );
        var (difference, error) = Scores.PairedDifference([.. blockDifferences]);
        return scores with
        {
            Baseline = Score(steps.Select(step => step.BaselineOutcome())),
            MaeMinusBaseline = difference,
            MaeMinusBaselineError = blocks.Length >= FewestBlocksForError ? error : null,
        };
    }

    /// <summary>These are outcomes at many times, not a ranking of places, so they have no top to capture.</summary>
    private static Scores Score(IEnumerable<Outcome> outcomes) =>
        Scores.Of([outcomes.ToArray()]) with
        {
            TopCapture = null,
        };

    /// <summary>A forecast whose outcome is known.</summary>
    private readonly record struct KnownStep(int Time, Outcome Model, double? Baseline)
    {
        public Outcome BaselineOutcome() => Outcome.OfPoint(Baseline.GetValueOrDefault(), Model.Observed);

        /// <summary>The model's absolute error less the baseline's.</summary>
        public double ExtraError() => Model.AbsoluteError() - Math.Abs(Baseline.GetValueOrDefault() - Model.Observed);
    }
}

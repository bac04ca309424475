using RoadRisk.Models.Roads;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Roads;

public sealed partial class TrainingSection
{
    private readonly WeightsInfo weights;
    private readonly string device;

    internal TrainingSection(TrainingOutcome training)
    {
        weights = training.Weights;
        device = training.Device;
    }

    private Chart LearningCurve()
    {
        var epochs = weights.Curve.Length;
        var losses = Array.ConvertAll(weights.Curve, epoch => epoch.Validation);
        var network = new Trace("Network", Mark.Observed, Chart.Ordinals(epochs), losses);
        var eb = new Trace("Empirical Bayes", Mark.Guide, [1, epochs], [weights.EbValidation, weights.EbValidation]);
        return new Chart("Epoch", "Log loss on the validation days", [network, eb]);
    }
}

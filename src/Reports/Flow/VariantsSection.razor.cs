using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Flow;

public sealed partial class VariantsSection
{
    private readonly FlowResult result;
    private readonly string[] detectors;
    private readonly int[] steps;

    internal VariantsSection(FlowResult result)
    {
        this.result = result;
        detectors = [.. result.Curves.Select(curves => curves.Key).Order(StringComparer.Ordinal)];
        steps = result.TabulatedSteps();
    }

    private string[] Headings => ["Detector", "Method", .. steps.Select(step => Words.Count(step, "step"))];

    private string ScoredPeriod()
    {
        var scored = Array.FindAll(result.Groups, group => group.Curves.Length > 0);
        return result.Series.Axis.Span(scored.Min(group => group.FirstScored), scored.Max(group => group.LastScored));
    }

    private Chart Curves(string detector)
    {
        var chosenFirst = result.Curves[detector].OrderByDescending(result.IsChosen);
        return new Chart("Steps ahead", "Mean absolute error so far", [.. chosenFirst.Select(Line)]);
    }

    private Trace Line(ErrorCurve curve) =>
        new(FlowWording.NameOf(curve.Method), MarkOf(curve), Chart.Ordinals(curve.Errors.Length), curve.Errors);

    private Mark MarkOf(ErrorCurve curve)
    {
        if (result.IsChosen(curve))
        {
            return Mark.Forecast;
        }

        return curve.Method == ErrorCurve.MeanProfile ? Mark.Comparison : Mark.Rival;
    }

    /// <summary>Best first, by the error over the whole horizon.</summary>
    private IEnumerable<Cell[]> RowsOf(string detector) =>
        result.Curves[detector].OrderBy(curve => curve.Errors[^1]).Select(Row);

    private Cell[] Row(ErrorCurve curve)
    {
        var mark = result.IsChosen(curve) ? " (used)" : "";
        var errors = steps.Select(step => Cell.Fixed(ErrorOver(curve, step), decimals: 2));
        return [new(curve.Detector), new(FlowWording.NameOf(curve.Method) + mark), .. errors];
    }

    private static double? ErrorOver(ErrorCurve curve, int steps) =>
        steps <= curve.Errors.Length ? curve.Errors[steps - 1] : null;
}

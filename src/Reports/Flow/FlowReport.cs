using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Flow;

internal static class FlowReport
{
    public static byte[] Render(FlowResult result)
    {
        var (setup, series, digest, job) = (result.Setup, result.Series, result.Digest(), result.Setup.Jobs[0]);
        return Report.Render(
            "Traffic flow forecasts",
            $"{setup.File} · {Words.Count(series.Forecasts.Length, "detector")} · fitted to {series.Axis.Span(0, job.Origin)} · model {setup.Model}",
            digest,
            Page.Tiles(($"{series.Axis[series.Origin]:ddd HH:mm}", $"on {series.Axis[series.Origin]:yyyy-MM-dd} is the last step seen"), (Figures.Percent(series.Evidence?.Model.Coverage), "of held-out readings fell in their 95% interval"), SeriesViews.ErrorTile(series)),
            [
                new("forecast", "Forecast", $"""
                    {Page.Deck("fan", "Detector", [.. series.Forecasts.Select(forecast => forecast.Series)], [("The steps ahead", "flow.csv has every detector and step.")],
                        index => [result.Fan(series.Forecasts[index])], sideBySide: false)}
                    <h3>Each detector over {series.Ahead}</h3>
                    {Page.LongTable("detectors", "detectors", digest.Columns, 0, [.. series.Forecasts.Select(result.Row)])}
                    """),
                SeriesViews.Evidence(series, setup.Model),
                result.Curves.Count == 0 ? null : Variants(result),
                Effects(result),
                MixingViews.Section(result.Mixing, job.Chains, job.Seed),
            ]);
    }

    /// <summary>The paper's Tables 1 and 2, and its Figure 6.</summary>
    private static Section Variants(FlowResult result)
    {
        var (detectors, steps, scored) = (result.Curves.OrderBy(detector => detector.Key, StringComparer.Ordinal).ToArray(), result.Steps, result.Groups.Where(group => group.Curves.Length > 0));
        bool IsChosen(ErrorCurve curve) => result.Chosen[curve.Detector] == curve.Method;
        return new Section("variants", "Variants", $"""
            <p>Each figure is the mean absolute error over the first so many steps, from every origin in {result.Series.Axis.Span(scored.Min(group => group.FirstScored), scored.Max(group => group.LastScored))}.
            MP models departures from the mean profile, SD from yesterday, and DSD the changes in those. A -U variant uses no other detector.</p>
            {Page.Deck("curves", "Detector", [.. detectors.Select(detector => detector.Key)], [("Error against horizon", "Lower is better. Click a name to hide its line.")], index =>
            [
                new Chart("Steps ahead", "Mean absolute error so far", [.. detectors[index].OrderBy(curve => !IsChosen(curve)).Select(curve =>
                    new Trace(FlowResult.NameOf(curve.Method), IsChosen(curve) ? Mark.Forecast : curve.Method == ErrorCurve.MeanProfile ? Mark.Comparison : Mark.Rival, Chart.Ordinals(curve.Errors.Length), curve.Errors))]),
            ], sideBySide: false)}
            {Page.LongTable("errors", "rows", ["Detector", "Method", .. steps.Select(step => Words.Count(step, "step"))], 0, [.. detectors.SelectMany(detector => detector.OrderBy(curve => curve.Errors[^1])).Select(curve => ((string, double?)[])
            [
                (curve.Detector, null), (FlowResult.NameOf(curve.Method) + (IsChosen(curve) ? " (used)" : ""), null),
                .. steps.Select(step => step <= curve.Errors.Length ? curve.Errors[step - 1] : (double?)null).Select(error => (Figures.Fixed(error, 2), error)),
            ])])}
            """);
    }

    private static Section Effects(FlowResult result) => new("effects", "Between detectors", result.Groups.SelectMany(group => group.Effects).ToArray() is not { Length: > 0 } effects
        ? Html.Of($"<p>The detectors are independent here{(result.Setup.Jobs.Any(job => job.Detectors.Length > 1) ? ", since using the links did not forecast the last fitted days better" : ", since no link between them is used")}.</p>")
        : $"""
            <p>If 100 more vehicles than expected pass upstream, this many more are forecast downstream.</p>
            {Page.LongTable("cross", "links", ["Downstream", "Upstream", "Minutes later", "Vehicles", "95% interval"], 0, [.. effects.Select(effect => ((string, double?)[])
            [
                (effect.Downstream, null), (effect.Upstream, null), ($"{effect.Lag * result.Series.Axis.Minutes:N0}", effect.Lag), (Figures.Fixed(effect.Vehicles.Mean, 1), effect.Vehicles.Mean),
                ($"{Figures.Fixed(effect.Vehicles.Lower, 1)} to {Figures.Fixed(effect.Vehicles.Upper, 1)}", effect.Vehicles.Upper),
            ])])}
            """);
}

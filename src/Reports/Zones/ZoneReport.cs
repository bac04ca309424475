using RoadRisk.Models;
using RoadRisk.Models.Scoring;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Zones;

internal static class ZoneReport
{
    private const int MaxPairs = 2000;

    public static byte[] Render(ZoneResult result)
    {
        var (setup, series, digest) = (result.Setup, result.Series, result.Digest());
        var busiest = result.Total.Forecasts[0].Steps.Index().MaxBy(step => step.Item.Forecast.Mean);
        var top = result.Zones.MaxBy(zone => zone.Sum.Mean) ?? result.Total;
        return Report.Render(
            "Monthly forecasts by zone",
            $"{setup.File} · {Words.Count(result.Zones.Length, "zone")} · fitted to {setup.Axis.Span(0, series.Origin)} · model {Json.Word(setup.Method)}",
            digest,
            Page.Tiles(
                (Figures.Change(result.Total.Sum.Mean * result.PerPeriod, result.Earlier(result.Total)), "on the same months a year earlier"),
                ($"{setup.Axis[series.Origin + 1 + busiest.Index]:MMM yyyy}", "is forecast to be the worst month"),
                (result.Amount(top.Sum.Mean * result.PerPeriod), $"in {top.Name}, the highest"),
                SeriesViews.ErrorTile(series)),
            [Forecasts(result, digest), SeriesViews.Evidence(series, Json.Word(setup.Method)), Seasons(result), Fit(result), MixingViews.Section(result.Mixing, setup.Chains, setup.Seed)]);
    }

    private static Section Forecasts(ZoneResult result, Digest digest)
    {
        var (setup, series) = (result.Setup, result.Series);
        ZoneSummary[] shown = result.Zones.Length > 1 && setup.IsCounts ? [result.Total, .. result.Zones] : result.Zones;
        double?[] Values(ZoneSummary zone) => ReferenceEquals(zone, result.Total) ? setup.Totals(series.Origin) : setup.Values[zone.Name];
        var byName = result.Zones.ToDictionary(zone => zone.Name);
        double[] OnMap(Func<ZoneSummary, double> value) => Array.ConvertAll(setup.Features, feature => value(byName[feature.Name]));
        return new Section("forecast", "Forecast", $"""
            {Page.Deck("fan", "Zone", [.. shown.Select(zone => zone.Name)], [("The months ahead", "The total comes from joint paths, so its interval allows for zones moving together.")],
                index => [SeriesViews.Fan(setup.Axis, shown[index].Forecasts[0], Values(shown[index]), past: 48, result.Unit)], sideBySide: false)}
            <h3>Each zone over {series.Ahead}</h3>
            {Page.LongTable("zones", "zones", digest.Columns, 0, [.. result.Zones.Select(result.Row)])}
            {(setup.Features.Length == 0 ? Html.Empty : new Map(
                setup.Features, AreAreas: true, $"{result.Unit} forecast",
                [OnMap(zone => zone.Sum.Mean * result.PerPeriod), .. Enumerable.Range(0, series.Horizon).Select(step => OnMap(zone => zone.Forecasts[0].Steps[step].Forecast.Mean))],
                [series.Ahead, .. Enumerable.Range(series.Origin + 1, series.Horizon).Select(setup.Axis.Label)], Map.Fifths).Figure("map", "Where", "Darker zones have the higher forecasts."))}
            """);
    }

    private static Section? Seasons(ZoneResult result)
    {
        var fits = Fits(result);
        static string MonthOf(double month) => Chart.Months[((int)Math.Round(month) + 23) % 12];
        Chart? Path(YearlyWave[] path, string label, Func<YearlyWave, Estimate> value, double scale) => path.Length == 0 ? null
            : new Chart("Month", label, Trace.Of(label, Chart.Times(result.Setup.Axis, 0, path.Length), Array.ConvertAll(path, wave => value(wave)), scale: scale)) { IsOverTime = true };
        return fits.Length == 0 ? null : new Section("seasons", "Seasons", $"""
            {Page.Deck("season", "Zone", [.. fits.Select(zone => zone.Name)],
                [("The shape of the year", "With its 95% interval."), .. fits[0].Fit.WavePath.Length == 0 ? Array.Empty<(string, string)>() : [("Has the amplitude drifted?", "If a level line fits in the band, it need not have."), ("Has the phase drifted?", "January is 1.")]],
                index =>
                [
                    new Chart("Month", "Above or below the level (%)", Trace.Of("Seasonal effect", Chart.Ordinals(12), fits[index].Fit.Shape, scale: 100)) { Ticks = Chart.Months },
                    .. ((Chart?[])[Path(fits[index].Fit.WavePath, "Amplitude (%)", wave => wave.Amplitude, 100), Path(fits[index].Fit.WavePath, "Peak month", wave => wave.PeakMonth, 1)]).OfType<Chart>(),
                ])}
            <h3>Amplitude and phase of the yearly wave</h3>
            {Page.LongTable("waves", "zones", ["Zone", "Amplitude", "95% interval", "Peak", "95% interval"], 0, [.. fits.Select(zone => zone.Fit.Wave is var (size, peak) ? ((string, double?)[])
            [
                (zone.Name, null), (Figures.Percent(size.Mean), size.Mean), ($"{Figures.Percent(size.Lower)}–{Figures.Percent(size.Upper)}", size.Upper),
                (MonthOf(peak.Mean), peak.Mean), (peak.Upper - peak.Lower > 9 ? "any month" : $"{MonthOf(peak.Lower)}–{MonthOf(peak.Upper)}", peak.Upper - peak.Lower),
            ] : [])])}
            <p class="note">These are of the one smooth wave a year. A sharp feature, such as a holiday month, shows in the shape and not here.</p>
            """);
    }

    private static Section? Fit(ZoneResult result)
    {
        var (setup, fits, pairs) = (result.Setup, Fits(result), result.Groups.SelectMany(group => group.Pairs).ToArray());
        pairs = [.. pairs.Where((_, index) => index % (pairs.Length / MaxPairs + 1) == 0)];
        var inside = fits.SelectMany(zone => zone.Fit.Fitted.Zip(setup.Values[zone.Name]).Where(month => month.Second is not null)).Average(month => (double?)(month.First.Lower <= month.Second && month.Second <= month.First.Upper ? 1 : 0));
        double[] km = [.. pairs.Select(pair => pair.Km)];
        var effects = result.Groups is [{ Effects.Length: > 0 } only] ? Page.Table(
            ["Covariate", "Effect of one standard deviation more", "95% interval"],
            setup.Covariates.Zip(only.Effects, (name, effect) => (string[])[name, Figures.Percent(effect.Mean), $"{Figures.Percent(effect.Lower)} to {Figures.Percent(effect.Upper)}"]),
            "effects") : Html.Empty;
        return fits.Length == 0 ? null : new Section("fit", "Fit to the past", $"""
            <p>{Figures.Percent(inside)} of fitted months lie in their within-sample 95% interval. That shows whether the model can describe the data; only the hold-out check shows whether it forecasts.</p>
            {Page.Deck("within", "Zone", [.. fits.Select(zone => zone.Name)], [("Within-sample check", "What the fitted model would have produced in each month, beside what happened.")], index =>
                [new Chart("Month", result.Unit, [.. Trace.Of("Model", Chart.Times(setup.Axis, 0, fits[index].Fit.Fitted.Length), fits[index].Fit.Fitted), SeriesViews.Observed(setup.Axis, setup.Values[fits[index].Name], 0, fits[index].Fit.Fitted.Length)]) { IsOverTime = true }],
                sideBySide: false)}
            {effects}
            {(pairs.Length == 0 ? Html.Empty : new Chart("Distance between zones (km)", "Correlation",
                [new Trace("In the data", Mark.Points, km, [.. pairs.Select(pair => pair.Observed)]), Smooth(pairs)]).Figure(
                "correlation", "Correlation against distance", "Of each pair of zones' changes from a year earlier. Small zones are less alike at any distance, since more of their change is chance."))}
            """);
    }

    /// <summary>The model's correlation, averaged over pairs at about the same distance.</summary>
    private static Trace Smooth(ZonePair[] pairs)
    {
        var bands = pairs.OrderBy(pair => pair.Km).Chunk((pairs.Length + 5) / 6).ToArray();
        return new Trace("In the model", Mark.Forecast, [.. bands.Select(band => band.Average(pair => pair.Km))], [.. bands.Select(band => band.Average(pair => pair.Modelled))]);
    }

    private static (string Name, ZoneFit Fit)[] Fits(ZoneResult result) => [.. result.Zones.SelectMany(zone => zone.Fit is { } fit ? [(zone.Name, fit)] : Array.Empty<(string, ZoneFit)>())];
}

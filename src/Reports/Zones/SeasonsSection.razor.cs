using RoadRisk.Models;
using RoadRisk.Models.Scoring;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Zones;

public sealed partial class SeasonsSection
{
    /// <summary>An interval of more months than this says nothing of when the peak is.</summary>
    private const double WidestUsefulPeak = 9;

    private static readonly string[] Headings = ["Zone", "Amplitude", "95% interval", "Peak", "95% interval"];

    private readonly TimeAxis axis;
    private readonly FittedZone[] zones;

    internal SeasonsSection(ZoneResult result)
    {
        axis = result.Setup.Axis;
        zones = [.. result.Fitted()];
    }

    private string[] Names => Array.ConvertAll(zones, zone => zone.Name);

    private bool WaveDrifts => zones[0].Fit.WavePath.Length > 0;

    private Chart[] ChartsOf(int zone)
    {
        var fit = zones[zone].Fit;
        var effects = Trace.Of("Seasonal effect", Chart.Ordinals(ZonePanel.Season), fit.Shape, scale: 100);
        var shape = new Chart("Month", "Above or below the level (%)", effects) { Ticks = Chart.Months };
        if (fit.WavePath.Length == 0)
        {
            return [shape];
        }

        var amplitudes = Array.ConvertAll(fit.WavePath, wave => wave.Amplitude);
        var peaks = Array.ConvertAll(fit.WavePath, wave => wave.PeakMonth);
        return [shape, Drift("Amplitude (%)", amplitudes, scale: 100), Drift("Peak month", peaks, scale: 1)];
    }

    private Chart Drift(string label, Estimate[] path, double scale)
    {
        var months = Chart.Times(axis, first: 0, path.Length);
        return Chart.OverTime("Month", label, Trace.Of(label, months, path, scale: scale));
    }

    private static Cell[] Row(FittedZone zone)
    {
        var (amplitude, peak) = zone.Fit.Wave;
        return
        [
            new(zone.Name),
            Cell.Percent(amplitude.Mean),
            new($"{Figures.Percent(amplitude.Lower)}–{Figures.Percent(amplitude.Upper)}", amplitude.Upper),
            new(MonthName(peak.Mean), peak.Mean),
            new(PeakRange(peak), peak.Upper - peak.Lower),
        ];
    }

    private static string PeakRange(Estimate peak)
    {
        if (peak.Upper - peak.Lower > WidestUsefulPeak)
        {
            return "any month";
        }

        return $"{MonthName(peak.Lower)}–{MonthName(peak.Upper)}";
    }

    /// <param name="month">January is 1. The end of an interval may lie in the year before or the year after.</param>
    private static string MonthName(double month)
    {
        var fromJanuary = (int)Math.Round(month) - 1;
        return Chart.Months[(fromJanuary + 2 * ZonePanel.Season) % ZonePanel.Season];
    }
}

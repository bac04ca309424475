using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Flow;

/// <summary>The result in an analyst's words, shared by the terminal, the summary and the report.</summary>
internal static class FlowWording
{
    public static readonly string[] Columns = ["Detector", "Next step", "95% interval", "Peak", "At", "In all"];

    public static Digest Digest(FlowResult result)
    {
        var series = result.Series;
        var busiest = result.Busiest();
        var rows = busiest.Take(Reports.Digest.TopRows).Select(detector => Row(series, detector));
        var mixingWarnings = MixingWording.Warnings(result.Mixing, result.Setup.Jobs[0].Chains);
        return new Digest(
            Headline(series, busiest[0]),
            Columns,
            Rows: [.. rows.Select(Cell.Texts)],
            NameColumn: 0,
            Evidence: [series.Verdict(), MixingWording.Sentence(result.Mixing)],
            Choices: [.. result.Setup.Choices, VariantsUsed(result)],
            Warnings: [.. result.Setup.Warnings, .. mixingWarnings, .. series.Warnings()]
        );
    }

    /// <summary>A variant or a simple method, as the paper writes it.</summary>
    public static string NameOf(string method) =>
        method switch
        {
            ErrorCurve.MeanProfile => "Mean profile",
            ErrorCurve.Yesterday => "Yesterday",
            _ => method.ToUpperInvariant().Replace("SMOOTH", "Smoothed profile").Replace("_", "-"),
        };

    public static Cell[] Row(SeriesResult series, SeriesForecast detector)
    {
        var mark = series.Unconverged.Contains(detector.Series) ? Phrases.UnconvergedMark : "";
        var next = detector.Steps[0].Forecast;
        var peak = PeakOf(series.Axis, detector);
        return
        [
            new(detector.Series + mark),
            Cell.Whole(next.Mean),
            new(Phrases.Interval(next), next.Upper),
            Cell.Whole(peak.Vehicles.Mean),
            new($"{peak.Time:ddd HH:mm}", peak.Step),
            Cell.Whole(detector.Steps.Sum(step => step.Forecast.Mean)),
        ];
    }

    private static string Headline(SeriesResult series, SeriesForecast busiest)
    {
        var peak = PeakOf(series.Axis, busiest);
        return $"Expect a peak of about {peak.Vehicles.Mean:N0} vehicles ({Phrases.Interval(peak.Vehicles)}) "
            + $"in {series.Axis.Minutes} minutes at {busiest.Series}, on {peak.Time:dddd yyyy-MM-dd 'at' HH:mm}.";
    }

    private static string VariantsUsed(FlowResult result)
    {
        var counts = result.Chosen.Values.CountBy(NameOf);
        var variants = Words.List(
            counts.Select(variant => $"{variant.Key} for {Words.Count(variant.Value, "detector")}")
        );
        if (result.Setup.Jobs.All(job => job.Choice is not null))
        {
            return $"Used {variants}.";
        }

        var sentence = $"Used {variants}, chosen by a backtest on the last fitted days.";
        if (result.Series.Rehearsal.Length > 0)
        {
            sentence += " The hold-out check is on those same days, so it flatters a little.";
        }

        return sentence;
    }

    private static Peak PeakOf(TimeAxis axis, SeriesForecast detector)
    {
        var (index, highest) = detector.Steps.Index().MaxBy(step => step.Item.Forecast.Mean);
        return new Peak(index, axis[detector.Origin + 1 + index], highest.Forecast);
    }

    private sealed record Peak(int Step, DateTime Time, Estimate Vehicles);
}

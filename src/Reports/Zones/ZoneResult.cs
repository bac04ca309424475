using RoadRisk.Models;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Zones;

/// <summary>All that is known of a run before anything is sampled.</summary>
/// <param name="Values">Of each zone, by name.</param>
/// <param name="Features">Empty without a zones file.</param>
internal sealed record ZoneSetup(
    string File, ZoneMethod Method, ZoneScale Scale, long Seed, int Chains, TimeAxis Axis, bool IsCounts, string[] Covariates, Dictionary<string, double?[]> Values, MapFeature[] Features, string[] Choices, string[] Warnings)
{
    /// <summary>Over the zones that had data by the origin, in the months in which all of them have it.</summary>
    public double?[] Totals(int origin)
    {
        var counted = Values.Values.Where(zone => zone.Take(origin + 1).Any(value => value is not null)).ToArray();
        return [.. counted[0].Select((_, month) => counted.Aggregate((double?)0, (sum, zone) => sum + zone[month]))];
    }
}

/// <param name="Groups">The zones that were fitted together.</param>
/// <param name="Rehearsal">The same groups without the last months, where the file has no later ones.</param>
internal sealed record ZoneResult(ZoneSetup Setup, GroupSummary[] Groups, GroupSummary[] Rehearsal, bool IsBacktest, ZoneSummary Total)
{
    public const string TotalName = "Total", TotalFile = "zones_total.csv";

    public ZoneSummary[] Zones { get; } = InOrder(Groups);

    public Mixing Mixing { get; } = Mixing.Join([.. Groups.Select(group => group.Mixing)]);

    public SeriesResult Series { get; } = new(
        Setup.Axis,
        "the same month last year",
        [.. InOrder(Groups).Select(zone => zone.Forecasts[0])],
        [.. InOrder(Rehearsal).Select(zone => zone.Forecasts[0])],
        IsBacktest ? [.. InOrder(Groups).SelectMany(zone => zone.Forecasts).OrderBy(forecast => forecast.Origin)] : [],
        [.. Groups.Where(group => group.Mixing.Unconverged().Length > 0).SelectMany(group => group.Zones.Select(zone => zone.Name).Append(TotalName))]);

    /// <summary>A zone's forecast and its past are summed over the months if they are counts, and averaged if they are rates.</summary>
    public double PerPeriod => Setup.IsCounts ? 1 : 1.0 / Series.Horizon;

    public string Unit => Setup.IsCounts ? "Crashes" : "Rate";

    /// <summary>The simple method's figure for the whole forecast period, where it has every month.</summary>
    public double? Earlier(ZoneSummary zone) => zone.Forecasts[0].Steps.Aggregate((double?)0, (sum, step) => sum + step.Baseline) * PerPeriod;

    public string Amount(double? value) => Setup.IsCounts && !(value < 10) ? Figures.Fixed(value, 0) : Figures.Short(value);

    public (string Text, double? Order)[] Row(ZoneSummary zone)
    {
        var (mean, earlier) = (zone.Sum.Mean * PerPeriod, Earlier(zone));
        var note = Series.Unconverged.Contains(zone.Name) ? " (unconverged)" : Setup.Values[zone.Name].Take(Series.Origin + 1).All(value => value is null) ? " (no data)" : "";
        string End(double value) => Setup.IsCounts ? Figures.Fixed(value, 0) : Figures.Short(value * PerPeriod);
        return [(zone.Name + note, null), (Amount(mean), mean), ($"{End(zone.Sum.Lower)}–{End(zone.Sum.Upper)}", zone.Sum.Upper), (Setup.IsCounts ? Figures.Fixed(earlier, 0) : Amount(earlier), earlier), (Figures.Change(mean, earlier), earlier > 0 ? mean / earlier : null)];
    }

    /// <summary>The front page shows the total, unless that is of rates.</summary>
    public Publication Publish()
    {
        var (shown, values) = Setup.IsCounts && Zones.Length > 1 ? (Total, Setup.Totals(Series.Origin)) : Zones.MaxBy(zone => zone.Sum.Mean) is { } top ? (top, Setup.Values[top.Name]) : (Total, []);
        return Series.Publish(
            "zones", Digest(), () => ZoneReport.Render(this), SummaryJson, zone => Setup.Values[zone], (ReferenceEquals(shown, Total) ? "All zones together" : shown.Name, SeriesViews.Fan(Setup.Axis, shown.Forecasts[0], values, past: 36, Unit)),
            new ResultFile(TotalFile, () => Series.TableOf(Total.Forecasts).ToCsv()));
    }

    public Digest Digest() => new(
        Headline(),
        ["Zone", Setup.IsCounts ? "Forecast" : "Forecast mean", "95% interval", "A year earlier", "Change"],
        [.. Zones.OrderByDescending(zone => zone.Sum.Mean).Take(10).Select(zone => Array.ConvertAll(Row(zone), cell => cell.Text))],
        NameColumn: 0,
        [Series.Verdict(), MixingViews.Sentence(Mixing)],
        [.. Setup.Choices, .. Disruptions()],
        [.. Setup.Warnings, .. MixingViews.Warnings(Mixing, Setup.Chains), .. Series.Warnings()]);

    public byte[] SummaryJson() => Summary.ToJson("zones", Json.Word(Setup.Method), Setup.Seed, Mixing, Digest(), Summary.Of(Series), new
    {
        Setup.File,
        Setup.Scale,
        Mixing.Divergences,
        Total = Total.Sum,
        Effects = Groups.Length == 1 ? Setup.Covariates.Zip(Groups[0].Effects).ToDictionary() : null,
        Zones = Zones.Select(zone => new { Zone = zone.Name, zone.Sum, zone.Fit?.Wave.Amplitude, zone.Fit?.Wave.PeakMonth }),
    });

    private static ZoneSummary[] InOrder(GroupSummary[] groups) => [.. groups.SelectMany(group => group.Zones).OrderBy(zone => zone.Name, StringComparer.Ordinal)];

    private string Headline()
    {
        var (top, where) = (Zones.MaxBy(zone => zone.Sum.Mean) ?? Total, Zones.Length == 1 ? "" : " across all zones");
        return Setup.IsCounts
            ? $"Expect about {Total.Sum.Mean:N0} crashes ({Total.Sum.Lower:N0}–{Total.Sum.Upper:N0}){where} in {Series.Ahead}{(Earlier(Total) is { } earlier ? $", against {earlier:N0} {(Series.Horizon > ZonePanel.Season ? "at the last year's pace" : "a year earlier")}" : "")}."
            : $"Expect a mean rate of about {Amount(top.Sum.Mean * PerPeriod)}{(Zones.Length == 1 ? "" : $" in {top.Name}, the highest,")} in {Series.Ahead}.";
    }

    /// <summary>Names the months in which a rare event began or changed sharply.</summary>
    private IEnumerable<string> Disruptions()
    {
        int[] months = [.. Groups.SelectMany(group => group.Disruption.Index().Skip(1).Where(month => Math.Abs(month.Item - group.Disruption[month.Index - 1]) > 0.15)).Select(month => month.Index).Distinct().Order()];
        return months.Length == 0 ? [] : [$"Took the sudden changes across all zones in {Words.List(months.Select(Setup.Axis.Label))} as rare events, and not as season or noise. The intervals assume no new one."];
    }
}

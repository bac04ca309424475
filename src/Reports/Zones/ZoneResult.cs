using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Zones;

/// <summary>A zone that had the data for a model.</summary>
internal sealed record FittedZone(string Name, ZoneFit Fit);

/// <param name="Groups">The zones that were fitted together.</param>
/// <param name="Rehearsal">The same groups without the last months, where the file has no later ones.</param>
internal sealed record ZoneResult(
    ZoneSetup Setup,
    GroupSummary[] Groups,
    GroupSummary[] Rehearsal,
    bool IsBacktest,
    ZoneSummary Total
)
{
    public const string TotalName = "Total";
    public const string TotalFile = "zones_total.csv";

    /// <summary>Three years of the past, on the front page's chart.</summary>
    private const int FrontPageMonthsBefore = 36;

    public ZoneSummary[] Zones { get; } = ByName(Groups);

    public Mixing Mixing { get; } = Mixing.Join([.. Groups.Select(group => group.Mixing)]);

    public SeriesResult Series { get; } = SeriesOf(Setup, Groups, Rehearsal, IsBacktest);

    /// <summary>
    /// A zone's forecast and its past are summed over the months if they are counts, and averaged if they are rates.
    /// </summary>
    public double PerPeriod => Setup.IsCounts ? 1 : 1.0 / Series.Horizon;

    public string Unit => Setup.IsCounts ? "Crashes" : "Rate";

    /// <summary>A total of rates means nothing, and that of one zone adds nothing.</summary>
    public bool ShowsTotal => Setup.IsCounts && Zones.Length > 1;

    public ZoneSummary Highest => Zones.MaxBy(zone => zone.Sum.Mean) ?? Total;

    public Publication Publish()
    {
        var shown = ShowsTotal ? Total : Highest;
        var title = IsTotal(shown) ? "All zones together" : shown.Name;
        return Series.Publish(
            "zones",
            ZoneWording.Digest(this),
            report: () => ZoneReport.Render(this),
            summary: SummaryJson,
            values: zone => Setup.Values[zone],
            fan: (title, Fan(shown, FrontPageMonthsBefore)),
            new ResultFile(TotalFile, () => Series.TableOf(Total.Forecasts).ToCsv())
        );
    }

    /// <summary>The model's figure for the whole forecast period.</summary>
    public double Expected(ZoneSummary zone) => zone.Sum.Mean * PerPeriod;

    /// <summary>The simple method's figure for the whole forecast period, where it has every month.</summary>
    public double? Earlier(ZoneSummary zone) =>
        Sums.IfAllKnown(zone.Forecasts[0].Steps.Select(step => step.Baseline)) * PerPeriod;

    public Chart Fan(ZoneSummary zone, int monthsBefore)
    {
        var values = IsTotal(zone) ? Setup.Totals(Series.Origin) : Setup.Values[zone.Name];
        return SeriesCharts.Fan(Setup.Axis, zone.Forecasts[0], values, monthsBefore, Unit);
    }

    public IEnumerable<FittedZone> Fitted()
    {
        foreach (var zone in Zones)
        {
            if (zone.Fit is { } fit)
            {
                yield return new FittedZone(zone.Name, fit);
            }
        }
    }

    /// <summary>Not by name, since a user's zone may be called Total too.</summary>
    private bool IsTotal(ZoneSummary zone) => ReferenceEquals(zone, Total);

    private static ZoneSummary[] ByName(GroupSummary[] groups) =>
        [.. groups.SelectMany(group => group.Zones).OrderBy(zone => zone.Name, StringComparer.Ordinal)];

    private static SeriesResult SeriesOf(
        ZoneSetup setup,
        GroupSummary[] groups,
        GroupSummary[] rehearsal,
        bool isBacktest
    )
    {
        var zones = ByName(groups);
        SeriesForecast[] backtest = [];
        if (isBacktest)
        {
            backtest = [.. zones.SelectMany(zone => zone.Forecasts).OrderBy(forecast => forecast.Origin)];
        }

        var unconverged = new HashSet<string>();
        foreach (var group in groups.Where(group => group.Mixing.Unconverged().Length > 0))
        {
            unconverged.UnionWith(group.Zones.Select(zone => zone.Name));
            unconverged.Add(TotalName);
        }

        return new SeriesResult(
            setup.Axis,
            Baseline: "the same month last year",
            Forecasts: Array.ConvertAll(zones, zone => zone.Forecasts[0]),
            Rehearsal: Array.ConvertAll(ByName(rehearsal), zone => zone.Forecasts[0]),
            Backtest: backtest,
            Unconverged: unconverged
        );
    }

    private byte[] SummaryJson()
    {
        var details = new
        {
            Setup.File,
            Setup.Scale,
            Mixing.Divergences,
            Total = Total.Sum,
            Effects = Groups.Length == 1 ? Setup.Covariates.Zip(Groups[0].Effects).ToDictionary() : null,
            Zones = Zones.Select(zone => new
            {
                Zone = zone.Name,
                zone.Sum,
                zone.Fit?.Wave.Amplitude,
                zone.Fit?.Wave.PeakMonth,
            }),
        };
        var model = Json.Word(Setup.Method);
        var digest = ZoneWording.Digest(this);
        return Summary.ToJson("zones", model, Setup.Seed, Mixing, digest, Summary.Of(Series), details);
    }
}

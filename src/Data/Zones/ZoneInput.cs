using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Series;
using RoadRisk.Models;
using RoadRisk.Models.Zones;

namespace RoadRisk.Data.Zones;

/// <summary>How to read a table of zones by month.</summary>
/// <param name="WithCalendar">Add working days and Easter as covariates.</param>
internal sealed record ZoneOptions(SeriesOptions Series, int Horizon, string? Exposure = null, string? Covariates = null, Crs? Crs = null, bool WithCalendar = false)
{
    public static SeriesOptions Usual { get; } = new("zone", [.. ZoneFile.Names, "id"]) { ValueNames = ["rate", "crashrate", "collisionrate", "accidentrate", "value"] };

    /// <summary>Of the zones file.</summary>
    public string? PlacesEncoding { get; init; } = Series.Table.Encoding;

    public SeriesOptions ForLayout() => Series with
    {
        IsExtra = column => column.Key == "exposure" || PositionColumns.IsUsualName(column.Key) && column.Key != "y" || $"{Exposure},{Covariates}".Split(',').Any(name => name.Contains(column.Name, StringComparison.OrdinalIgnoreCase)),
    };
}

/// <summary>A user's monthly table and zones file, read and checked, in the form that the zone models take.</summary>
internal sealed class ZoneInput
{
    /// <exception cref="InputException">The files cannot be used as they are.</exception>
    public ZoneInput((string Name, byte[] Bytes) months, (string Name, byte[] Bytes)? zones, ZoneOptions options)
    {
        var series = options.ForLayout();
        var layout = SeriesLayout.Find(SeriesLayout.ReadTable(months.Name, months.Bytes, series, Warnings), series, Warnings);
        var table = layout.Table;
        Grid = new SeriesGrid(layout, layout.Time.Resolve(table, series.Table.DateOrder, TimeAxis.Month), series, new GridRules(TimeAxis.Month, options.Horizon, Limits.Zones, Limits.Months), Warnings);
        var fitted = Grid.Values.SelectMany(zone => zone.Take(Grid.Origin + 1)).OfType<double>().ToArray();
        if (Grid.Origin + 1 < Limits.FewestMonths || !fitted.Any(value => value > 0))
        {
            throw table.Error(Grid.Origin + 1 < Limits.FewestMonths
                ? $"there are only {Words.Count(Grid.Origin + 1, "month")} to fit, and a forecast needs at least {Limits.FewestMonths}."
                : $"every value of {layout.Value.Name} in {Grid.Axis.Span(0, Grid.Origin)} is zero. Check that --count names the crashes.");
        }

        Grid.ReportGaps(Warnings);
        Shapes = zones is var (name, bytes) ? new ZoneFile(name, bytes, options.Crs, options.PlacesEncoding, Warnings).Locate(Grid.Names, table.File) : [];
        if (Shapes.Count > Limits.Zones)
        {
            throw new InputException($"{zones?.Name} has {Shapes.Count:N0} zones, over the limit of {Limits.Zones:N0}. Clip it to the region.");
        }

        var extras = new ZoneExtras(Grid, options, Choices, Warnings);
        Place? PlaceOf(string zone) => Shapes.TryGetValue(zone, out var shape) ? new Place(shape.Centroid.X, shape.Centroid.Y) : null;
        Panel = new ZonePanel(
            [
                .. Grid.Names.Select((zone, index) => new Zone(zone, PlaceOf(zone), Grid.Values[index], extras.Exposure?[index], extras.CovariatesOf(index))),
                .. Shapes.Keys.Except(Grid.Names).Select(zone => new Zone(zone, PlaceOf(zone), new double?[Grid.Values[0].Length], extras.TypicalExposure, [])),
            ],
            Grid.Axis.First.Year * ZonePanel.Season + Grid.Axis.First.Month - 1,
            IsCounts: fitted.All(double.IsInteger),
            extras.Covariates);
        Choices.Insert(0, $"Read {Words.Count(Grid.Names.Length, "zone")} from {Words.Quote(layout.Value.Name)}, as {(Panel.IsCounts ? "counts" : "rates, since they are not all whole")}.");
    }

    public SeriesGrid Grid { get; }

    public ZonePanel Panel { get; }

    /// <summary>Empty without a zones file.</summary>
    public SortedDictionary<string, Geometry> Shapes { get; }

    public List<string> Choices { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Whether the file has about a row for each series and month, in more than one month of the year.</summary>
    public static bool IsRecognised(string file, byte[] bytes, ZoneOptions options) => InputException.IsAvoidedBy(() =>
    {
        var series = options.ForLayout() with { Table = options.Series.Table with { HeadOnly = true } };
        var layout = SeriesLayout.Find(SeriesLayout.ReadTable(file, bytes, series, []), series, []);
        var times = layout.Time.Resolve(layout.Table, series.Table.DateOrder, TimeAxis.Month).OfType<DateTime>().Distinct().ToArray();
        if (layout.Uniqueness(time => time.Ticks) < 0.9 || times.DistinctBy(time => (time.Year, time.Month)).Count() < 0.9 * times.Length || (layout.Time.HasDay && times.DistinctBy(time => time.Month).Count() < 2))
        {
            throw layout.Table.Error("it is not monthly.");
        }
    });
}

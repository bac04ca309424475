using NetTopologySuite.Geometries;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Zones;

namespace RoadRisk.Data.Zones;

/// <summary>A user's monthly table and zones file, read and checked, in the form that the zone models take.</summary>
internal sealed class ZoneInput
{
    /// <summary>In a monthly table, at least this share of the rows are the first of their zone and time.</summary>
    private const double LeastUniqueness = 0.9;

    /// <summary>It has about one distinct time for each month, where a daily table has thirty.</summary>
    private const double FewestMonthsPerTime = 0.9;

    /// <exception cref="InputException">The files cannot be used as they are.</exception>
    public ZoneInput((string Name, byte[] Bytes) months, (string Name, byte[] Bytes)? zones, ZoneOptions options)
    {
        Grid = ReadGrid(months.Name, months.Bytes, options);
        var fitted = Grid.Values.SelectMany(zone => Backtester.KnownAt(Grid.Origin, zone)).OfType<double>().ToArray();
        RequireEnoughToFit(fitted);
        Grid.ReportGaps(Warnings);

        var isCounts = fitted.All(double.IsInteger);
        Choices.Add(DescribeZones(isCounts));

        Shapes = zones is { } file ? ReadShapes(file.Name, file.Bytes, options) : [];
        var extras = new ZoneExtras(Grid, options, Choices, Warnings);
        Panel = BuildPanel(extras, isCounts);
    }

    public SeriesGrid Grid { get; }

    public ZonePanel Panel { get; }

    /// <summary>Empty without a zones file.</summary>
    public SortedDictionary<string, Geometry> Shapes { get; }

    public List<string> Choices { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>
    /// Whether the file has about a row for each series and month, in more than one month of the year.
    /// </summary>
    public static bool IsRecognised(string file, byte[] bytes, ZoneOptions options)
    {
        var series = options.ForLayout();
        return Recognition.Passes(() => IsMonthly(SeriesLayout.OfHead(file, bytes, series), series.Table.DateOrder));
    }

    private static bool IsMonthly(SeriesLayout layout, DateOrder? order)
    {
        var times = layout.Time.Resolve(layout.Table, order, TimeAxis.Month).OfType<DateTime>().Distinct().ToArray();
        if (layout.Uniqueness(time => time.Ticks) < LeastUniqueness)
        {
            return false;
        }

        var months = times.DistinctBy(time => (time.Year, time.Month)).Count();
        if (months < FewestMonthsPerTime * times.Length)
        {
            return false;
        }

        // Dates that all fall in one month of the year, as 31 December does, stand for years.
        var isYearly = layout.Time.HasDay && times.DistinctBy(time => time.Month).Count() < 2;
        return !isYearly;
    }

    private SeriesGrid ReadGrid(string file, byte[] bytes, ZoneOptions options)
    {
        var series = options.ForLayout();
        var table = SeriesLayout.ReadTable(file, bytes, series, Warnings);
        var layout = SeriesLayout.Find(table, series, Warnings);
        var times = layout.Time.Resolve(layout.Table, series.Table, TimeAxis.Month);
        var rules = new GridRules(TimeAxis.Month, options.Horizon, MaxSeries: Limits.Zones, MaxSteps: Limits.Months);
        return new SeriesGrid(layout, times, series, rules, Warnings);
    }

    private void RequireEnoughToFit(double[] fitted)
    {
        var layout = Grid.Layout;
        var months = Grid.Origin + 1;
        if (months < Limits.FewestMonths)
        {
            throw layout.Table.Error(
                $"there are only {Words.Count(months, "month")} to fit, "
                    + $"and a forecast needs at least {Limits.FewestMonths}."
            );
        }

        if (!fitted.Any(value => value > 0))
        {
            throw layout.Table.Error(
                $"every value of {layout.Value.Name} in {Grid.Axis.Span(0, Grid.Origin)} is zero. "
                    + "Check that --count names the crashes."
            );
        }
    }

    private string DescribeZones(bool isCounts)
    {
        var zones = Words.Count(Grid.Names.Length, "zone");
        var kind = isCounts ? "counts" : "rates, since they are not all whole";
        return $"Read {zones} from {Words.Quote(Grid.Layout.Value.Name)}, as {kind}.";
    }

    private SortedDictionary<string, Geometry> ReadShapes(string file, byte[] bytes, ZoneOptions options)
    {
        var zoneFile = new ZoneFile(file, bytes, options.Crs, options.PlacesEncoding, Warnings, options.ZonesLayer);
        var shapes = zoneFile.Locate(Grid.Names, source: Grid.Layout.Table.File);
        if (shapes.Count > Limits.Zones)
        {
            throw new InputException(
                $"{file} has {shapes.Count:N0} zones, over the limit of {Limits.Zones:N0}. Clip it to the region."
            );
        }

        return shapes;
    }

    /// <summary>The zones of the table, and then those that only the zones file has.</summary>
    private ZonePanel BuildPanel(ZoneExtras extras, bool isCounts)
    {
        var zones = new List<Zone>();
        foreach (var (index, name) in Grid.Names.Index())
        {
            var exposure = extras.Exposure?[index];
            zones.Add(new Zone(name, PlaceOf(name), Grid.Values[index], exposure, extras.CovariatesOf(index)));
        }

        foreach (var name in Shapes.Keys.Except(Grid.Names))
        {
            var unknown = new double?[Grid.Values[0].Length];
            zones.Add(new Zone(name, PlaceOf(name), unknown, extras.TypicalExposure, Covariates: []));
        }

        var firstMonth = Grid.Axis.First.Year * ZonePanel.Season + Grid.Axis.First.Month - 1;
        return new ZonePanel([.. zones], firstMonth, isCounts, extras.Covariates);
    }

    private Place? PlaceOf(string zone)
    {
        if (!Shapes.TryGetValue(zone, out var shape))
        {
            return null;
        }

        var centre = shape.Centroid;
        return new Place(centre.X, centre.Y);
    }
}

using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes;

/// <summary>Each row's position, or why it has none.</summary>
internal sealed class PositionReader
{
    // The remarks on a row.
    public const string Missing = "no position, or a code for unknown";
    public const string Far = "far from all the other crashes";
    public const string Swapped = "its two coordinates were swapped";

    /// <summary>The coordinate system, the axes and the centre are judged from at most this many rows.</summary>
    private const int SampleRows = 2000;

    /// <summary>A position this near to the centre of the crashes is never an outlier.</summary>
    private const double NearKm = 50;

    // Nor is one within four times the distance that holds all but one crash in fifty.
    private const int ReachMultiple = 4;
    private const int CrashesPerStray = 50;

    private readonly Table table;
    private readonly Envelope? region;
    private readonly int[] sample;

    /// <summary>Best first.</summary>
    private readonly List<PositionSource> sources = [];

    private readonly Place? centre;
    private readonly double reachKm;

    public PositionReader(CrashTable crashes, ICollection<string> choices, ICollection<string> warnings)
    {
        _ = choices;
        var options = crashes.Options;
        table = crashes.Table;
        region = options.Surroundings?.Region;
        sample = EvenSample(table.RowCount);

        if (crashes.Shapes is { } shapes)
        {
            Add(new PositionSource("its points", row => PointOf(shapes[row]), Crs.Wgs84), warnings);
        }

        AddColumns(crashes.Positions, options, warnings);

        var places = sample.Select(FirstPlace).OfType<Place>().ToArray();
        if (places.Length > 0)
        {
            centre = Middle.Of(places);
            reachKm = ReachKm(centre, places);
        }
    }

    /// <summary>The middle of the crashes. Null if none has a position.</summary>
    public Place? Centre => centre;

    /// <summary>The first of the row's positions that is plausible, and what was wrong, if anything.</summary>
    public (Place? Place, string? Remark) Of(int row)
    {
        var remark = Missing;
        foreach (var source in sources)
        {
            if (source.At(row) is not { } place)
            {
                continue;
            }

            if (IsPlausible(place))
            {
                return (place, null);
            }

            remark = Far;
        }

        foreach (var source in sources)
        {
            if (source.At(row, swap: true) is { } place && IsPlausible(place))
            {
                return (place, Swapped);
            }
        }

        return (null, remark);
    }

    private static int[] EvenSample(int rowCount)
    {
        var stride = rowCount / SampleRows + 1;
        return [.. Enumerable.Range(0, rowCount).Where(row => row % stride == 0)];
    }

    /// <summary>A missing shape gives zeros, which are a code for unknown.</summary>
    private static (double X, double Y) PointOf(Geometry? shape)
    {
        if (shape is null || shape.IsEmpty)
        {
            return (0, 0);
        }

        var centroid = shape.Centroid;
        return (centroid.X, centroid.Y);
    }

    /// <summary>Null if the columns are on a grid, and nothing says which.</summary>
    private static Crs? CrsOf(PositionColumns pair, (double X, double Y)[] points, Crs? chosen)
    {
        var inDegrees = points.Count(point => Degrees.CouldBe(point.X) && Degrees.CouldBe(point.Y));
        if (2 * inDegrees >= points.Length)
        {
            return Crs.Wgs84;
        }

        if (pair.East.Key == PositionColumns.Stats19Easting)
        {
            return Crs.OfCode(EpsgCodes.BritishNationalGrid);
        }

        if (chosen is { IsDegrees: false })
        {
            return chosen;
        }

        return pair.East.Key == PositionColumns.UnfallatlasEasting ? Crs.OfCode(EpsgCodes.Etrs89UtmZone32) : null;
    }

    /// <summary>How far from the centre a position may lie before it is an outlier.</summary>
    private static double ReachKm(Place centre, Place[] places)
    {
        var distances = places.Select(centre.KmTo).Order().ToArray();

        // However few the crashes, the furthest may be a stray. Half of them cannot be.
        var strays = 1 + distances.Length / CrashesPerStray;
        var furthestTrusted = Math.Max(distances.Length / 2, distances.Length - 1 - strays);
        return Math.Max(NearKm, ReachMultiple * distances[furthestTrusted]);
    }

    private void AddColumns(PositionColumns[] pairs, CrashOptions options, ICollection<string> warnings)
    {
        string? onUnknownGrid = null;
        foreach (var pair in pairs)
        {
            var name = $"{pair.East.Name} and {pair.North.Name}";
            var pointAt = PointsIn(pair, options.Table.Decimal);
            var known = sample.Select(pointAt).Where(point => !PositionSource.IsUnknown(point)).ToArray();
            var isWhollyEmpty = known.Length == 0 && sample.Length == table.RowCount;

            var crs = CrsOf(pair, known, options.Crs);
            if (crs is null)
            {
                onUnknownGrid = name;
            }
            else if (!isWhollyEmpty)
            {
                Add(new PositionSource(name, pointAt, crs), warnings);
            }
        }

        if (sources.Count == 0 && onUnknownGrid is not null)
        {
            throw table.Error(
                $"{onUnknownGrid} are not longitude and latitude. "
                    + "Say what they are with --crs, such as --crs EPSG:27700 or EPSG:25831."
            );
        }
    }

    private Func<int, (double X, double Y)> PointsIn(PositionColumns pair, DecimalMark? mark)
    {
        var xs = PositionColumns.Numbers(table, pair.East, mark);
        var ys = PositionColumns.Numbers(table, pair.North, mark);
        return row => (xs[pair.East.Codes[row]], ys[pair.North.Codes[row]]);
    }

    private void Add(PositionSource source, ICollection<string> warnings)
    {
        if (IsWrongWayRound(source))
        {
            warnings.Add($"{table.File}: the axes of {source.Name} are the wrong way round, and were swapped.");
            source = source with { IsSwapped = true };
        }

        sources.Add(source);
    }

    /// <summary>
    /// Whether swapping the axes puts more of the rows in the region, or only then lets most be coordinates at all.
    /// </summary>
    private bool IsWrongWayRound(PositionSource source)
    {
        var asGiven = sample.Select(row => source.At(row)).OfType<Place>().ToArray();
        var swapped = sample.Select(row => source.At(row, swap: true)).OfType<Place>().ToArray();

        var insideAsGiven = asGiven.Count(IsInRegion);
        var insideSwapped = swapped.Count(IsInRegion);
        if (insideAsGiven != insideSwapped)
        {
            return insideSwapped > insideAsGiven;
        }

        return swapped.Length > 2 * asGiven.Length;
    }

    private Place? FirstPlace(int row) =>
        sources.Select(source => source.At(row)).FirstOrDefault(place => place is not null);

    private bool IsPlausible(Place place) => centre is null || centre.KmTo(place) <= reachKm || IsInRegion(place);

    private bool IsInRegion(Place place) => region is not null && region.Contains(place.Lon, place.Lat);
}

using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes;

/// <summary>Each row's position, or why it has none.</summary>
internal sealed class PositionReader
{
    public const string Missing = "no position, or a code for unknown", Far = "far from all the other crashes", Swapped = "its two coordinates were swapped";

    private const int SampleRows = 2000;

    /// <summary>A position is an outlier beyond this, or beyond four times the distance that holds all but one crash in fifty.</summary>
    private const double NearKm = 50;

    private readonly List<Source> sources = [];
    private readonly Envelope? region;
    private readonly Place? centre;
    private readonly double reachKm;

    /// <param name="region">Of the network or the zones, which shows which way round the axes are.</param>
    public PositionReader(CrashTable crashes, CrashOptions options, Envelope? region, ICollection<string> warnings)
    {
        this.region = region;
        int[] sample = [.. Enumerable.Range(0, crashes.Table.RowCount).Where(row => row % (crashes.Table.RowCount / SampleRows + 1) == 0)];
        if (crashes.Shapes is { } shapes)
        {
            Add(crashes.Table, "its points", row => shapes[row] is { IsEmpty: false } shape ? (shape.Centroid.X, shape.Centroid.Y) : (0, 0), Crs.Wgs84, sample, warnings);
        }

        PositionColumns? unknown = null;
        foreach (var pair in crashes.Positions)
        {
            var (xs, ys) = (PositionColumns.Numbers(crashes.Table, pair.East, options.Table.Decimal), PositionColumns.Numbers(crashes.Table, pair.North, options.Table.Decimal));
            (double X, double Y) At(int row) => (xs[pair.East.Codes[row]], ys[pair.North.Codes[row]]);
            var known = sample.Select(At).Where(point => !IsCode(point)).ToArray();
            var crs = 2 * known.Count(point => Math.Abs(point.X) <= 180 && Math.Abs(point.Y) <= 180) >= known.Length ? Crs.Wgs84
                : pair.East.Key == "locationeastingosgr" ? Crs.OfCode(EpsgCodes.BritishNationalGrid)
                : options.Crs is { IsDegrees: false } given ? given
                : pair.East.Key == "linrefx" ? Crs.OfCode(25832) : null;
            if (crs is null)
            {
                unknown = pair;
            }
            else if (known.Length > 0 || sample.Length < crashes.Table.RowCount)
            {
                Add(crashes.Table, $"{pair.East.Name} and {pair.North.Name}", At, crs, sample, warnings);
            }
        }

        if (sources.Count == 0 && unknown is not null)
        {
            throw crashes.Table.Error($"{unknown.East.Name} and {unknown.North.Name} are not longitude and latitude. Say what they are with --crs, such as --crs EPSG:27700 or EPSG:25831.");
        }

        if (sample.Select(row => sources.Select(source => source.At(row, false)).FirstOrDefault(place => place is not null)).OfType<Place>().ToArray() is { Length: > 0 } places)
        {
            var middle = centre = new Place(places.Select(place => place.Lon).Order().ElementAt(places.Length / 2), places.Select(place => place.Lat).Order().ElementAt(places.Length / 2));
            var distances = places.Select(middle.KmTo).Order().ToArray();
            reachKm = Math.Max(NearKm, 4 * distances[Math.Max(distances.Length / 2, distances.Length - 2 - distances.Length / 50)]);
        }
    }

    /// <summary>The first of the row's positions that is plausible, and what was wrong, if anything.</summary>
    public (Place? Place, string? Remark) Of(int row)
    {
        var remark = Missing;
        foreach (var swap in (ReadOnlySpan<bool>)[false, true])
        {
            foreach (var source in sources)
            {
                if (source.At(row, swap) is { } place)
                {
                    if (centre is null || centre.KmTo(place) <= reachKm || IsInRegion(place))
                    {
                        return (place, swap ? Swapped : null);
                    }

                    remark = swap ? remark : Far;
                }
            }
        }

        return (null, remark);
    }

    /// <summary>Empty, zero, −1, or a run of sevens, eights or nines such as FARS's 99.9999.</summary>
    private static bool IsCode((double X, double Y) point)
    {
        static bool IsFiller(double value) => Math.Abs(value) is 77.7777 or 88.8888 or 99.9999 or 777.7777 or 888.8888 or 999.9999 or 999 or 9999 or 99999 or 999999 or 9999999;
        static bool IsBlank(double value) => value is 0 or -1;
        return double.IsNaN(point.X + point.Y) || IsFiller(point.X) || IsFiller(point.Y) || (IsBlank(point.X) && (IsBlank(point.Y) || Math.Abs(point.Y) > 180)) || IsBlank(point.Y);
    }

    private bool IsInRegion(Place? place) => place is not null && region?.Contains(place.Lon, place.Lat) == true;

    /// <summary>Turns a whole pair of columns round if that puts more of them in the region, or if only then can they be coordinates at all.</summary>
    private void Add(Table table, string name, Func<int, (double X, double Y)> at, Crs crs, int[] sample, ICollection<string> warnings)
    {
        var source = new Source(at, crs, false);
        var (plain, turned) = (sample.Count(row => IsInRegion(source.At(row, false))), sample.Count(row => IsInRegion(source.At(row, true))));
        if (plain != turned ? turned > plain : sample.Count(row => source.At(row, true) is not null) > 2 * sample.Count(row => source.At(row, false) is not null))
        {
            warnings.Add($"{table.File}: the axes of {name} are the wrong way round, and were swapped.");
            source = source with { IsSwapped = true };
        }

        sources.Add(source);
    }

    private sealed record Source(Func<int, (double X, double Y)> Point, Crs Crs, bool IsSwapped)
    {
        public Place? At(int row, bool swap) => Point(row) is var point && IsCode(point) ? null : swap == IsSwapped ? Crs.ToPlace(point.X, point.Y) : Crs.ToPlace(point.Y, point.X);
    }
}

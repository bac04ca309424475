using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Each row's position, or why it has none.</summary>
internal sealed class PositionReader
{
    // The remarks on a row.
    public const string Missing = "no position, or a code for unknown";
    public const string NoColumns = "no column of its file was taken for a position";
    public const string WholeDegrees = "only whole degrees, where other crashes have decimals";
    public const string Far = "far from all the other crashes";
    public const string Swapped = "its two coordinates were swapped";
    public const string WrongSign = "a coordinate had the wrong sign";
    public const string LostMark = "a coordinate had lost its decimal mark";
    public const string OtherSystem = "its coordinates were in another system than the rest";

    /// <summary>A position this near to the centre of the crashes is never an outlier.</summary>
    public const double NearKm = 50;

    /// <summary>The coordinate system, the axes and the centre are judged from at most this many rows.</summary>
    private const int SampleRows = 2000;

    // Nor is one within four times the distance that holds all but one crash in fifty.
    private const int ReachMultiple = 4;
    private const int CrashesPerStray = 50;

    // A position is surely a slip if it is this far off, and mending brings it this many times nearer.
    private const double SlipKm = 500;
    private const double SlipMultiple = 10;

    // A distant zone is real if it has this many different positions, among this many of its rows.
    private const int FewestPlacesInZone = 3;
    private const int RowsPerZone = 50;

    private readonly CrashTable crashes;
    private readonly Envelope? region;

    /// <summary>Best first.</summary>
    private readonly PositionSource[] sources;

    private readonly string remarkIfNone;
    private readonly Place? centre;
    private readonly double reachKm;

    /// <summary>Found only if some row is far from the centre.</summary>
    private Dictionary<string, Place>? zoneCentres;

    public PositionReader(CrashTable crashes, ICollection<string> choices, ICollection<string> warnings)
    {
        this.crashes = crashes;
        region = crashes.Options.Surroundings?.Region;

        var sample = CandidatePair.SampleRows(crashes.Table, SampleRows);
        var chooser = new PositionChooser(crashes, sample, new PositionReport(crashes.Table, choices, warnings));
        sources = chooser.Choose();
        remarkIfNone = chooser.HasColumns ? Missing : NoColumns;

        var places = sample.Select(FirstPlace).OfType<Place>().ToArray();
        if (places.Length > 0)
        {
            centre = Middle.Of(places);
            reachKm = ReachKm(sample.Select(row => KmOnceMended(row, centre)).OfType<double>());
        }
    }

    /// <summary>The middle of the crashes. Null if none has a position.</summary>
    public Place? Centre => centre;

    /// <summary>The first of the row's positions that is plausible, and what was wrong, if anything.</summary>
    public (Place? Place, string? Remark) Of(int row)
    {
        var remark = remarkIfNone;
        foreach (var source in sources)
        {
            var point = source.Point(row);
            var fault = source.WhyUnusable(point);
            if (fault is null && source.ToPlace(point) is { } place && IsPlausible(place))
            {
                return (place, source.RemarkOn(point));
            }

            if (fault != Missing)
            {
                remark = fault ?? Far;
            }
        }

        return remark == Far ? Rescue(row) : (null, remark);
    }

    /// <summary>How far from the centre a position may lie before it is an outlier.</summary>
    private static double ReachKm(IEnumerable<double> kmFromCentre)
    {
        var distances = kmFromCentre.Order().ToArray();

        // However few the crashes, the furthest may be a stray. Half of them cannot be.
        var strays = 1 + distances.Length / CrashesPerStray;
        var furthestTrusted = Math.Max(distances.Length / 2, distances.Length - 1 - strays);
        return Math.Max(NearKm, ReachMultiple * distances[furthestTrusted]);
    }

    /// <summary>Slips must not widen the reach, however many there are. Null if the row has no position.</summary>
    private double? KmOnceMended(int row, Place middle)
    {
        var km = FirstPlace(row)?.KmTo(middle);
        if (km is not > SlipKm)
        {
            return km;
        }

        var mendedKm = Repairs(row).Min(repair => repair.Place?.KmTo(middle));
        return SlipMultiple * mendedKm < km ? mendedKm : km;
    }

    /// <summary>Mends a position that is far off, or keeps it if the rest of its zone is there too.</summary>
    private (Place? Place, string? Remark) Rescue(int row)
    {
        foreach (var (mended, remark) in Repairs(row))
        {
            if (mended is not null && IsPlausible(mended))
            {
                return (mended, remark);
            }
        }

        return FirstPlace(row) is { } place && IsWithItsZone(row, place) ? (place, null) : (null, Far);
    }

    /// <summary>What the row's position would be, had each of the usual slips been made.</summary>
    private IEnumerable<(Place? Place, string Remark)> Repairs(int row)
    {
        var filled = sources.Where(source => source.WhyUnusable(source.Point(row)) is null);
        return filled.SelectMany(source => Repairs(source, row));
    }

    private IEnumerable<(Place? Place, string Remark)> Repairs(PositionSource source, int row)
    {
        var crs = source.Crs;
        var (east, north) = source.Coordinates(source.Point(row));
        yield return (crs.ToPlace(north, east), Swapped);

        if (crs.IsDegrees)
        {
            yield return (crs.ToPlace(-east, north), WrongSign);
            yield return (crs.ToPlace(east, -north), WrongSign);
            yield return (crs.ToPlace(-east, -north), WrongSign);
        }

        var otherSystem = PairSample.CouldBeDegrees((east, north)) ? Crs.Wgs84 : crashes.Options.Crs;
        yield return (otherSystem?.ToPlace(east, north), OtherSystem);
        yield return (source.WithMarkRestored(east, north), LostMark);
    }

    private bool IsWithItsZone(int row, Place place)
    {
        if (crashes.ZoneAt(row) is not { } zone)
        {
            return false;
        }

        zoneCentres ??= FindZoneCentres();
        return zoneCentres.TryGetValue(zone, out var middle) && middle.KmTo(place) <= NearKm;
    }

    /// <summary>Of those zones that lie wholly beyond the reach of the centre.</summary>
    private Dictionary<string, Place> FindZoneCentres()
    {
        var centres = new Dictionary<string, Place>();
        foreach (var rows in Enumerable.Range(0, crashes.Table.RowCount).GroupBy(crashes.ZoneAt))
        {
            var places = rows.Select(FirstPlace).OfType<Place>().Take(RowsPerZone).Distinct().ToArray();
            if (rows.Key is { } zone && places.Length >= FewestPlacesInZone && !IsPlausible(Middle.Of(places)))
            {
                centres[zone] = Middle.Of(places);
            }
        }

        return centres;
    }

    private Place? FirstPlace(int row) =>
        sources.Select(source => source.At(row)).FirstOrDefault(place => place is not null);

    private bool IsPlausible(Place place) => centre is null || centre.KmTo(place) <= reachKm || IsInRegion(place);

    private bool IsInRegion(Place place) => region is not null && region.Contains(place.Lon, place.Lat);
}

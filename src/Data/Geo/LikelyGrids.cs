using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>The grids that an agency in a region may be using.</summary>
internal static class LikelyGrids
{
    /// <summary>UTM and Web Mercator are used as often as the grid of a state of this size, in square km.</summary>
    private const double UsualSquareKm = 200_000;

    /// <summary>A grid on an old datum ranks with a modern one that covers this many times as much.</summary>
    private const double OldDatumPenalty = 10;

    /// <summary>The likeliest first. Of those that give the same positions, only the best known is there.</summary>
    public static IEnumerable<EpsgEntry> Over(Envelope region)
    {
        if (region.IsNull)
        {
            return [];
        }

        return EpsgRegistry
            .All.Where(entry => entry is { IsUsable: true, IsDeprecated: false, Grid.IsGeographic: false })
            .Where(entry => Reaches(entry, region))
            .GroupBy(entry => (entry.Grid, entry.Datum.IsModern ? null : entry.Datum))
            .Select(alike => BestKnown(alike, region))
            .OrderBy(entry => Rank(entry, region))
            .ThenBy(entry => entry.Obscurity);
    }

    private static EpsgEntry BestKnown(IEnumerable<EpsgEntry> alike, Envelope region) =>
        alike.OrderByDescending(entry => Meets(entry, region)).ThenBy(entry => entry.Obscurity).First();

    private static bool Meets(EpsgEntry entry, Envelope region) => entry.Area?.Meets(region) == true;

    /// <summary>Countries stretch one UTM zone over their neighbouring ones, as Germany does to reach Berlin.</summary>
    private static bool Reaches(EpsgEntry entry, Envelope region) =>
        Meets(entry, region) || (IsUsual(entry) && entry.Area?.IsNear(region.Centre.X, region.Centre.Y) == true);

    private static bool IsUsual(EpsgEntry entry) =>
        entry is { Datum.IsModern: true, Grid: { } grid }
        && (grid.Method == ProjectionMethod.WebMercator || IsUtm(grid));

    /// <summary>Zones are 6° wide, so their meridians are odd multiples of 3°.</summary>
    private static bool IsUtm(MapGrid grid) =>
        grid is { Unit: 1, Scale: 0.9996, FalseEasting: 500_000, FalseNorthing: 0 or 10_000_000 }
        && Math.Abs(grid.Longitude) % 6 == 3;

    private static double Rank(EpsgEntry entry, Envelope region)
    {
        if (IsUsual(entry))
        {
            // A stretched zone comes after the region's own.
            return Meets(entry, region) ? UsualSquareKm : 2 * UsualSquareKm;
        }

        var squareKm = (entry.Area ?? AreaOfUse.World).SquareKm;
        return entry.Datum.IsModern ? squareKm : OldDatumPenalty * squareKm;
    }
}

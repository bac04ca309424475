using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Checks the grid that a pair is said to be on, or works out which one it is on.</summary>
internal sealed class GridReader(Landmarks landmarks)
{
    /// <summary>
    /// Of grids that fit equally and differ by less than a street's width, as WGS 72 and 84 do, the usual one is meant.
    /// </summary>
    private const double SameGridKm = 0.025;

    /// <summary>
    /// A grid matches a pair in degrees if it comes this close, which allows for the rounding of both.
    /// </summary>
    private const double MatchKm = 0.025;

    /// <summary>
    /// A grid is a rival if it leaves the crashes at most this many times as far from the roads as the best.
    /// </summary>
    private const double RivalMisfit = 1.5;

    /// <summary>Differences in the distance from the roads of under this many metres are noise.</summary>
    private const double NoiseMetres = 1;

    private const int ListedGrids = 3;

    private readonly Dictionary<Envelope, Crs[]> gridsOver = [];

    public static string Describe(Crs crs) => crs.Title == crs.Name ? crs.Name : $"{crs.Name} ({crs.Title})";

    /// <summary>Reads a pair on the grid that an option or the publisher names, unless that is absurd.</summary>
    public PairReading Read(PairSample sample, Crs crs, string evidence)
    {
        var pair = sample.Pair;
        var asGiven = sample.AsWritten with { Crs = crs };
        var swapped = asGiven with { IsSwapped = true };
        PairReading Taken(PositionSource source) => new(pair) { Source = source, CrsEvidence = evidence };

        foreach (var box in landmarks.Boxes)
        {
            var lead = sample.CountIn(box, asGiven) - sample.CountIn(box, swapped);
            var better = lead > 0 ? asGiven : swapped;
            if (lead != 0 && IsInArea(sample, better))
            {
                return Taken(better) with { IsBorneOut = true };
            }
        }

        return (IsInArea(sample, asGiven), IsInArea(sample, swapped)) switch
        {
            (false, false) => new PairReading(pair) { Question = OutsideArea(sample, asGiven) },
            (false, true) => Taken(swapped),
            (true, true) when !pair.IsOrdered => new PairReading(pair) { Question = WhichIsWhich(pair, crs) },
            _ => Taken(asGiven),
        };
    }

    /// <summary>Null if no grid puts the pair where the crashes should be. It asks if several do, and differ.</summary>
    public PairReading? Identify(PairSample sample)
    {
        if (ByOtherPair(sample) is { } matched)
        {
            return matched;
        }

        if (landmarks.Surroundings is not { } surroundings)
        {
            return null;
        }

        var saved = Fits(sample, surroundings, surroundings.Systems);
        if (saved.Length > 0 && surroundings.Network is null)
        {
            return Choose(sample, saved, surroundings);
        }

        // The network's own grid comes first, but the same grid on another datum may suit the crashes better.
        Fit[] fits = [.. saved, .. Fits(sample, surroundings, GridsOver(surroundings.Region))];
        return fits.Length > 0 ? Choose(sample, fits, surroundings) : null;
    }

    private static bool IsInArea(PairSample sample, PositionSource source) =>
        2 * source.ToPlaces(sample.Points).Count(source.Crs.IsNearArea) >= sample.Points.Length;

    private static string OutsideArea(PairSample sample, PositionSource source)
    {
        var where = source.ToPlace(sample.Median) is { } middle ? $"around {Degrees.Spell(middle)}" : "off the map";
        return $"in {Describe(source.Crs)}, the values of {source.Name} would put the crashes {where}, "
            + "far outside the area of that system. Give the right one with --crs.";
    }

    private static string WhichIsWhich(CandidatePair pair, Crs crs) =>
        $"the values of {pair.Name} fit {Describe(crs)} either way round, and nothing says which is the easting. "
        + $"Give {pair.Flags()}, or {pair.Flags(swap: true)}.";

    /// <summary>The grids, either way round, that put the middle of the pair near a box.</summary>
    private static IEnumerable<PositionSource> Near(Envelope box, PairSample sample, IEnumerable<Crs> systems)
    {
        var wide = Landmarks.Widened(Landmarks.Widened(box));
        var sources = systems.Where(crs => !crs.IsDegrees).Select(crs => sample.AsWritten with { Crs = crs });
        return sources
            .SelectMany(source => new[] { source, source with { IsSwapped = true } })
            .Where(source => source.ToPlace(sample.Median) is { } middle && wide.Contains(middle.Lon, middle.Lat));
    }

    private static Fit[] Fits(PairSample sample, Surroundings surroundings, Crs[] systems)
    {
        var fits = new List<Fit>();
        foreach (var source in Near(surroundings.Region, sample, systems))
        {
            if (sample.Misfit(surroundings, source) is { } misfit && source.ToPlace(sample.Median) is { } middle)
            {
                fits.Add(new Fit(source, middle, misfit));
            }
        }

        return [.. fits];
    }

    /// <param name="fits">At least one, the most usual first.</param>
    private static PairReading Choose(PairSample sample, Fit[] fits, Surroundings surroundings)
    {
        var limit = RivalMisfit * fits.Min(fit => fit.Misfit) + NoiseMetres;
        var distinct = new List<Fit>();
        foreach (var fit in fits.Where(fit => fit.Misfit <= limit))
        {
            if (distinct.TrueForAll(other => other.Middle.KmTo(fit.Middle) > SameGridKm))
            {
                distinct.Add(fit);
            }
        }

        var source = distinct[0].Source;
        if (distinct.Count == 1 || surroundings.Systems.Contains(source.Crs))
        {
            return Identified(sample.Pair, source, $"in it the crashes lie {surroundings.Where}");
        }

        var grids = distinct.Take(ListedGrids).Select(fit => $"--crs {Describe(fit.Source.Crs)}");
        var question =
            $"{sample.Pair.Name} are not longitude and latitude, and several grids put the crashes "
            + $"{surroundings.Where}, in different places. Choose with {string.Join(", or ", grids)}.";
        return new PairReading(sample.Pair) { Question = question, IsBorneOut = true };
    }

    private static PairReading Identified(CandidatePair pair, PositionSource source, string evidence) =>
        new(pair)
        {
            Source = source,
            CrsEvidence = evidence,
            IsBorneOut = true,
        };

    private PairReading? ByOtherPair(PairSample sample)
    {
        foreach (var (other, box) in landmarks.Known)
        {
            var matches = Near(box, sample, GridsOver(box))
                .Select(source => (Source: source, Km: sample.KmBetween(source, other)))
                .Where(match => match.Km <= MatchKm)
                .ToArray();
            if (matches.Length > 0)
            {
                var limit = matches.Min(match => match.Km) + NoiseMetres / 1000;
                var best = matches.First(match => match.Km <= limit).Source;
                return Identified(sample.Pair, best, $"in it they match {other.Name}");
            }
        }

        return null;
    }

    private Crs[] GridsOver(Envelope box)
    {
        if (!gridsOver.TryGetValue(box, out var grids))
        {
            grids = [.. Crs.GridsOver(box)];
            gridsOver[box] = grids;
        }

        return grids;
    }

    private sealed record Fit(PositionSource Source, Place Middle, double Misfit);
}

using RoadRisk.Data.Geo;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Works out what the numbers of each pair are: degrees, scaled degrees or coordinates on a grid.</summary>
internal sealed class PairReader(CrashTable crashes, Landmarks landmarks)
{
    private const int BritishNationalGrid = 27700;
    private const int Etrs89UtmZone32 = 25832;
    private const int WebMercator = 3857;

    /// <summary>Few grids but Web Mercator have coordinates below this.</summary>
    private const double FarWestOrSouth = -1.5e6;

    private readonly GridReader grids = new(landmarks);

    /// <summary>What may have to be found out about a pair, from the least to the most.</summary>
    public enum Help
    {
        None,
        Order,
        Sign,
        OrderAndSign,
        System,
    }

    public bool IsOnUnknownGrid(PairSample sample) => !sample.IsInDegrees && StatedGrid(sample.Pair) is null;

    /// <summary>Pairs that need less help are read first, to be landmarks for the others.</summary>
    public Help Need(PairSample sample)
    {
        if (!sample.IsInDegrees)
        {
            return IsOnUnknownGrid(sample) ? Help.System : Help.Order;
        }

        if (!sample.Pair.IsOrdered)
        {
            return Help.OrderAndSign;
        }

        // Nobody adds a minus sign by convention, though many leave one out.
        return Math.Min(sample.Median.X, sample.Median.Y) < 0 ? Help.None : Help.Sign;
    }

    public PairReading Read(PairSample sample)
    {
        var isInDegrees = sample.IsInDegrees || sample.Pair.Divisors is not null;
        var reading = isInDegrees ? ReadDegrees(sample) : ReadLarge(sample);
        if (sample.Pair.Grounds == PairGrounds.Faint && !IsOnSurroundings(sample, reading))
        {
            return new PairReading(sample.Pair);
        }

        if (reading.Source is not { } source)
        {
            return reading;
        }

        if (reading.IsFirm)
        {
            landmarks.Add(source, source.ToPlaces(sample.Points));
        }

        return reading with
        {
            Source = source.Screened(sample.Points),
        };
    }

    /// <summary>Open-data portals export the X and Y of their web map without saying so.</summary>
    private static string WebMapHint(PairSample sample)
    {
        var (x, y) = sample.Median;
        if (Math.Min(x, y) > FarWestOrSouth || Crs.OfCode(WebMercator)?.ToPlace(x, y) is not { } middle)
        {
            return "";
        }

        return $" If they are from a web map, around {Degrees.Spell(middle)}, give --crs EPSG:{WebMercator}.";
    }

    private bool IsOnSurroundings(PairSample sample, PairReading reading) =>
        reading.Source is { } source ? sample.Misfit(landmarks.Surroundings, source) is not null : reading.IsBorneOut;

    /// <summary>
    /// A --crs in degrees gives their datum. One on a grid is meant for another pair, or another file.
    /// </summary>
    private PairReading ReadDegrees(PairSample sample)
    {
        var reading = new DegreeReader(sample, landmarks).Read();
        if (reading.Source is { } source && crashes.Options.Crs is { IsDegrees: true } datum)
        {
            var onDatum = source with { Crs = datum };
            if (onDatum.ToPlace(sample.Median) is { } middle && datum.IsNearArea(middle))
            {
                return reading with { Source = onDatum };
            }
        }

        return reading;
    }

    private PairReading ReadLarge(PairSample sample)
    {
        var pair = sample.Pair;
        var degrees = new DegreeReader(sample, landmarks);
        if (StatedGrid(pair) is { } stated)
        {
            var onGrid = grids.Read(sample, stated.Crs, stated.Evidence);
            if (onGrid.Source is not null)
            {
                return onGrid;
            }

            return degrees.ReadScaled() ?? onGrid with { Question = onGrid.Question + degrees.ScaledHint() };
        }

        var isGridRuledOut = crashes.Publisher is not null || crashes.Options.Crs is { IsDegrees: true };
        var found = grids.Identify(sample) ?? degrees.ReadScaled() ?? degrees.ReadScaledByNames(isGridRuledOut);
        var question =
            $"the values of {pair.Name} are too large for degrees. "
            + $"Say what they are with --crs, such as --crs EPSG:27700 or EPSG:25831."
            + WebMapHint(sample)
            + degrees.ScaledHint();
        return found ?? new PairReading(pair) { Question = question };
    }

    private (Crs Crs, string Evidence)? StatedGrid(CandidatePair pair)
    {
        if (pair.X.Key == PositionColumns.Stats19Easting && Crs.OfCode(BritishNationalGrid) is { } british)
        {
            return (british, "STATS19 uses it");
        }

        if (crashes.Options.Crs is { IsDegrees: false } named)
        {
            return (named, "named by an option or by the publisher's profile");
        }

        if (pair.X.Key == PositionColumns.UnfallatlasEasting && Crs.OfCode(Etrs89UtmZone32) is { } german)
        {
            return (german, "the Unfallatlas uses it");
        }

        return null;
    }
}

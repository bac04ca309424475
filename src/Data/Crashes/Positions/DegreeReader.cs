using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Works out the order, the signs and the scale of a pair that is in degrees.</summary>
internal sealed class DegreeReader(PairSample sample, Landmarks landmarks)
{
    /// <summary>A box that holds fewer than one crash in this many may hold only slips.</summary>
    private const int CrashesPerSlip = 50;

    /// <summary>Nearer to zero than this many degrees, the mirror image of a town is just the next town.</summary>
    private const double SmallestUnsigned = 1;

    /// <summary>A divisor is as good as the best if it puts this share as many values in range.</summary>
    private const double NearlyAsMany = 0.8;

    /// <summary>Half way round the Earth in metres, which no northing reaches and no easting falls below.</summary>
    private const double BeyondAnyGrid = 2.1e7;

    /// <summary>Publishers store degrees as whole numbers by multiplying them by one of these.</summary>
    private static readonly double[] UsualDivisors = [1e5, 1e6, 1e7];

    private readonly CandidatePair pair = sample.Pair;

    /// <summary>Reads values that are degrees as they stand, or once divided as an option says.</summary>
    public PairReading Read()
    {
        var (xDivisor, yDivisor) = pair.Divisors ?? (1, 1);
        var source = sample.Scaled(xDivisor, yDivisor);
        var variants = Variants(source);
        foreach (var box in landmarks.Boxes)
        {
            if (BestIn(box, variants) is { } best)
            {
                return Taken(best) with { IsBorneOut = true };
            }
        }

        return ByValuesAlone(source);
    }

    /// <summary>Null unless moving the decimal mark of large values puts them where the crashes should be.</summary>
    public PairReading? ReadScaled()
    {
        var isNamedDegrees = AxisWords.SayDegrees(pair.X, pair.Y);
        foreach (var box in landmarks.Boxes.Concat(BoxOfIntactRows()))
        {
            foreach (var source in new[] { ScaledInto(box, swap: false), ScaledInto(box, swap: true) })
            {
                var isMostlyInside = 2 * sample.CountIn(box, source) > sample.Points.Length;
                if (isMostlyInside && (isNamedDegrees || sample.Misfit(landmarks.Surroundings, source) is not null))
                {
                    return Taken(source) with { IsBorneOut = true };
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Null unless the names say degrees, and the values are whole multiples of them that no usual grid would give.
    /// </summary>
    /// <param name="isGridRuledOut">The publisher is known, and is not known to use one.</param>
    public PairReading? ReadScaledByNames(bool isGridRuledOut)
    {
        var isNamedDegrees = AxisWords.SayDegrees(pair.X, pair.Y);
        if (!isNamedDegrees || SmallestDivisor() is not { } divisor || !UsualDivisors.Contains(divisor))
        {
            return null;
        }

        var isClear = isGridRuledOut || Math.Abs(sample.Median.Y) > BeyondAnyGrid || sample.Median.X < -BeyondAnyGrid;
        return isClear ? Taken(sample.Scaled(divisor, divisor)) : null;
    }

    /// <summary>
    /// A sentence with the options that would read the values as scaled degrees. Empty if none would.
    /// </summary>
    public string ScaledHint()
    {
        var isNamedAsGrid = AxisWords.ArePartners(pair.X, pair.Y) && !AxisWords.SayDegrees(pair.X, pair.Y);
        if (isNamedAsGrid || !Array.TrueForAll(sample.Xs, x => double.IsInteger(x) || Degrees.CouldBe(x)))
        {
            return "";
        }

        var xDivisor = SmallestDivisor() ?? DivisorFor(sample.Median.X, Degrees.MaxLatitude);
        var yDivisor = SmallestDivisor() ?? DivisorFor(sample.Median.Y, Degrees.MaxLatitude);
        if (sample.Scaled(xDivisor, yDivisor).ToPlace(sample.Median) is not { } middle)
        {
            return "";
        }

        return $" If they are degrees with no decimal mark, around {Degrees.Spell(middle)}, "
            + $"give {pair.Flags(swap: false, xDivisor, yDivisor)} and no --crs.";
    }

    private static double DivisorFor(double value, double limit) =>
        AxisScale.PowersOfTen.FirstOrDefault(divisor => Math.Abs(value) / divisor <= limit, defaultValue: 1);

    /// <summary>
    /// The divisors that put about as many of an axis's values in a range as any does, smallest first.
    /// </summary>
    private static double[] DivisorsInto(double[] values, double least, double most)
    {
        var sign = most < 0 && Scatter.Of(values).Median > 0 ? -1 : 1;
        var divisors = AxisScale.PowersOfTen.Select(power => sign * power).ToArray();
        var counts = Array.ConvertAll(divisors, divisor =>
            values.Select(new AxisScale(divisor).Apply).Count(value => value >= least && value <= most)
        );
        var enough = NearlyAsMany * counts.Max();
        var typical = Scatter.Of(values.Select(Math.Abs)).Median;

        // Where lengths vary, the divisor is that of the middle value.
        var fitting = divisors.Where(divisor => typical / Math.Abs(divisor) <= Math.Max(-least, most));
        var good = divisors.Where((_, index) => counts[index] >= enough).Intersect(fitting);
        return [.. good.Concat(fitting).DefaultIfEmpty(1)];
    }

    private PositionSource ScaledInto(Envelope box, bool swap)
    {
        var (easts, norths) = swap ? (sample.Ys, sample.Xs) : (sample.Xs, sample.Ys);
        var north = DivisorsInto(norths, box.MinY, box.MaxY)[0];
        var east = DivisorsInto(easts, box.MinX, box.MaxX)[0];
        if (box.MinX < 0 && box.MaxX > 0 && Math.Abs(north) > east && east > 1)
        {
            // Any large divisor puts a longitude near Greenwich, so it takes the latitude's.
            east = Math.Abs(north);
        }

        return swap ? sample.Scaled(north, east) with { IsSwapped = true } : sample.Scaled(east, north);
    }

    /// <summary>A spreadsheet that drops decimal marks often spares some rows.</summary>
    private IEnumerable<Envelope> BoxOfIntactRows()
    {
        var intact = sample.Points.Where(point => !double.IsInteger(point.X) && !double.IsInteger(point.Y));
        var places = sample.AsWritten.ToPlaces(intact);
        if (places.Length > 0)
        {
            yield return Landmarks.Widened(Landmarks.BoxRound(places));
        }
    }

    /// <summary>
    /// The least power of ten that makes degrees of both axes. Null unless they are whole and of one length.
    /// </summary>
    private double? SmallestDivisor()
    {
        var areWhole = Array.TrueForAll(sample.Points, point => double.IsInteger(point.X + point.Y));
        var latitudes = Scatter.Of(sample.Ys.Select(Math.Abs));
        if (!areWhole || !latitudes.IsOffset(1))
        {
            return null;
        }

        var forLongitude = DivisorFor(sample.Median.X, Degrees.MaxLongitude);
        var forLatitude = DivisorFor(sample.Median.Y, Degrees.MaxLatitude);
        return Math.Max(forLongitude, forLatitude);
    }

    /// <summary>Each order, with each sign that an axis may have lost. The plainest come first.</summary>
    private List<PositionSource> Variants(PositionSource source)
    {
        List<PositionSource> signed = [source];
        if (source.XScale.Apply(sample.Median.X) > SmallestUnsigned)
        {
            signed.Add(source with { XScale = AxisScale.Of(sample.Xs, -source.XScale.Divisor) });
        }

        if (source.YScale.Apply(sample.Median.Y) > SmallestUnsigned)
        {
            var southern = AxisScale.Of(sample.Ys, -source.YScale.Divisor);
            signed.AddRange(signed.ConvertAll(variant => variant with { YScale = southern }));
        }

        return [.. signed.SelectMany(variant => new[] { variant, variant with { IsSwapped = true } })];
    }

    /// <summary>Null if the box holds too few in any variant, or cannot tell the order of an unordered pair.</summary>
    private PositionSource? BestIn(Envelope box, List<PositionSource> variants)
    {
        var best = variants.MaxBy(variant => sample.CountIn(box, variant)) ?? variants[0];
        var inside = sample.CountIn(box, best);
        if (inside * CrashesPerSlip < sample.Points.Length)
        {
            return null;
        }

        var insideIfTurned = sample.CountIn(box, best with { IsSwapped = !best.IsSwapped });
        return pair.IsOrdered || inside > 2 * insideIfTurned ? best : null;
    }

    private PairReading ByValuesAlone(PositionSource source)
    {
        var swapped = source with { IsSwapped = true };
        var (x, y) = source.Coordinates(sample.Median);
        if (Math.Abs(x) > Degrees.MaxLatitude && Math.Abs(y) > Degrees.MaxLatitude)
        {
            var question = $"{pair.Name} are not longitude and latitude, since both are over 90. Check --x and --y.";
            return new PairReading(pair) { Question = pair.Grounds >= PairGrounds.UsualNames ? question : null };
        }

        // Names are believed in the far north, which has a few roads. They are not believed in Antarctica.
        var fitsAsGiven = Degrees.HasRoadsAt(y) || (pair.IsOrdered && y is > 0 and <= Degrees.MaxLatitude);
        if (fitsAsGiven != Degrees.HasRoadsAt(x))
        {
            return Taken(fitsAsGiven ? source : swapped);
        }

        if (pair.IsOrdered)
        {
            return Taken(Math.Abs(y) > Degrees.MaxLatitude ? swapped : source);
        }

        if (pair.IsOneColumn && AxisWords.SaysPosition(pair.X))
        {
            var doubt =
                $"{pair.Name} was read as latitude and then longitude, as is usual. "
                + $"If it is the other way round, give {pair.Flags()}.";
            return Taken(swapped) with { Doubt = doubt };
        }

        return new PairReading(pair) { Question = fitsAsGiven ? WhichIsWhich(source, swapped) : null };
    }

    private string WhichIsWhich(PositionSource source, PositionSource swapped)
    {
        string Around(PositionSource reading) =>
            reading.ToPlace(sample.Median) is { } middle ? Degrees.Spell(middle) : "nowhere";

        return $"the values of {pair.Name} look like degrees, but nothing says which is the longitude. "
            + $"Give {pair.Flags()} for crashes around {Around(source)}, "
            + $"or {pair.Flags(swap: true)} for crashes around {Around(swapped)}.";
    }

    private PairReading Taken(PositionSource source)
    {
        var changes = new List<string>();
        var xDivisor = source.XScale.Divisor;
        var yDivisor = source.YScale.Divisor;
        if (source.XScale.IsPacked || source.YScale.IsPacked)
        {
            changes.Add("as degrees, minutes and seconds run together");
        }
        else if (pair.Divisors is null && Math.Abs(xDivisor * yDivisor) > 1)
        {
            changes.Add("as degrees with no decimal mark");
        }

        if (pair.Divisors is null && Math.Min(xDivisor, yDivisor) < 0)
        {
            changes.Add("with the minus sign that they lack");
        }

        var reading = new PairReading(pair) { Source = source };
        if (changes.Count == 0 || source.ToPlaces(sample.Points) is not [_, ..] places)
        {
            return reading;
        }

        var middle = Degrees.Spell(Middle.Of(places));
        var how = string.Join(", and ", changes);
        return reading with
        {
            CrsEvidence = "the values are degrees, once put right",
            Doubt = $"the values of {pair.Name} were read {how}, which puts the crashes around {middle}.",
        };
    }
}

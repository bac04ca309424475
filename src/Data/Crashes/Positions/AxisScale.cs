using RoadRisk.Data.Geo;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>How the numbers of one axis become its coordinates.</summary>
/// <param name="Divisor">A negative one says that every coordinate is negative, whether it has its sign or not.</param>
internal sealed record AxisScale(double Divisor)
{
    /// <summary>A double has no more digits than this, so no more can have followed a lost decimal mark.</summary>
    private const int MostDecimals = 16;

    /// <summary>Values whose sizes differ by this much have different numbers of digits.</summary>
    private const double OneDigitMore = 5;

    /// <summary>Leading digits are alike if they lie this many of their widths from zero.</summary>
    private const double AlikeOffset = 3;

    /// <summary>So many different pairs of digits, all under 60, are seconds of arc and not chance.</summary>
    private const int FewestSeconds = 20;

    /// <summary>Closer to zero than this, a region may really have coordinates of both signs.</summary>
    private const double ClearOfZero = 5;

    /// <summary>The same holds beyond this, where the Pacific's islands straddle 180°.</summary>
    private const double ClearOfDateLine = 170;

    /// <summary>
    /// Signed and unsigned values are of one region if their sizes differ by fewer degrees than this.
    /// </summary>
    private const double SameRegion = 2;

    /// <summary>If one value in this many has a minus, the rest have lost theirs. Fewer may be slips.</summary>
    private const int ValuesPerMinus = 5;

    public static AxisScale AsWritten { get; } = new(Divisor: 1);

    /// <summary>From 1 upwards.</summary>
    public static IEnumerable<double> PowersOfTen =>
        Enumerable.Range(0, MostDecimals + 1).Select(power => Math.Pow(10, power));

    /// <summary>The digits are degrees, minutes and seconds run together, as in 335243 for 33°52'43".</summary>
    public bool IsPacked { get; private init; }

    /// <summary>The usual size in degrees, where each value has lost a different number of decimals.</summary>
    private double? Typical { get; init; }

    /// <summary>Some values have their minus sign, so that those without are faults and not a convention.</summary>
    private bool HasSomeSigns { get; init; }

    /// <summary>Divides by <paramref name="divisor"/>, and mends what the values themselves show to be wrong.</summary>
    public static AxisScale Of(double[] values, double divisor)
    {
        var sizes = Scatter.Of(values.Select(Math.Abs));
        var leading = Scatter.Of(values.Select(value => Math.Abs(ShiftedTo(sizes.Median, value))));
        var isScaled = Math.Abs(divisor) > 1;
        var variesInLength = isScaled && sizes.High > OneDigitMore * sizes.Low && leading.IsOffset(AlikeOffset);
        return new AxisScale(LacksSomeSigns(values, sizes) ? -Math.Abs(divisor) : divisor)
        {
            Typical = variesInLength ? sizes.Median / Math.Abs(divisor) : null,
            IsPacked = isScaled && !variesInLength && ArePacked(values, divisor),
            HasSomeSigns = Array.Exists(values, value => value < 0),
        };
    }

    /// <summary>The value with its decimal mark moved to where it is nearest in size to a typical one.</summary>
    public static double ShiftedTo(double typical, double value) =>
        value / Math.Pow(10, Math.Round(Math.Log10(Math.Abs(value / typical))));

    public double Apply(double value)
    {
        var scaled = Typical is { } typical ? ShiftedTo(typical, value) : value / Math.Abs(Divisor);
        if (IsPacked)
        {
            var (minutes, seconds) = MinutesAndSeconds(scaled);
            scaled = Math.Truncate(scaled) + Math.CopySign((minutes + seconds / 60) / 60, scaled);
        }

        return Divisor < 0 ? -Math.Abs(scaled) : scaled;
    }

    /// <summary>What was wrong with this value in particular, if anything.</summary>
    public string? RemarkOn(double value)
    {
        if (Divisor < 0 && HasSomeSigns && value > 0)
        {
            return PositionReader.WrongSign;
        }

        return Typical is not null && !Degrees.CouldBe(value) ? PositionReader.LostMark : null;
    }

    private static bool LacksSomeSigns(double[] values, Scatter sizes)
    {
        var signed = Array.FindAll(values, value => value < 0);
        var unsigned = Scatter.Of(values.Where(value => value > 0));
        var isClear = sizes.Low > ClearOfZero && sizes.High < ClearOfDateLine;
        var isMirrored = Math.Abs(Scatter.Of(signed).Size - unsigned.Size) < SameRegion;
        return isClear && isMirrored && signed.Length * ValuesPerMinus >= values.Length;
    }

    private static bool ArePacked(double[] values, double divisor)
    {
        var parts = values.Select(value => value / divisor).Where(Degrees.CouldBe).Select(MinutesAndSeconds).ToArray();
        var seconds = parts.Select(part => (int)part.Seconds).Distinct().Count();
        return seconds >= FewestSeconds && Array.TrueForAll(parts, part => part.Minutes < 60 && part.Seconds <= 60);
    }

    private static (double Minutes, double Seconds) MinutesAndSeconds(double packed)
    {
        // Rounding keeps 0.52 from becoming 51 minutes and 99.999… seconds.
        var digits = Math.Round(Math.Abs(packed) % 1 * 10_000, digits: 6);
        return (Math.Floor(digits / 100), digits % 100);
    }
}

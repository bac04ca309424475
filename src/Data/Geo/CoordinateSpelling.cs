using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>The ways in which a cell may hold one coordinate, or both.</summary>
internal static partial class CoordinateSpelling
{
    /// <summary>
    /// Room for a street address before the coordinates. A longer text is passed over without a look.
    /// </summary>
    private const int LongestText = 300;

    private const int LongestAngle = 32;
    private const double Sixty = 60;

    /// <summary>
    /// O is west in the Romance languages, and east in German, which is spoken no further out than this.
    /// </summary>
    private const double FurthestOst = 17.5;

    private const string Number = @"[-+]?[0-9]+(\.[0-9]+)?";
    private const string Fraction = "([.,][0-9]+)?";
    private const string Label = """["']?\s*[:=]\s*["']?""";

    private const RegexOptions AnyCase = RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase;

    private static readonly SearchValues<char> AngleMarks = SearchValues.Create("°ºNSEWO");

    private static readonly (double X, double Y) Nowhere = (double.NaN, double.NaN);

    /// <summary>A number, or an angle such as 41°52'30"N or W 87.6. NaN for any other text.</summary>
    /// <param name="mark">For a number such as 52.513. With none, a lone mark is decimal.</param>
    public static double One(string text, DecimalMark? mark = null)
    {
        if (text.Length == 0)
        {
            return double.NaN;
        }

        var spelling = NumberSpelling.Of(text);
        if (!spelling.IsNumber)
        {
            return Angle(text);
        }

        if (mark is null && spelling.IsAmbiguous)
        {
            return Math.MinMagnitude(spelling.WithPoint, spelling.WithComma);
        }

        return spelling.With(mark ?? DecimalMark.Point);
    }

    /// <summary>
    /// East and then north where <see cref="StatesOrder"/>, and otherwise as written. NaN if no pair.
    /// </summary>
    public static (double X, double Y) Both(string text)
    {
        if (text.Length is 0 or > LongestText)
        {
            return Nowhere;
        }

        if (Labelled(text) is { } labelled)
        {
            return labelled;
        }

        if (Halves(text) is not var (first, second))
        {
            return Nowhere;
        }

        return IsLatitude(first) ? (One(second), One(first)) : (One(first), One(second));
    }

    /// <summary>Whether a text with both coordinates says which is which.</summary>
    public static bool StatesOrder(string text)
    {
        var hasHemispheres = Halves(text) is { } halves && IsLatitude(halves.First) != IsLatitude(halves.Second);
        return hasHemispheres || Labelled(text) is not null;
    }

    /// <summary>Whether a coordinate has the letter of the northern or the southern hemisphere.</summary>
    public static bool IsLatitude(string text) => text is ['N' or 'S', ..] or [.., 'N' or 'S'];

    /// <summary>Whether a text has a degree sign or a hemisphere, and so is no time of day.</summary>
    public static bool IsMarkedAsAngle(string text) => text.AsSpan().ContainsAny(AngleMarks);

    private static double Angle(string text)
    {
        var match = text.Length <= LongestAngle ? AnglePattern().Match(text) : Match.Empty;
        if (!match.Success)
        {
            return double.NaN;
        }

        var degrees = Part(match, "degrees");
        var minutes = Part(match, "minutes");
        var seconds = Part(match, "seconds");

        // Only the last part has decimals, so "52.5 13.4" is two numbers.
        var isTwoNumbers = match.Groups["minutes"].Success && !double.IsInteger(degrees);
        if (isTwoNumbers || minutes >= Sixty || seconds > Sixty)
        {
            return double.NaN;
        }

        var size = degrees + (minutes + seconds / Sixty) / Sixty;
        return match.Groups["side"].Value switch
        {
            "S" or "W" => -size,
            "O" => size > FurthestOst ? -size : double.NaN,
            _ => match.Groups["minus"].Success ? -size : size,
        };
    }

    private static double Part(Match match, string name)
    {
        var group = match.Groups[name];
        return group.Success ? double.Parse(group.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
    }

    private static (double X, double Y)? Labelled(string text)
    {
        if (GeometryPattern().Match(text) is { Success: true } point)
        {
            return (Part(point, "x"), Part(point, "y"));
        }

        var east = LongitudeLabel().Match(text);
        var north = east.Success ? LatitudeLabel().Match(text) : Match.Empty;
        return north.Success ? (Part(east, "x"), Part(north, "y")) : null;
    }

    private static (string First, string Second)? Halves(string text)
    {
        // Open-data portals put an address before the bracket.
        var inner = text[(text.LastIndexOf('(') + 1)..].Trim('[', ']', ')', ' ');
        if (HemispheresPattern().Match(inner) is { Success: true } sides)
        {
            return (sides.Groups["first"].Value.Trim(), sides.Groups["second"].Value.Trim());
        }

        // A lone comma in a text with no point is a decimal mark.
        string[] separators = inner.Contains('.') ? [";", "|", ",", " "] : [";", "|", ", ", " "];
        foreach (var separator in separators)
        {
            var parts = inner.Split(separator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            if (parts is [var first, var second])
            {
                return (first, second);
            }
        }

        return inner.Split(',') is [var a, var b, var c, var d] ? ($"{a},{b}", $"{c},{d}") : null;
    }

    [GeneratedRegex(
        $"^(?<side>[NSEWO])? ?(?<minus>[-−])?(?<degrees>[0-9]{{1,3}}{Fraction})"
            + $"([°º: ]+(?<minutes>[0-9]{{1,2}}{Fraction})(['′’´: ]+(?<seconds>[0-9]{{1,2}}{Fraction}))?)?"
            + "[°º'′’´\"″” ]*(?<side>[NSEWO])?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex AnglePattern();

    /// <summary>Two angles, with their hemispheres both after them or both before them.</summary>
    [GeneratedRegex(
        "^(?<first>[0-9][^A-Z]*[NSEWO])[,; ]*(?<second>[0-9][^A-Z]*[NSEWO])$"
            + "|^(?<first>[NSEWO][^A-Z]*[^A-Z,; ])[,; ]*(?<second>[NSEWO][^A-Z]+)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex HemispheresPattern();

    /// <summary>A point as well-known text, as GeoJSON, or as R prints one.</summary>
    [GeneratedRegex($@"(POINT ?Z?M? ?\(+|coordinates{Label}\[|^c\()\s*(?<x>{Number})[,\s]+(?<y>{Number})", AnyCase)]
    private static partial Regex GeometryPattern();

    [GeneratedRegex($@"\b(lon|long|lng|longitude){Label}(?<x>{Number})", AnyCase)]
    private static partial Regex LongitudeLabel();

    [GeneratedRegex($@"\b(lat|latitude){Label}(?<y>{Number})", AnyCase)]
    private static partial Regex LatitudeLabel();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>
/// What a text is worth if the decimal mark is a point, and if it is a comma. NaN where it is no number that way.
/// </summary>
internal readonly partial record struct NumberSpelling(double WithPoint, double WithComma)
{
    /// <summary>A double holds every whole number of this many digits exactly.</summary>
    private const int ExactDigits = 15;

    /// <summary>Longer decimals are rare, and are left to the patterns.</summary>
    private const int LongestPlainDecimal = 23;

    /// <summary>A longer text is taken for no number, without a look.</summary>
    private const int LongestNumber = 64;

    /// <summary>No measurement is this large, and anything smaller can be squared without overflow.</summary>
    private const double TooLarge = 1e100;

    private const int DigitsInGroup = 3;

    // The parts of the two patterns. Digits may be grouped in threes by the other mark, a space of any width or an
    // apostrophe, or by commas in the Indian way, as in 12,34,567.
    private const string Sign = "[+-]?";
    private const string Ungrouped = "[0-9]*";
    private const string GroupedByCommas = @"[1-9][0-9]{0,2}([, '’\u202F\u2009][0-9]{3})+";
    private const string GroupedByPoints = @"[1-9][0-9]{0,2}([. '’\u202F\u2009][0-9]{3})+";
    private const string GroupedAsInIndia = "[1-9][0-9]?(,[0-9]{2})+,[0-9]{3}";
    private const string PointFraction = @"(\.[0-9]*)?";
    private const string CommaFraction = "(,[0-9]*)?";
    private const string Exponent = "([eE][+-]?[0-9]+)?";

    private static readonly HashSet<string> MissingMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "",
        "NA",
        "N/A",
        "n.a.",
        "NaN",
        "null",
        "#N/A",
        "#NV",
        @"\N",
        "<NA>",
        "-",
        "--",
        "–",
        "—",
        ".",
        "..",
        "?",
        "...",
        "…",
        ":",
        "[x]",
        "[z]",
        "[c]",
        "[u]",
        "[w]",
    };

    public bool IsNumber => FitsPoint || FitsComma;

    /// <summary>As 1,234 is: a thousand or so with one mark, and a little over one with the other.</summary>
    public bool IsAmbiguous => FitsPoint && FitsComma && WithPoint != WithComma;

    /// <summary>The decimal mark that this text proves its writer used, if any.</summary>
    public DecimalMark? Proof =>
        (FitsPoint, FitsComma) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => null,
        };

    private bool FitsPoint => !double.IsNaN(WithPoint);

    private bool FitsComma => !double.IsNaN(WithComma);

    public static bool IsMissing(string text) => MissingMarks.Contains(text);

    /// <summary>As 101.0 has, which is how a data frame saves the id or code 101 from a column with gaps.</summary>
    public static bool HasZeroDecimal(string text) => text is [_, .., '.' or ',', '0'];

    public static string WithoutZeroDecimal(string text) => HasZeroDecimal(text) ? text[..^2] : text;

    public static NumberSpelling Of(string text)
    {
        var isShortWholeNumber =
            text.Length is > 0 and <= ExactDigits && !text.AsSpan().ContainsAnyExceptInRange('0', '9');
        if (isShortWholeNumber)
        {
            var whole = long.Parse(text, CultureInfo.InvariantCulture);
            return new NumberSpelling(whole, whole);
        }

        if (TryParsePlainDecimal(text, out var plain))
        {
            return new NumberSpelling(WithPoint: plain, WithComma: double.NaN);
        }

        if (text.Length > LongestNumber)
        {
            return new NumberSpelling(double.NaN, double.NaN);
        }

        var narrowed = string.Concat(text.Select(Narrow)).TrimEnd('%', ' ');
        return new NumberSpelling(Parse(narrowed, '.', PointNumber()), Parse(narrowed, ',', CommaNumber()));
    }

    public double With(DecimalMark mark) => (Proof ?? mark) == DecimalMark.Point ? WithPoint : WithComma;

    /// <summary>
    /// A coordinate such as -0.191170, of which a file may have millions, can be read only one way, and so needs no
    /// pattern.
    /// </summary>
    private static bool TryParsePlainDecimal(string text, out double value)
    {
        var point = text.IndexOf('.');
        var decimals = text.Length - point - 1;
        if (text.Length > LongestPlainDecimal || point < 0 || decimals == DigitsInGroup)
        {
            value = double.NaN;
            return false;
        }

        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        return double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>The typographer's minus, and the full-width forms of East Asian keyboards, as ASCII.</summary>
    private static char Narrow(char letter) =>
        letter switch
        {
            '−' => '-',
            >= '！' and <= '～' => (char)(letter - '！' + '!'),
            _ => letter,
        };

    private static double Parse(string text, char mark, Regex pattern)
    {
        if (!pattern.IsMatch(text))
        {
            return double.NaN;
        }

        var ungrouped = text.Where(letter =>
            letter == mark || char.IsAsciiLetterOrDigit(letter) || letter is '+' or '-'
        );
        var plain = string.Concat(ungrouped).Replace(mark, '.');
        var isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && Math.Abs(value) < TooLarge ? value : double.NaN;
    }

    [GeneratedRegex(
        $"^{Sign}({Ungrouped}|{GroupedByCommas}|{GroupedAsInIndia}){PointFraction}{Exponent}$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex PointNumber();

    [GeneratedRegex($"^{Sign}({Ungrouped}|{GroupedByPoints}){CommaFraction}{Exponent}$", RegexOptions.ExplicitCapture)]
    private static partial Regex CommaNumber();
}

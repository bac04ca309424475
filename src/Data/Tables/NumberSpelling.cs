using System.Globalization;
using System.Text.RegularExpressions;

namespace RoadRisk.Data.Tables;

/// <summary>What a text is worth if the decimal mark is a point, and if it is a comma. NaN where it is no number that way.</summary>
internal readonly partial record struct NumberSpelling(double WithPoint, double WithComma)
{
    private static readonly HashSet<string> MissingMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "NA", "N/A", "n.a.", "NaN", "null", "#N/A", "#NV", @"\N", "<NA>", "-", "--", "–", "—", ".", "..", "?",
    };

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>As 1,234 is: a thousand or so with one mark, and a little over one with the other.</summary>
    public bool IsAmbiguous => !double.IsNaN(WithPoint) && !double.IsNaN(WithComma) && WithPoint != WithComma;

    /// <summary>The decimal mark that this text proves its writer used, if any.</summary>
    public DecimalMark? Proof => double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? null : double.IsNaN(WithComma) ? DecimalMark.Point : DecimalMark.Comma;

    public static bool IsMissing(string text) => MissingMarks.Contains(text);

    public static NumberSpelling Of(string text)
    {
        if (text.Length is > 0 and < 16 && !text.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            var whole = long.Parse(text, CultureInfo.InvariantCulture);
            return new NumberSpelling(whole, whole);
        }

        // A coordinate such as -0.191170, of which a file may have millions, can be read only one way.
        if (text.Length < 24 && text.IndexOf('.') is >= 0 and var point && text.Length - point is not 4 && double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var plain))
        {
            return new NumberSpelling(plain, double.NaN);
        }

        text = text.Length > 64 ? "" : string.Concat(text.Select(Narrow)).TrimEnd('%', ' ');
        return new NumberSpelling(Parse(text, '.'), Parse(text, ','));
    }

    public double With(DecimalMark mark) => (Proof ?? mark) == DecimalMark.Point ? WithPoint : WithComma;

    /// <summary>The typographer's minus, and the full-width forms of East Asian keyboards, as ASCII.</summary>
    private static char Narrow(char letter) => letter == '−' ? '-' : letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    private static double Parse(string text, char mark)
    {
        if (!(mark == '.' ? PointNumber() : CommaNumber()).IsMatch(text))
        {
            return double.NaN;
        }

        var plain = string.Concat(text.Where(letter => letter == mark || char.IsAsciiLetterOrDigit(letter) || letter is '+' or '-')).Replace(mark, '.');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) < 1e100 ? value : double.NaN;
    }

    // Digits may be grouped in threes by the other mark, a space or an apostrophe, or by commas in the Indian way.
    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([, '’\u202F\u2009][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?([eE][+-]?[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex PointNumber();

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([. '’\u202F\u2009][0-9]{3})+)(,[0-9]*)?([eE][+-]?[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex CommaNumber();
}

namespace RoadRisk.Reports;

/// <summary>Numbers as a reader wants them.</summary>
internal static class Figures
{
    public const string None = "–";

    /// <summary>Keeps a tiny number from filling its column with zeros.</summary>
    private const int MaxDecimals = 8;

    public static string Fixed(double? value, int decimals)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return None;
        }

        return number.ToString($"N{decimals}");
    }

    public static string Short(double? value) => Significant(value, digits: 3);

    /// <summary>Without an exponent.</summary>
    public static string Significant(double? value, int digits)
    {
        if (value is not { } number || number == 0)
        {
            return Fixed(value, decimals: 0);
        }

        var exponent = Math.Floor(Math.Log10(Math.Abs(number)));
        var decimals = (int)Math.Clamp(digits - 1 - exponent, 0, MaxDecimals);
        return Fixed(number, decimals);
    }

    public static string Percent(double? share) => share is { } number ? $"{100 * number:F1}%" : None;

    public static string WholePercent(double share) => $"{100 * share:F0}%";

    /// <summary>Such as +4% or −12%.</summary>
    public static string Change(double now, double? before)
    {
        var percent = 100 * (now / before - 1);
        return before > 0 ? $"{percent:+0;−0;0}%" : None;
    }

    /// <summary>A forecast is never certain, so it is never rounded to 0% or 100%.</summary>
    public static string Chance(double probability) =>
        probability switch
        {
            >= 0.995 => ">99%",
            < 0.005 => "<1%",
            _ => WholePercent(probability),
        };
}

namespace RoadRisk.Reports;

/// <summary>Numbers as a reader wants them.</summary>
internal static class Figures
{
    public const string None = "–";

    public static string Fixed(double? value, int decimals) => value is { } number && double.IsFinite(number) ? number.ToString($"N{decimals}") : None;

    public static string Short(double? value) => Significant(value, 3);

    /// <summary>Without an exponent.</summary>
    public static string Significant(double? value, int digits) => Fixed(value, value is { } number and not 0 ? (int)Math.Clamp(digits - 1 - Math.Floor(Math.Log10(Math.Abs(number))), 0, 8) : 0);

    public static string Percent(double? share) => share is { } number ? $"{100 * number:F1}%" : None;

    /// <summary>Such as +4% or −12%.</summary>
    public static string Change(double now, double? before) => before > 0 ? $"{100 * (now / before - 1):+0;−0;0}%" : None;

    /// <summary>A forecast is never certain, so it is never rounded to 0% or 100%.</summary>
    public static string Chance(double probability) => probability >= 0.995 ? ">99%" : probability < 0.005 ? "<1%" : $"{100 * probability:F0}%";
}

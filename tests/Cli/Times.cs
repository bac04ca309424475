namespace RoadRisk.Tests.Cli;

/// <summary>Compares the times in a table's cells, which are in ISO form and so sort as text.</summary>
internal static class Times
{
    /// <param name="period">A year, a month or a day, such as 2025-12.</param>
    public static bool IsIn(this string time, string period) => time.StartsWith(period, StringComparison.Ordinal);

    public static bool IsBefore(this string time, string other) => string.CompareOrdinal(time, other) < 0;

    public static bool IsAfter(this string time, string other) => string.CompareOrdinal(time, other) > 0;
}

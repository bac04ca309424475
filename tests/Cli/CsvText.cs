namespace RoadRisk.Tests.Cli;

/// <summary>Changes to a sample table that keep its header and leave its cells alone.</summary>
internal static class CsvText
{
    public static string KeepRows(this string csv, Func<string[], bool> isKept) =>
        csv.Edit(row => isKept(row) ? row : null);

    public static string DropRows(this string csv, Func<string[], bool> isDropped) =>
        csv.KeepRows(row => !isDropped(row));

    public static string ReverseRows(this string csv)
    {
        var lines = csv.TrimEnd().Split('\n');
        lines.AsSpan(1).Reverse();
        return string.Join('\n', lines);
    }
}

namespace RoadRisk.Pipeline.Stores;

internal static class MediaTypes
{
    public const string Json = "application/json", Csv = "text/csv; charset=utf-8", Html = "text/html; charset=utf-8", Bytes = "application/octet-stream";
    public const string Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    /// <summary>Of an artifact. A file that came from a user is always mere bytes, so that no browser runs it.</summary>
    public static string Of(string name) => !name.StartsWith("runs/", StringComparison.Ordinal) || name.Contains("/inputs/", StringComparison.Ordinal) ? Bytes : Path.GetExtension(name) switch
    {
        ".json" => Json,
        ".geojson" => "application/geo+json",
        ".csv" => Csv,
        ".html" => Html,
        ".xlsx" => Workbook,
        _ => Bytes,
    };
}

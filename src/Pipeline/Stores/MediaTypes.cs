namespace RoadRisk.Pipeline.Stores;

internal static class MediaTypes
{
    public const string Json = "application/json";
    public const string GeoJson = "application/geo+json";
    public const string Csv = "text/csv; charset=utf-8";
    public const string Html = "text/html; charset=utf-8";
    public const string Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
    public const string Bytes = "application/octet-stream";

    /// <summary>An artifact's type. A file from a user is always mere bytes, so that no browser runs it.</summary>
    public static string Of(string name)
    {
        var isInRuns = name.StartsWith("runs/", StringComparison.Ordinal);
        var isCopyOfInput = name.Contains("/inputs/", StringComparison.Ordinal);
        if (!isInRuns || isCopyOfInput)
        {
            return Bytes;
        }

        return Path.GetExtension(name) switch
        {
            ".json" => Json,
            ".geojson" => GeoJson,
            ".csv" => Csv,
            ".html" => Html,
            ".xlsx" => Workbook,
            _ => Bytes,
        };
    }
}

namespace RoadRisk.Data;

/// <summary>The largest inputs that are accepted. docs/inputs.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 250 * 1024 * 1024;
    public const long UnzippedBytes = 1024L * 1024 * 1024;
    public const int Rows = 5_000_000, Columns = 2_000, CellCharacters = 32_767;
    public const long Cells = 60_000_000;

    public const int Sites = 500_000, SiteCharacters = 400, Years = 100, SiteYears = 6_000_000, Count = 100_000;
    public const int Regressors = 200;
    public const long DesignCells = 60_000_000;

    public const int Zones = 2_000, Months = 600, FewestMonths = 6;
    public const int DailySeries = 200, DailyCovariates = 30, Days = 20_000;
    public const int Detectors = 2_000, FlowSteps = 600_000;
    public const long SeriesCells = 20_000_000, SeriesValue = 10_000_000;
    public const int Features = 2_000_000, Roads = 1_000_000, ArchiveFiles = 500;

    public static void CheckFileSize(string file, long bytes)
    {
        if (bytes > FileBytes)
        {
            throw new InputException($"{file} is over the limit of {FileBytes / 1024 / 1024} MB. Remove the columns that aren't needed, or split it by region.");
        }
    }
}

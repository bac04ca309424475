namespace RoadRisk.Data;

/// <summary>The largest inputs that are accepted. docs/inputs.md lists them.</summary>
internal static class Limits
{
    // Any file.
    public const int FileBytes = 250 * Megabyte;
    public const long UnzippedBytes = 1024L * Megabyte;
    public const int ArchiveFiles = 500;

    /// <summary><see cref="UnzippedBytes"/>, as messages give it.</summary>
    public const long UnzippedGigabytes = UnzippedBytes / Megabyte / 1024;

    // Any table.
    public const int Rows = 5_000_000;
    public const int Columns = 2_000;
    public const long Cells = 60_000_000;

    /// <summary>As many as a cell in Excel holds.</summary>
    public const int CellCharacters = 32_767;

    // A table of sites.
    public const int Sites = 500_000;
    public const int SiteCharacters = 400;
    public const int Years = 100;
    public const int SiteYears = 6_000_000;

    /// <summary>Crashes at one site in one year.</summary>
    public const int Count = 100_000;

    /// <summary>Coefficients of the accident prediction model.</summary>
    public const int Regressors = 200;

    /// <summary>Coefficients times site-years.</summary>
    public const long DesignCells = 60_000_000;

    // Any table of series: how many values, and how large each may be.
    public const long SeriesCells = 20_000_000;
    public const long SeriesValue = 10_000_000;

    // Zones.
    public const int Zones = 2_000;
    public const int Months = 600;
    public const int FewestMonths = 6;

    // Daily counts.
    public const int DailySeries = 200;
    public const int DailyCovariates = 30;
    public const int Days = 20_000;

    // Traffic flow.
    public const int Detectors = 2_000;
    public const int FlowSteps = 600_000;

    // A GIS layer.
    public const int Features = 2_000_000;
    public const int Roads = 1_000_000;

    private const int Megabyte = 1024 * 1024;

    public static void CheckFileSize(string file, long bytes)
    {
        if (bytes > FileBytes)
        {
            throw new InputException(
                $"{file} is over the limit of {FileBytes / Megabyte} MB. "
                    + "Remove the columns that aren't needed, or split it by region."
            );
        }
    }
}

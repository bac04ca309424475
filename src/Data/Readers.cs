namespace RoadRisk.Data;

internal static class Readers
{
    /// <summary>
    /// Raised whenever some file would be read differently, so that no stored run of a misread file is reused. Fits
    /// and weights do not depend on it.
    /// </summary>
    public const int Version = 2;
}

namespace RoadRisk.Pipeline.Options;

/// <summary>The help, defaults and ranges of options that recur in several analyses, but not in all.</summary>
internal static class Recurring
{
    public const string TimeHelp = "The column of times, or several such as `year,month`.";

    public const string ZonesLayerHelp = "The layer of zones, in a GIS file that has several.";

    public const string CrsHelp = "The coordinate system of a file that is not in degrees and does not say.";

    public const string WeatherHelp = "Daily weather: mean, or lowest and highest, temperature; precipitation; snow.";

    public const string RainThresholdHelp =
        "A wet day has more than this, in the unit of your column. "
        + "The default is in mm, and is converted for a column in inches.";

    public const double MaxRainThreshold = 1000;

    public const int DefaultChains = 4;

    /// <summary>R-hat compares chains with each other.</summary>
    public const int MinChains = 2;

    public const int MaxChains = 16;
}

using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Crashes;

namespace RoadRisk.Cli.Commands;

internal static class PrepareCommand
{
    public static Command Create(Screen screen) => new AnalysisCommand(
        screen,
        new PrepareAnalysis(),
        "Turn crash records and a road network into the tables that the analyses read.",
        Crashes(),
        [
            .. Reading(),
            Setting.Text("--zone", "COLUMN", "A column of the crashes, or an attribute of the roads, that names the zone."),
            Setting.Text("--since", "T", "Leave out crashes before T."),
            Setting.Text("--until", "T", "Leave out crashes after T."),
        ],
        Network(),
        AnalysisCommand.FileOption(CrashFiles.Zones, "Polygons of the zones, as GeoJSON, a GeoPackage or a zipped shapefile."));

    public static Argument<string[]> Crashes() => new(CrashFiles.Crashes)
    {
        HelpName = "CRASHES",
        Arity = ArgumentArity.OneOrMore,
        Description = "Tables or GIS points with a row per crash or casualty. They may be zipped or gzipped.",
    };

    public static Option<string> Network() => AnalysisCommand.FileOption(CrashFiles.Network, "The roads, as GeoJSON, a GeoPackage or a zipped shapefile.");

    /// <summary>The options that say how to read crash records and roads.</summary>
    public static Setting[] Reading() =>
    [
        Setting.Text("--id", "COLUMN", "The crash's id. Rows that share one, and a date, are one crash."),
        Setting.Time(),
        Setting.Text("--severity", "COLUMN", "The severity, in words or codes."),
        Setting.Text("--severity-codes", "CODES", "Such as \"K=fatal,A=serious,B=slight,O=damage_only\"."),
        Setting.Text("--killed", "COLUMN", "The number killed, where severity comes from counts."),
        Setting.Text("--serious", "COLUMN", "The number seriously injured."),
        Setting.Text("--slight", "COLUMN", "The number slightly injured."),
        Setting.Text("--injured", "COLUMN", "The number injured, however badly."),
        Setting.Text("--x", "COLUMN", "The longitude or easting."),
        Setting.Text("--y", "COLUMN", "The latitude or northing."),
        Setting.Crs(),
        Setting.Text("--road-id", "ATTRIBUTE", "The roads' id."),
        Setting.Number("--snap-metres", "M", "How far a crash may lie from its road. [default: 30]"),
        Setting.Flag("--keep-footways", "Count footways and cycleways as roads."),
        .. Setting.Reading(),
    ];
}

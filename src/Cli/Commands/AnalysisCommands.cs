using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Daily;
using RoadRisk.Pipeline.Flow;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Zones;

namespace RoadRisk.Cli.Commands;

/// <summary>Each analysis's subcommand: what it does, and its main input. Its flags come from its settings.</summary>
internal static class AnalysisCommands
{
    private const string CrashesHelp =
        "Tables or GIS points with a row per crash or casualty. They may be zipped or gzipped.";

    public static AnalysisCommand Hotspots(Screen screen)
    {
        const string description = "Rank sites by their chance of exceeding a number of crashes next year.";
        var sites = OneFile(
            HotspotAnalysis.Sites,
            "A CSV, TSV or xlsx table of crashes, with a row per site and year or a column per year."
        );
        return new AnalysisCommand(screen, new HotspotAnalysis(), description, sites) { NeedsCounts = true };
    }

    public static AnalysisCommand Zones(Screen screen)
    {
        const string description = "Forecast each zone's crashes, month by month.";
        var months = OneFile(
            ZoneAnalysis.Months,
            "A table of counts or rates, with a row per zone and month, or a column per zone or per month."
        );
        return new AnalysisCommand(screen, new ZoneAnalysis(), description, months) { NeedsCounts = true };
    }

    public static AnalysisCommand Daily(Screen screen)
    {
        const string description = "Forecast each day's crashes, and say what weather does.";
        var days = OneFile(DailyAnalysis.Days, "A table of counts by day, with or without weather, or crash records.");
        return new AnalysisCommand(screen, new DailyAnalysis(), description, days);
    }

    public static AnalysisCommand Flow(Screen screen)
    {
        const string description = "Forecast each detector's traffic, from the next step to the next day.";
        var flows = Files(
            FlowAnalysis.Flows,
            "Volumes in steps of 5 to 60 minutes: a row per reading, a column per detector, or a row per day."
        );
        return new AnalysisCommand(screen, new FlowAnalysis(), description, flows);
    }

    public static AnalysisCommand Roads(Screen screen)
    {
        var description = $"Forecast each road's risk for the next {RoadSettings.DefaultHorizon} days.";
        var crashes = Files(CrashFiles.Crashes, CrashesHelp);

        // Roads has no use for zones, and its --since and --until are its own: later crashes are read, for scoring.
        string[] leftOut =
        [
            nameof(CrashSettings.Zone),
            nameof(CrashSettings.Zones),
            nameof(CrashSettings.ZonesLayer),
            nameof(CrashSettings.Since),
            nameof(CrashSettings.Until),
        ];
        var ofPrepare = new PrepareAnalysis().Options;
        var offered = ofPrepare.Where(option => option.HasFlag && !leftOut.Contains(option.Property.Name));
        return new AnalysisCommand(screen, new RoadAnalysis(), description, crashes, [.. offered]);
    }

    public static AnalysisCommand Prepare(Screen screen)
    {
        const string description = "Turn crash records and a road network into the tables that the analyses read.";
        var crashes = Files(CrashFiles.Crashes, CrashesHelp);
        return new AnalysisCommand(screen, new PrepareAnalysis(), description, crashes);
    }

    private static Argument<string> OneFile(string role, string help) =>
        new(role) { HelpName = role.ToUpperInvariant(), Description = help };

    private static Argument<string[]> Files(string role, string help) =>
        new(role)
        {
            HelpName = role.ToUpperInvariant(),
            Description = help,
            Arity = ArgumentArity.OneOrMore,
        };
}

using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Zones;

namespace RoadRisk.Cli.Commands;

internal static class ZonesCommand
{
    public static Command Create(Screen screen) => new AnalysisCommand(
        screen,
        new ZoneAnalysis(),
        "Forecast each zone's crashes, month by month.",
        AnalysisCommand.OneFile(ZoneAnalysis.Months, "A table of counts or rates, with a row per zone and month, or a column per zone or per month."),
        [
            Setting.Choice<ZoneMethod>("--model", "auto suits real counts; paper is the joint model of Hewett et al.; single fits each zone alone. [default: auto]"),
            Setting.Text("--exposure", "COLUMN", "What crashes are proportional to, such as traffic or population."),
            Setting.Text("--covariates", "TERMS", "For auto: columns that change over time, such as \"rain,log(fuel_price)\"."),
            Setting.Choice<PaperScale>("--scale", "For paper and single: values over the zone's mean, as they are, or logged. [default: relative]"),
            Setting.Text("--zone", "COLUMN", "The column that names the zone."),
            Setting.Time(),
            Setting.Crs(),
            .. Setting.Shared("months"),
            Setting.Whole("--chains", "N", "Chains. [default: 4]"),
            Setting.Whole("--draws", "N", "Draws per chain, before any extension. [default: 1000]"),
        ],
        AnalysisCommand.FileOption(ZoneAnalysis.Places, "Where the zones are: a table with lon and lat, or points or polygons as GeoJSON, a GeoPackage or a zipped shapefile."))
    { NeedsCounts = true };
}

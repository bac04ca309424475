using System.Text.Json.Nodes;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>The settings of prepare. Every analysis that starts from crash records carries a copy.</summary>
[Ignores(nameof(Seed), nameof(Count), nameof(Horizon), nameof(Backtest))]
internal sealed record CrashSettings : AnalysisSettings
{
    [Option("The roads, as GeoJSON, a GeoPackage, a shapefile, KML or OpenStreetMap.", IsFile = true)]
    public string? Network { get; init; }

    [Option("Polygons of the zones, as GeoJSON, a GeoPackage, a shapefile or KML.", IsFile = true)]
    public string? Zones { get; init; }

    [Option(
        "The crash's id, in one column or several. Rows that share one, and a date, are one crash. "
            + "With `none`, each row is a crash.",
        Takes = "COLUMN",
        ReadsFile = true
    )]
    public string? Id { get; init; }

    [Option("The crash's date, or several columns such as `year,month,day`.", Takes = "COLUMN", ReadsFile = true)]
    public string? Time { get; init; }

    [Option("The severity, in words or codes.", Takes = "COLUMN", ReadsFile = true)]
    public string? Severity { get; init; }

    [Option(
        "What the codes mean, such as `K=fatal,A=serious,B=slight,O=damage_only`.",
        Takes = "CODES",
        ReadsFile = true
    )]
    public string? SeverityCodes { get; init; }

    [Option("The number killed, where severity comes from counts of casualties.", Takes = "COLUMN", ReadsFile = true)]
    public string? Killed { get; init; }

    [Option("The number seriously injured.", Takes = "COLUMN", ReadsFile = true)]
    public string? Serious { get; init; }

    [Option("The number slightly injured.", Takes = "COLUMN", ReadsFile = true)]
    public string? Slight { get; init; }

    [Option("The number injured, however badly.", Takes = "COLUMN", ReadsFile = true)]
    public string? Injured { get; init; }

    [Option(
        "The longitude or easting. `lon/100000` divides a column, `location:2` takes the second part of one, "
            + "and `none` says that there are no positions.",
        Takes = "COLUMN",
        ReadsFile = true
    )]
    public string? X { get; init; }

    [Option("The latitude or northing, in the same forms.", Takes = "COLUMN", ReadsFile = true)]
    public string? Y { get; init; }

    [Option(Recurring.CrsHelp, Takes = "EPSG:N", ReadsFile = true)]
    public string? Crs { get; init; }

    [Option(
        "A column of the crashes, or an attribute of the roads, that names the zone.",
        Takes = "COLUMN",
        ReadsFile = true
    )]
    public string? Zone { get; init; }

    [Option("The layer of crashes, in a GIS file that has several.", Takes = "NAME", ReadsFile = true)]
    public string? Layer { get; init; }

    [Option("The layer of roads, in a GIS file that has several.", Takes = "NAME")]
    public string? NetworkLayer { get; init; }

    [Option(Recurring.ZonesLayerHelp, Takes = "NAME")]
    public string? ZonesLayer { get; init; }

    [Option("The column of the crashes that names the road, or `none`.", Takes = "COLUMN", ReadsFile = true)]
    [DefaultInWords("one whose values are the network's names")]
    public string? RoadName { get; init; }

    [Option("The column of the crashes that gives the road's class, or `none`.", Takes = "COLUMN", ReadsFile = true)]
    [DefaultInWords("one whose values are the network's classes")]
    public string? RoadClass { get; init; }

    [Option("The roads' id.", Takes = "ATTRIBUTE")]
    public string? RoadId { get; init; }

    [Option("How far a crash may lie from its road.", Takes = "M")]
    [Range(0.1, 500)]
    public double SnapMetres { get; init; } = CrashOptions.DefaultSnapMetres;

    [Option("Count footways and cycleways as roads.")]
    public bool KeepFootways { get; init; }

    [Option("For each file of crashes that needs them, its own options, by the file's name.", StudyOnly = true)]
    public Dictionary<string, JsonObject>? Files { get; init; }

    [Option("Leave out crashes before T.", Takes = "T")]
    public override string? Since { get; init; }

    [Option("Leave out crashes after T.", Takes = "T")]
    public override string? Until { get; init; }

    public override void Check()
    {
        base.Check();

        // Each of these refuses text that it cannot parse.
        _ = ForReader();
        _ = SeverityReader.ParseCodes(SeverityCodes ?? "");
        foreach (var file in Files?.Keys.ToArray() ?? [])
        {
            _ = FileSettings.Of(this, file);
        }
    }

    public CrashOptions ForReader() =>
        new()
        {
            Table = TableOptions(),
            Id = Id,
            Time = Time,
            Severity = Severity,
            SeverityCodes = SeverityCodes,
            Killed = Killed,
            Serious = Serious,
            Slight = Slight,
            Injured = Injured,
            X = X,
            Y = Y,
            Crs = Crs is null ? null : Data.Geo.Crs.Parse(Crs, "--crs"),
            Zone = Zone,
            Layer = Layer,
            NetworkLayer = NetworkLayer,
            ZonesLayer = ZonesLayer,
            RoadName = RoadName,
            RoadClass = RoadClass,
            RoadId = RoadId,
            SnapMetres = SnapMetres,
            KeepFootways = KeepFootways,
            Since = Periods().Since,
            Until = Periods().Until,
            OwnOptions = file => FileSettings.Of(this, file)?.ForReader(),
        };
}

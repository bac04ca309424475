using System.Text;
using MiniExcelLibs;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Recorder;

/// <summary>The files that the cases and the study read: a small simulated town, saved in several ways.</summary>
internal static class SimulatedInputs
{
    private const long Seed = 1;

    /// <summary>It has the keys that no flag stands for, and short chains to keep the stores small.</summary>
    private const string StudySettings = """
        {
          "$schema": "study.schema.json",
          "format_version": 1,
          "hotspots": { "file": "sites.csv", "model": "paper", "chains": 2, "draws": 12, "since": 2022 },
          "zones": {
            "file": "months.csv", "zones": "zones.csv", "model": "paper", "chains": 2, "draws": 12, "horizon": 3,
            "priors": {
              "noise": { "median": 0.02, "log_sd": 2 },
              "drift": { "shape": 2, "rate": 0.001 },
              "shared_drift_sd": { "median": 0.01, "log_sd": 1 },
              "seasonal_sd": { "median": 0.1, "log_sd": 1 },
              "decay": { "median": 0.5, "log_sd": 1 },
              "seasonal_mean": 0
            }
          },
          "daily": { "weather": "weather.csv", "horizon": 14 },
          "flow": { "links": "links.csv", "model": "mp", "univariate": true, "chains": 2, "draws": 20, "fit_days": 6 },
          "roads": { "model": "gnn", "epochs": 1, "horizon": 3, "retrain_days": 3650 },
          "prepare": { "network": "network.geojson" }
        }
        """;

    /// <summary>Two zones that meet down the middle of the town.</summary>
    private const string Halves = """
        { "type": "FeatureCollection", "features": [
          { "type": "Feature", "properties": { "name": "West" }, "geometry": { "type": "Polygon",
            "coordinates": [[[3.99, 53.99], [4.002, 53.99], [4.002, 54.01], [3.99, 54.01], [3.99, 53.99]]] } },
          { "type": "Feature", "properties": { "name": "East" }, "geometry": { "type": "Polygon",
            "coordinates": [[[4.002, 53.99], [4.01, 53.99], [4.01, 54.01], [4.002, 54.01], [4.002, 53.99]]] } }
        ] }
        """;

    private static readonly string[] Sheets = ["sites", "months", "days", "flows", "crashes"];

    public static void Write(string folder)
    {
        var clean = CleanFiles();
        WriteAll(folder, clean);
        WriteAll(folder, ContinentalFiles.Of(name => Rows(clean[name])));
        File.WriteAllText(Path.Combine(folder, "halves.geojson"), Halves);

        var sheets = Sheets.ToDictionary(sheet => sheet, object (sheet) => SheetOf(clean[$"{sheet}.csv"]));
        MiniExcel.SaveAs(Path.Combine(folder, "tables.xlsx"), sheets);

        // Without the table of days, the study's daily forecast starts from the crash records.
        var study = Path.Combine(folder, RecordingFiles.Study);
        WriteAll(study, clean.Where(file => file.Key != "days.csv"));
        File.WriteAllText(Path.Combine(study, "study.json"), StudySettings);
    }

    private static Dictionary<string, byte[]> CleanFiles()
    {
        var town = new SimulatedStreets(Seed, side: 4);
        return new()
        {
            ["sites.csv"] = SampleTables.Sites(Seed, count: 40, years: 8).ToCsv(),
            ["months.csv"] = SampleTables.Months(Seed, zones: 3, months: 48).ToCsv(),
            ["zones.csv"] = SampleTables.Zones(Seed, zones: 3).ToCsv(),
            ["days.csv"] = SampleTables.Days(town, years: 3, perDay: 20),
            ["weather.csv"] = SampleTables.Weather(town, years: 3),
            ["flows.csv"] = SampleTables.Flows(Seed, days: 14, minutes: 60),
            ["links.csv"] = SampleTables.Links(),
            ["crashes.csv"] = SampleTables.Crashes(town, years: 2, perDay: 1),
            ["network.geojson"] = SampleTables.Network(town),
        };
    }

    private static void WriteAll(string folder, IEnumerable<KeyValuePair<string, byte[]>> files)
    {
        Directory.CreateDirectory(folder);
        foreach (var (name, bytes) in files)
        {
            File.WriteAllBytes(Path.Combine(folder, name), bytes);
        }
    }

    private static Row[] Rows(byte[] csv) => Csv.Parse(Encoding.UTF8.GetString(csv));

    private static List<Dictionary<string, object>> SheetOf(byte[] csv)
    {
        var header = Encoding.UTF8.GetString(csv).Split('\n')[0];
        var columns = header.Split(',');
        return
        [
            .. Rows(csv).Select(row => columns.ToDictionary(column => column, object (column) => row.Text(column))),
        ];
    }
}

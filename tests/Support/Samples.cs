using System.Text;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Support;

/// <summary>Small simulated inputs, as CSV text. Those with times end with 2025.</summary>
internal static class Samples
{
    /// <summary>Names that would do harm if any layer took them for more than text.</summary>
    public static readonly string[] AwkwardNames =
    [
        "../../escape",
        "a/b\\c",
        "..",
        "O'Neil's \"corner\"",
        "<img src=x onerror=alert(1)></script>",
        "=cmd|' /C calc'!A0",
        "@SUM(1;2)",
        "東京 ٱلْقَاهِرَة 🚦",
        "100%2F#?&=+",
        "CON",
        "[red]x[/]",
    ];

    /// <summary>Columns: site, year, crashes, major_volume, minor_volume, control, speed_limit.</summary>
    public static string Sites(int count = 60, long seed = 1, int years = 6) =>
        Text(SampleTables.Sites(seed, count, years).ToCsv());

    /// <summary>Columns: month, zone, crashes.</summary>
    public static string Months(int zones = 4, int months = 48) =>
        Text(SampleTables.Months(seed: 1, zones, months).ToCsv());

    /// <summary>Columns: date, crashes.</summary>
    public static string Days()
    {
        var town = new SimulatedStreets(seed: 1, side: 4);
        return Text(SampleTables.Days(town, years: 4, perDay: 40));
    }

    /// <summary>Columns: time, detector, flow.</summary>
    public static string Flows() => Text(SampleTables.Flows(seed: 1, days: 28, minutes: 60));

    /// <summary>Columns: zone, lon, lat.</summary>
    public static string Zones(int zones = 4) => Text(SampleTables.Zones(seed: 1, zones).ToCsv());

    /// <summary>
    /// The same table with each row below the header changed, or left out where <paramref name="change"/> gives null.
    /// </summary>
    /// <param name="moreColumns">Text to add to the header, from its first comma.</param>
    public static string Edit(this string csv, Func<string[], string[]?> change, string moreColumns = "")
    {
        var lines = csv.TrimEnd().Split('\n');
        List<string> edited = [lines[0] + moreColumns];
        foreach (var line in lines[1..])
        {
            var cells = change(line.Split(','));
            if (cells is not null)
            {
                edited.Add(string.Join(',', cells));
            }
        }

        return string.Join('\n', edited) + "\n";
    }

    /// <summary>A site for each awkward name, quoted but otherwise as typed.</summary>
    public static string AwkwardSites()
    {
        var csv = new StringBuilder("site,year,crashes\n");
        foreach (var (site, name) in AwkwardNames.Index())
        {
            var escaped = name.Replace("\"", "\"\"");
            foreach (var year in Enumerable.Range(2020, 3))
            {
                var crashes = site * site + year % 3;
                csv.Append($"\"{escaped}\",{year},{crashes}\n");
            }
        }

        return csv.ToString();
    }

    private static string Text(byte[] csv) => Encoding.UTF8.GetString(csv);
}

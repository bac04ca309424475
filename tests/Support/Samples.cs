using System.Text;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Support;

internal static class Samples
{
    /// <summary>Names that would do harm if any layer took them for more than text.</summary>
    public static readonly string[] AwkwardNames =
    [
        "../../escape", "a/b\\c", "..", "O'Neil's \"corner\"", "<img src=x onerror=alert(1)></script>", "=cmd|' /C calc'!A0", "@SUM(1;2)", "東京 ٱلْقَاهِرَة 🚦", "100%2F#?&=+", "CON", "[red]x[/]",
    ];

    public static string Sites(int count = 60, long seed = 1, int years = 6) => Encoding.UTF8.GetString(SampleTables.Sites(seed, count, years).ToCsv());

    public static string Months(int zones = 4, int months = 48) => Encoding.UTF8.GetString(SampleTables.Months(1, zones, months).ToCsv());

    public static string Days() => Encoding.UTF8.GetString(SampleTables.Days(new RoadRisk.Models.Simulation.SimulatedStreets(1, 4), 4, 40));

    public static string Flows() => Encoding.UTF8.GetString(SampleTables.Flows(1, days: 28, minutes: 60));

    public static string Zones(int zones = 4) => Encoding.UTF8.GetString(SampleTables.Zones(1, zones).ToCsv());

    /// <summary>The same table with each row below the header changed, or left out where <paramref name="change"/> gives null.</summary>
    public static string Edit(this string csv, Func<string[], string[]?> change, string moreColumns = "") => csv.TrimEnd().Split('\n') is var lines
        ? string.Join('\n', lines[1..].Select(line => change(line.Split(','))).OfType<string[]>().Select(cells => string.Join(',', cells)).Prepend(lines[0] + moreColumns)) + "\n"
        : csv;

    /// <summary>A site for each awkward name, quoted but otherwise as typed.</summary>
    public static string AwkwardSites() => "site,year,crashes\n" + string.Concat(AwkwardNames.SelectMany((name, site) =>
        Enumerable.Range(2020, 3).Select(year => $"\"{name.Replace("\"", "\"\"")}\",{year},{site * site + year % 3}\n")));
}

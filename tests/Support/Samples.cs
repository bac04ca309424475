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

    /// <summary>A site for each awkward name, quoted but otherwise as typed.</summary>
    public static string AwkwardSites() => "site,year,crashes\n" + string.Concat(AwkwardNames.SelectMany((name, site) =>
        Enumerable.Range(2020, 3).Select(year => $"\"{name.Replace("\"", "\"\"")}\",{year},{site * site + year % 3}\n")));
}

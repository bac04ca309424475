using System.Text;

namespace RoadRisk.Recorder;

/// <summary>
/// The town's tables as a Czech spreadsheet would save them: in windows-1250, with semicolons, decimal commas, the day
/// first, and column names that only a flag can explain.
/// </summary>
internal static class ContinentalFiles
{
    private const int CodePage = 1250;

    /// <summary>Put before names. Its first letter is another one in windows-1252, so a wrong encoding shows.</summary>
    private const string Prefix = "Řada ";

    /// <param name="clean">Gives the rows of a clean file.</param>
    public static Dictionary<string, byte[]> Of(Func<string, Row[]> clean)
    {
        var sitesWithCrashes = clean("sites.csv").Where(row => row["crashes"] > 0);
        return new()
        {
            ["continental-sites.csv"] = Save("Misto;Obdobi;Pocet;Odhad", sitesWithCrashes.Select(Site)),
            ["continental-months.csv"] = Save("Oblast;Kdy;Pocet;Provoz;Srazky", clean("months.csv").Select(Month)),
            ["continental-days.csv"] = Save("Oblast;Kdy;Pocet;Provoz", clean("days.csv").Select(Day)),
            ["continental-flows.csv"] = Save("Cidlo;Kdy;Pocet", clean("flows.csv").Select(Reading)),
            ["continental-crashes.csv"] = Save(
                "Ref;Kdy;Delka;Sirka;Stupen;Mrtvi;Tezce;Lehce;Zraneni",
                clean("crashes.csv").Select(Crash)
            ),
        };
    }

    private static string[] Site(Row row)
    {
        var expected = Math.Sqrt(row["major_volume"]) / 30;
        return [Prefix + row.Text("site"), row.Text("year"), row.Text("crashes"), Number(expected)];
    }

    private static string[] Month(Row row, int index)
    {
        var firstDay = DayFirst($"{row.Text("month")}-01");
        var traffic = Number(100 + Jitter(index));
        var rain = Number(Jitter(index * 3));
        return [Prefix + row.Text("zone"), firstDay, row.Text("crashes"), traffic, rain];
    }

    private static string[] Day(Row row, int index) =>
        [$"{Prefix}1", DayFirst(row.Text("date")), row.Text("crashes"), Number(Jitter(index))];

    private static string[] Reading(Row row)
    {
        var time = DateTime.Parse(row.Text("time"));
        return [Prefix + row.Text("detector"), $"{time:dd/MM/yyyy HH:mm}", row.Text("flow")];
    }

    private static string[] Crash(Row row)
    {
        string[] codeAndCasualties = row.Text("severity") switch
        {
            "fatal" => ["K", "1", "0", "0", "0"],
            "serious" => ["A", "0", "1", "0", "1"],
            _ => ["B", "0", "0", "1", "1"],
        };
        var lon = row.Text("lon").Replace('.', ',');
        var lat = row.Text("lat").Replace('.', ',');
        return [row.Text("id"), DayFirst(row.Text("date")), lon, lat, .. codeAndCasualties];
    }

    /// <summary>A covariate that varies, and repeats out of step with the week and the year.</summary>
    private static double Jitter(int index) => index * index % 13 / 4.0;

    private static string Number(double value) => $"{value:F2}".Replace('.', ',');

    private static string DayFirst(string isoDate) => $"{DateOnly.Parse(isoDate):dd/MM/yyyy}";

    private static byte[] Save(string header, IEnumerable<string[]> rows)
    {
        var lines = rows.Select(cells => string.Join(';', cells)).Prepend(header);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return Encoding.GetEncoding(CodePage).GetBytes(string.Join("\r\n", lines) + "\r\n");
    }
}

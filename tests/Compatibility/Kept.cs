using System.Text.Json;
using System.Text.Json.Nodes;

namespace RoadRisk.Tests.Compatibility;

/// <summary>Asserts that today's output keeps what a release's had. It may always have more keys and files.</summary>
internal static class Kept
{
    /// <summary>
    /// Other seeds move the recorded cases' total forecasts by a few per cent, with their short chains.
    /// </summary>
    private const double SeedTolerance = 0.1;

    /// <summary>The files directly in a folder of results.</summary>
    public static void Files(string released, string today, Likeness likeness)
    {
        var files = Directory.GetFiles(released);
        Assert.NotEmpty(files);
        foreach (var file in files)
        {
            var name = Path.GetFileName(file);
            var counterpart = Path.Combine(today, name);
            Assert.True(File.Exists(counterpart), $"{name} is no longer written.");

            if (Path.GetExtension(name) == ".csv")
            {
                Table(File.ReadAllText(file), File.ReadAllText(counterpart), likeness);
            }
            else if (name == "summary.json" || Path.GetExtension(name) == ".geojson")
            {
                var before = JsonNode.Parse(File.ReadAllText(file));
                var now = JsonNode.Parse(File.ReadAllText(counterpart));
                string[] freeKeys = likeness == Likeness.Identical ? [] : ["choices", "warnings"];
                Json(before, now, name, withValues: likeness >= Likeness.SameNumbers, freeKeys);
            }
        }
    }

    public static void Table(string released, string today, Likeness likeness)
    {
        var columns = Columns(released);
        Assert.Equal(columns, Columns(today).Where(columns.Contains));

        if (likeness >= Likeness.SameNumbers)
        {
            Assert.Equal(released, today);
        }
        else if (likeness == Likeness.SameForecast)
        {
            Forecast(Csv.Parse(released), Csv.Parse(today), hasMean: columns.Contains("mean"));
        }
    }

    /// <summary>Every key is still there, with the same kind of value.</summary>
    /// <param name="where">Names the node in a failure's message.</param>
    /// <param name="withValues">The values and the lists' lengths are the same too.</param>
    /// <param name="freeKeys">Those whose values may differ all the same.</param>
    public static void Json(
        JsonNode? released,
        JsonNode? today,
        string where,
        bool withValues,
        params string[] freeKeys
    )
    {
        switch (released, today)
        {
            case (JsonObject before, JsonObject now):
                foreach (var (key, value) in before)
                {
                    Assert.True(now.ContainsKey(key), $"{where}.{key} is gone.");
                    Json(value, now[key], $"{where}.{key}", withValues && !freeKeys.Contains(key), freeKeys);
                }

                break;

            case (JsonArray before, JsonArray now):
                Assert.True(!withValues || before.Count == now.Count, $"{where} was {before}, and is {now}.");
                for (var index = 0; index < Math.Min(before.Count, now.Count); index++)
                {
                    Json(before[index], now[index], $"{where}[{index}]", withValues, freeKeys);
                }

                break;

            default:
                var isKept = withValues ? JsonNode.DeepEquals(released, today) : IsSameKind(released, today);
                Assert.True(isKept, $"{where} was {released}, and is {today}.");
                break;
        }
    }

    private static string[] Columns(string csv) => csv.Split('\n')[0].Split(',');

    private static void Forecast(Row[] released, Row[] today, bool hasMean)
    {
        Assert.Equal(released.Length, today.Length);
        if (hasMean)
        {
            var total = released.Sum(row => row["mean"]);
            Assert.Equal(total, today.Sum(row => row["mean"]), SeedTolerance * total);
        }
    }

    /// <summary>Null stands for "not known" in any key.</summary>
    private static bool IsSameKind(JsonNode? released, JsonNode? today) =>
        released is null || today is null || KindOf(released) == KindOf(today);

    private static JsonValueKind KindOf(JsonNode node) =>
        node.GetValueKind() == JsonValueKind.False ? JsonValueKind.True : node.GetValueKind();
}

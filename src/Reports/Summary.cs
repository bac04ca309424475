using System.Text.Json;
using System.Text.Json.Nodes;
using RoadRisk.Models.Inference;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports;

/// <summary>summary.json. Its names are a contract, which the manual lists.</summary>
internal static class Summary
{
    public const int FormatVersion = 1;

    /// <summary>What every analysis has, followed by the members of each of <paramref name="parts"/>.</summary>
    /// <param name="mixing">Null for a model that samples nothing.</param>
    public static byte[] ToJson(
        string analysis,
        string model,
        long seed,
        Mixing? mixing,
        Digest digest,
        params object[] parts
    )
    {
        var shared = new
        {
            FormatVersion,
            Analysis = analysis,
            Model = model,
            Seed = seed,
            digest.Headline,
            RhatMax = ForecastTable.Rounded(mixing?.RhatMax(), digits: 6),
            EssMin = ForecastTable.Rounded(mixing?.EssMin(), digits: 6),
            EssTailMin = ForecastTable.Rounded(mixing?.EssTailMin(), digits: 6),
            Unconverged = mixing?.Unconverged().Length ?? 0,
            digest.Warnings,
            digest.Choices,
        };

        var summary = new JsonObject();
        foreach (var part in parts.Prepend(shared))
        {
            var members = JsonSerializer.SerializeToNode(part, Json.Compact)?.AsObject() ?? [];
            foreach (var (name, value) in members)
            {
                // A node can have only one parent.
                summary.Add(name, value?.DeepClone());
            }
        }

        return JsonSerializer.SerializeToUtf8Bytes(summary, Json.Indented);
    }

    /// <summary>The part that every analysis over time has.</summary>
    public static object Of(SeriesResult result) =>
        new
        {
            Series = result.Forecasts.Length,
            Origin = result.Axis.Label(result.Origin),
            result.Horizon,
            result.Baseline,
            Holdout = result.Summarise(result.HoldOut),
            Backtest = result.Summarise(result.BacktestScores),
        };
}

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
    public static byte[] ToJson(string analysis, string model, long seed, Mixing? mixing, Digest digest, params object[] parts)
    {
        var shared = new
        {
            FormatVersion,
            analysis,
            model,
            seed,
            digest.Headline,
            RhatMax = ForecastTable.Rounded(mixing?.RhatMax(), 6),
            EssMin = ForecastTable.Rounded(mixing?.EssMin(), 6),
            EssTailMin = ForecastTable.Rounded(mixing?.EssTailMin(), 6),
            Unconverged = mixing?.Unconverged().Length ?? 0,
            digest.Warnings,
            digest.Choices,
        };
        var members = parts.Prepend(shared).SelectMany(part => JsonSerializer.SerializeToNode(part, Json.Compact)?.AsObject() ?? []);
        return JsonSerializer.SerializeToUtf8Bytes(new JsonObject(members.Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))), Json.Indented);
    }

    public static object Of(SeriesResult result) => new
    {
        Series = result.Forecasts.Length,
        Origin = result.Axis.Label(result.Origin),
        result.Horizon,
        result.Baseline,
        Holdout = result.Summarise(result.HoldOut),
        Backtest = result.Summarise(result.BacktestScores),
    };
}

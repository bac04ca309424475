using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RoadRisk.Tests.Compatibility;

/// <summary>
/// Calls each method of a RoadRisk.Models assembly. It finds them by name and exact parameter types, as the runtime
/// does for a program that was compiled against an earlier release.
/// </summary>
internal static class LibraryCalls
{
    private const long Seed = 3;
    private const int Horizon = 3;
    private const int StepMinutes = 60;

    private static readonly DateOnly First = new(2022, 1, 1);

    /// <summary>The answers, by the analysis that each method runs.</summary>
    public static JsonObject Run(Assembly models)
    {
        var series = typeof(IReadOnlyDictionary<string, int?[]>);
        var sites = new Dictionary<string, int?[]>
        {
            ["busy"] = [9, 12, 11],
            ["quiet"] = [0, 1, null],
            ["usual"] = [3, 2, 4],
        };
        var zones = new Dictionary<string, int?[]>
        {
            ["east"] = Wave(length: 36, period: 12, level: 30),
            ["west"] = Wave(length: 36, period: 12, level: 50),
        };
        var days = Wave(length: 120, period: 7, level: 20);
        var volumes = Wave(length: 6 * 24, period: 24, level: 300);

        return new JsonObject
        {
            ["hotspots"] = Call(models, "Hotspots", [series, typeof(long)], [sites, Seed]),
            ["zones"] = Call(
                models,
                "Months",
                [typeof(DateOnly), series, typeof(int), typeof(long)],
                [First, zones, Horizon, Seed]
            ),
            ["daily"] = Call(
                models,
                "Days",
                [typeof(DateOnly), typeof(int?[]), typeof(int), typeof(long)],
                [First, days, Horizon, Seed]
            ),
            ["flow"] = Call(
                models,
                "Flow",
                [typeof(DateOnly), typeof(int), typeof(int?[]), typeof(long)],
                [First, StepMinutes, volumes, Seed]
            ),
        };
    }

    private static JsonNode? Call(Assembly models, string name, Type[] parameters, object[] arguments)
    {
        var method = models.GetType("RoadRisk.Models.Forecasts")?.GetMethod(name, parameters);
        if (method is null)
        {
            throw new MissingMethodException("Forecasts", name);
        }

        return JsonSerializer.SerializeToNode(method.Invoke(null, arguments), method.ReturnType);
    }

    /// <summary>Counts with a season, and a jitter that repeats only every eleven steps.</summary>
    private static int?[] Wave(int length, int period, int level)
    {
        var counts = new int?[length];
        for (var step = 0; step < length; step++)
        {
            var season = Math.Abs(step % period - period / 2) * level / period;
            var jitter = step * step % 11;
            counts[step] = level + season + jitter;
        }

        return counts;
    }
}

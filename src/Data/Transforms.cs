using RoadRisk.Data.Tables;

namespace RoadRisk.Data;

/// <summary>What a function in <c>--covariates</c> does to a column's name and numbers.</summary>
internal static class Transforms
{
    /// <summary>"volume", "log(volume)" or "factor(volume)".</summary>
    public static string NameOf(this Transform transform, string column)
    {
        var function = transform.ToString().ToLowerInvariant();
        return transform == Transform.None ? column : $"{function}({column})";
    }

    /// <summary>Not finite for a value that has no logarithm.</summary>
    public static double Apply(this Transform transform, double value) =>
        transform switch
        {
            Transform.Log => Math.Log(value),
            Transform.Log1p => Math.Log(1 + value),
            _ => value,
        };
}

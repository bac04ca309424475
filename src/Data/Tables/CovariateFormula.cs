using System.Text.RegularExpressions;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

internal enum Transform
{
    None,
    Log,
    Log1p,
    Factor,
}

/// <summary>Reads <c>--covariates "log1p(Volume),Urban,factor(SpeedLimit)"</c>.</summary>
internal static partial class CovariateFormula
{
    private const string Option = "--covariates";

    public static List<(Column Column, Transform Transform)> Parse(string formula, Table table, Column count, Column? year = null)
    {
        var terms = new List<(Column, Transform)>();
        foreach (var term in Split(formula))
        {
            // A column may itself be called "Length (km)", so a whole name comes before a function.
            if (Array.Find(table.Columns, column => column.Name.Equals(term, StringComparison.OrdinalIgnoreCase)) is null && Call().Match(term) is { Success: true } call)
            {
                var function = call.Groups["function"].Value;
                var transform = function.ToLowerInvariant() switch
                {
                    "log" => Transform.Log,
                    "log1p" => Transform.Log1p,
                    "factor" => Transform.Factor,
                    _ => throw new InputException($"{Option}: {Words.Quote(term)} is not a column, and {function} is not one of log, log1p and factor. For an offset, use --exposure."),
                };
                terms.Add((table.Named(call.Groups["column"].Value, Option), transform));
            }
            else if (table.Find(term) is not null || term.ToLowerInvariant() is not ("none" or "1" or "t" or "year"))
            {
                terms.Add((table.Named(term, Option), Transform.None));
            }
        }

        if (terms.Exists(term => term.Item1 == count))
        {
            throw new InputException($"{Option}: {count.Name} is the count that is being forecast, so it cannot be a covariate.");
        }

        if (terms.Exists(term => term.Item1 == year && term.Item2 != Transform.None))
        {
            throw new InputException($"{Option}: time is always in the model as a straight trend, which is what lets it reach next year. Leave {year?.Name} out.");
        }

        return [.. terms.Where(term => term.Item1 != year).Distinct()];
    }

    /// <summary>Splits at commas and plus signs outside brackets.</summary>
    private static IEnumerable<string> Split(string formula)
    {
        var (terms, depth, start) = (new List<string>(), 0, 0);
        for (var i = 0; i < formula.Length && depth >= 0; i++)
        {
            depth += formula[i] == '(' ? 1 : formula[i] == ')' ? -1 : 0;
            if (depth == 0 && formula[i] is ',' or '+')
            {
                terms.Add(formula[start..i]);
                start = i + 1;
            }
        }

        return depth == 0 && terms.Count < Limits.Regressors
            ? terms.Append(formula[start..]).Select(term => term.Trim()).Where(term => term.Length > 0)
            : throw new InputException(depth == 0 ? $"{Option} has more than the limit of {Limits.Regressors} terms." : $"{Option}: the brackets in {Words.Quote(formula)} don't match.");
    }

    [GeneratedRegex(@"^(?<function>[A-Za-z0-9.]+)\s*\((?<column>.+)\)$")]
    private static partial Regex Call();
}

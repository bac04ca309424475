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

    /// <summary>Ways to ask for no covariate, or for the intercept and the trend, which need no asking.</summary>
    private static readonly string[] EmptyTerms = ["none", "1", "t", "year"];

    public static List<(Column Column, Transform Transform)> Parse(
        string formula,
        Table table,
        Column count,
        Column? year = null
    )
    {
        var terms = new List<(Column Column, Transform Transform)>();
        foreach (var text in Split(formula))
        {
            if (ParseTerm(text, table) is { } term)
            {
                terms.Add(term);
            }
        }

        if (terms.Exists(term => term.Column == count))
        {
            throw new InputException(
                $"{Option}: {count.Name} is the count that is being forecast, so it cannot be a covariate."
            );
        }

        if (terms.Exists(term => term.Column == year && term.Transform != Transform.None))
        {
            throw new InputException(
                $"{Option}: time is always in the model as a straight trend, which is what lets it reach next year. "
                    + $"Leave {year?.Name} out."
            );
        }

        return [.. terms.Where(term => term.Column != year).Distinct()];
    }

    /// <summary>
    /// Whether one of the terms is this column, or a function of it. False if the formula is malformed.
    /// </summary>
    public static bool Uses(string? formula, Column column)
    {
        return formula is not null && Recognition.Passes(() => Split(formula).Any(IsOfColumn));

        bool IsOfColumn(string term) =>
            ColumnNames.Key(term) == column.Key
            || ColumnNames.Key(Call().Match(term).Groups["column"].Value) == column.Key;
    }

    /// <summary>Null for a term that adds nothing.</summary>
    private static (Column Column, Transform Transform)? ParseTerm(string term, Table table)
    {
        // A column may itself be called "Length (km)", so a whole name comes before a function.
        var isWholeName = table.Columns.Any(column => column.Name.Equals(term, StringComparison.OrdinalIgnoreCase));
        var call = Call().Match(term);
        if (call.Success && !isWholeName)
        {
            var transform = TransformCalled(call.Groups["function"].Value, term);
            return (table.Named(call.Groups["column"].Value, Option), transform);
        }

        if (table.Find(term) is null && EmptyTerms.Contains(term.ToLowerInvariant()))
        {
            return null;
        }

        return (table.Named(term, Option), Transform.None);
    }

    private static Transform TransformCalled(string function, string term) =>
        function.ToLowerInvariant() switch
        {
            "log" => Transform.Log,
            "log1p" => Transform.Log1p,
            "factor" => Transform.Factor,
            _ => throw new InputException(
                $"{Option}: {Words.Quote(term)} is not a column, and {function} is not one of log, log1p and factor. "
                    + "For an offset, use --exposure."
            ),
        };

    /// <summary>Splits at commas and plus signs outside brackets.</summary>
    private static IEnumerable<string> Split(string formula)
    {
        var terms = new List<string>();
        var depth = 0;
        var start = 0;
        for (var i = 0; i < formula.Length && depth >= 0; i++)
        {
            switch (formula[i])
            {
                case '(':
                    depth++;
                    break;
                case ')':
                    depth--;
                    break;
                case ',' or '+' when depth == 0:
                    terms.Add(formula[start..i]);
                    start = i + 1;
                    break;
            }
        }

        if (depth != 0)
        {
            throw new InputException($"{Option}: the brackets in {Words.Quote(formula)} don't match.");
        }

        terms.Add(formula[start..]);
        if (terms.Count > Limits.Regressors)
        {
            throw new InputException($"{Option} has more than the limit of {Limits.Regressors} terms.");
        }

        return terms.Select(term => term.Trim()).Where(term => term.Length > 0);
    }

    /// <summary>Such as log1p(Volume).</summary>
    [GeneratedRegex(@"^(?<function>[A-Za-z0-9.]+)\s*\((?<column>.+)\)$")]
    private static partial Regex Call();
}

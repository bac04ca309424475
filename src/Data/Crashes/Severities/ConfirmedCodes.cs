using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>Works out a numbered scale of severity from the counts of killed and injured beside it.</summary>
internal static class ConfirmedCodes
{
    /// <summary>A code means what the counts say in at least this share of its rows, which allows for slips.</summary>
    private const double Agreement = 0.95;

    /// <summary>With fewer rows of injuries, one code may be the rarest by chance.</summary>
    private const int FewestInjuryRows = 30;

    /// <summary>Deaths, serious injuries and slight ones.</summary>
    private const int FewestSteps = 3;

    /// <summary>
    /// Text for <c>--severity-codes</c>. Null unless one end of the scale is the deaths, and the code next to it is
    /// the rarest of several that hold injuries. That one is then the serious injuries.
    /// </summary>
    public static string? Of(SeverityLabels labels, CasualtyCounts counts)
    {
        var steps = Steps(labels, counts);
        var scale = steps.Where(step => step.Severity > Severity.DamageOnly).OrderBy(step => step.Number).ToList();
        if (scale.Count < FewestSteps || scale.Exists(step => double.IsNaN(step.Number)))
        {
            return null;
        }

        if (scale[^1].Severity == Severity.Fatal)
        {
            scale.Reverse();
        }

        var injuries = scale[1..];
        var isLadder =
            scale[0].Severity == Severity.Fatal
            && Math.Abs(scale[0].Number - scale[^1].Number) == injuries.Count
            && injuries.TrueForAll(step => step.Severity == Severity.Injury)
            && injuries.Skip(1).All(step => step.Rows > injuries[0].Rows)
            && injuries.Sum(step => step.Rows) >= FewestInjuryRows;
        if (!isLadder)
        {
            return null;
        }

        var graded = injuries.Select((step, rank) => (step.Label, rank == 0 ? Severity.Serious : Severity.Slight));
        var others = steps.Except(injuries).Select(step => (step.Label, step.Severity));
        return SeverityCodes.Write(graded.Concat(others).OrderByDescending(code => code.Item2));
    }

    /// <summary>Each code with what the counts say of its rows, which is unknown where they disagree.</summary>
    private static List<Step> Steps(SeverityLabels labels, CasualtyCounts counts)
    {
        var column = labels.Column;
        var severities = Enum.GetValues<Severity>();
        var votes = Array.ConvertAll(column.Values, _ => new int[severities.Length]);
        for (var row = 0; row < column.Codes.Length; row++)
        {
            votes[column.Codes[row]][(int)counts.SeverityAt(row)]++;
        }

        var steps = new List<Step>();
        foreach (var code in labels.Unread)
        {
            var rows = labels.Rows[code];
            var agreed = Array.Find(severities, severity => votes[code][(int)severity] >= Agreement * rows);
            steps.Add(new Step(column.Values[code], NumberSpelling.Of(column.Values[code]).WithPoint, agreed, rows));
        }

        return steps;
    }

    private sealed record Step(string Label, double Number, Severity Severity, int Rows);
}

using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Roles;

/// <summary>An option with a value that a user could give.</summary>
/// <param name="Key">As study.json spells it, such as <c>date_order</c>.</param>
internal sealed record Answer(string Key, string Value)
{
    /// <summary>As it would be typed in a shell.</summary>
    public string AsFlag()
    {
        var isPlain =
            Value.Length > 0 && Value.All(letter => char.IsLetterOrDigit(letter) || "_.,:/=-".Contains(letter));
        var typed = isPlain ? Value : $"\"{Value}\"";
        return $"--{Key.Replace('_', '-')} {typed}";
    }
}

/// <summary>One way to fill a role, such as the crash's id or its position, with the evidence for it.</summary>
/// <param name="Columns">Those that it is read from.</param>
/// <param name="Score">From 0 to 1. Values are the evidence, and a usual name only adds to them.</param>
/// <param name="Evidence">A clause for the user, such as "its repeats agree on the date and the position".</param>
/// <param name="Answers">The options that would choose it.</param>
internal sealed record Candidate<T>(T Value, Column[] Columns, double Score, string Evidence, params Answer[] Answers)
{
    public string Name => Models.Words.List(Columns.Select(column => column.Name));

    public string Flags => string.Join(' ', Answers.Select(answer => answer.AsFlag()));
}

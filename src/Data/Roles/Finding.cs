using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Roles;

/// <summary>What a reader took something in a file for, and why. <c>roadrisk inspect</c> shows these.</summary>
/// <param name="Role">In an analyst's words, such as "crash id" or "position".</param>
/// <param name="Taken">The columns, or whatever else fills the role. Null if nothing does.</param>
internal sealed record Finding(string File, string Role, string? Taken, string Evidence)
{
    private const int SampleCount = 3;

    /// <summary>The names of the columns that fill the role.</summary>
    public string[] Columns { get; init; } = [];

    /// <summary>The names of all the table's columns, to tell which fill no role.</summary>
    public string[] TableColumns { get; init; } = [];

    public string[] Samples { get; init; } = [];

    /// <summary>Each names a rival, its evidence and the option that would choose it.</summary>
    public string[] RunnersUp { get; init; } = [];

    /// <summary>What the user should check, if anything.</summary>
    public string? Doubt { get; init; }

    /// <summary>The options that fix this reading. Giving them must not change any result.</summary>
    public Answer[] Answers { get; init; } = [];

    public static Finding Of(Table table, string role, Column[] columns, string evidence, params Answer[] answers)
    {
        string[] names = [.. columns.Select(column => column.Name)];
        return new Finding(table.File, role, Models.Words.List(names), evidence)
        {
            Columns = [.. columns.SelectMany(column => column.Sources ?? [column.Name])],
            TableColumns = [.. table.Columns.Select(column => column.Name)],
            Samples = SamplesOf(columns),
            Answers = answers,
        };
    }

    /// <summary>The first few distinct rows that are filled in.</summary>
    public static string[] SamplesOf(params Column[] columns)
    {
        var rows = Enumerable.Range(0, columns.Length == 0 ? 0 : columns[0].Codes.Length);
        var filled = rows.Where(row => columns.All(column => column.Codes[row] != Column.EmptyCode));
        var texts = filled.Select(row => string.Join(", ", columns.Select(column => column[row])));
        return [.. texts.Distinct().Take(SampleCount)];
    }
}

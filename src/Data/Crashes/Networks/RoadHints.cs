using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>What the records say of each crash's road.</summary>
internal static class RoadHints
{
    private const string None = "none";

    /// <summary>A hint for each row, or null if the table has none.</summary>
    public static RoadHint?[]? Read(CrashTable source, ICollection<string> choices)
    {
        var options = source.Options;
        if (options.DatesOnly || options.Surroundings?.Network is not { } network)
        {
            return null;
        }

        var labels = RoadLabels.Of(network);
        var evidence = new RoadColumns(source, labels);
        var names = Choose(source.Table, RoadRole.ForNames(labels), options.RoadName, evidence, choices);
        var classes = Choose(source.Table, RoadRole.ForClasses(labels), options.RoadClass, evidence, choices);
        return names is null && classes is null ? null : OfEachRow(source.Table.RowCount, names, classes);
    }

    private static Column? Choose(
        Table table,
        RoadRole role,
        string? named,
        RoadColumns evidence,
        ICollection<string> choices
    )
    {
        if (None.Equals(named, StringComparison.OrdinalIgnoreCase))
        {
            var declined = new Finding(table.File, role.Title, Taken: null, "turned off by an option");
            table.Log?.Add(declined with { Answers = [role.AnswerFor(None)] });
            return null;
        }

        var column = named is null ? Decide(table, role, evidence, choices) : Named(table, role, named, choices);
        if (column is not null)
        {
            choices.Add(
                $"{table.File}: the {role.Title} in {column.Name} chooses among the roads near a crash "
                    + $"({role.AnswerFor(None).AsFlag()} ignores it)."
            );
        }

        return column;
    }

    private static Column Named(Table table, RoadRole role, string name, ICollection<string> choices)
    {
        var column = table.Named(name, role.Flag);
        Contest.Named(table, role.Title, [column], role.AnswerFor(name));
        if (!column.Values.Any(role.IsKnown))
        {
            choices.Add(
                $"{table.File}: no value of {column.Name} is a {role.Title} in the network. Check {role.Flag}."
            );
        }

        return column;
    }

    /// <summary>A close call does not stop the reading, since the nearest road will always do.</summary>
    private static Column? Decide(Table table, RoadRole role, RoadColumns evidence, ICollection<string> choices)
    {
        var candidates = evidence.Candidates(role);
        try
        {
            return Contest.Decide(table, role.Title, candidates, RoadColumns.Agree)?.Columns[0];
        }
        catch (InputException closeCall)
        {
            choices.Add($"{closeCall.Message} Until then, no {role.Title} is used.");
            return null;
        }
    }

    /// <summary>Rows that say the same share one hint.</summary>
    private static RoadHint?[] OfEachRow(int rows, Column? names, Column? classes)
    {
        var known = new Dictionary<(int Name, int Class), RoadHint?> { [(Column.EmptyCode, Column.EmptyCode)] = null };
        var hints = new RoadHint?[rows];
        for (var row = 0; row < rows; row++)
        {
            var codes = (names?.Codes[row] ?? Column.EmptyCode, classes?.Codes[row] ?? Column.EmptyCode);
            if (!known.TryGetValue(codes, out var hint))
            {
                hint = new RoadHint(names?[row], classes?[row]);
                known[codes] = hint;
            }

            hints[row] = hint;
        }

        return hints;
    }
}

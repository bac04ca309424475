using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>Chooses the crash's id, and says so where the rows may not be the crashes that it makes them.</summary>
internal static class CrashIds
{
    private const string Role = "crash id";
    private const string None = "none";

    /// <summary>Whether the user said that each row is a crash.</summary>
    public static bool AreNone(CrashTable source) => None.Equals(source.Options.Id, StringComparison.OrdinalIgnoreCase);

    /// <summary>Null if the table has none.</summary>
    /// <exception cref="InputException">It is a close call, or a named column is not there.</exception>
    public static Column? Choose(CrashTable source)
    {
        var table = source.Table;
        if (AreNone(source))
        {
            var finding = new Finding(table.File, Role, Taken: null, "each row is a crash, as an option says");
            table.Log?.Add(finding with { Answers = [new Answer("id", None)] });
            return null;
        }

        if (source.Options.Id is { } named)
        {
            var parts = table.NamedAll(named, "--id");
            Contest.Named(table, Role, parts, new Answer("id", named));
            return IdValues.Join(parts);
        }

        var candidates = source.IdCandidates;
        var chosen = Contest.Decide(table, Role, candidates.Ranked, candidates.MergeAlike);
        return chosen is null ? null : IdValues.Join(chosen.Columns);
    }

    /// <summary>Warns if rows that are counted as crashes look like the people or vehicles of fewer.</summary>
    public static void Check(CrashTable source, ICollection<string> warnings)
    {
        if (AreNone(source) || (SharingDoubt(source) ?? UnprovenDoubt(source)) is not { } doubt)
        {
            return;
        }

        var table = source.Table;
        warnings.Add($"{table.File}: {doubt}");
        if (table.Log?.Findings.FirstOrDefault(found => found.File == table.File && found.Role == Role) is { } finding)
        {
            table.Log.Add(finding with { Doubt = doubt });
        }
    }

    private static string? SharingDoubt(CrashTable source)
    {
        // Crashes at one junction often share a month, and rows with no id that share a minute are merged.
        var occasions = source.Occasions;
        var isPrecise = source.HasDay || occasions.HasMinutes;
        if (!isPrecise || (source.Id is null && occasions.HasMinutes))
        {
            return null;
        }

        var sharing = occasions.Sharing(source.Id is null ? null : IdValues.SoundCodes(source.Id));
        if (sharing == 0)
        {
            return null;
        }

        var when = occasions.HasMinutes ? "time" : "date";
        var why = source.Id is null ? "no column is an id" : $"{source.Id.Name} differs";
        return $"{sharing:N0} of {Words.Count(source.Table.RowCount, "row")} share their {when} and position with "
            + $"another, but count as separate crashes, since {why}. If they are people or vehicles, name the crash's "
            + $"id with --id{MergingFix(source)}. If they are crashes, give --id none.";
    }

    private static string MergingFix(CrashTable source)
    {
        if (source.Positions is not [var pair, ..])
        {
            return "";
        }

        Column?[] columns = [.. source.Time?.Parts ?? [], source.Clock, pair.East, pair.North];
        var names = columns.OfType<Column>().Select(column => column.Name).Distinct().ToArray();
        var areAllThere = Array.TrueForAll(names, name => source.Table.Columns.Any(column => column.Name == name));
        return areAllThere ? $", or merge them with {new Answer("id", string.Join(',', names)).AsFlag()}" : "";
    }

    private static string? UnprovenDoubt(CrashTable source)
    {
        var isMergedByMinute = source.Id is null && source.Occasions is { HasMinutes: true, HasPlaces: true };
        if (source.Options.Id is not null || isMergedByMinute || source.IdCandidates.Unproven is not { } trial)
        {
            return null;
        }

        var name = trial.Parts[0].Name;
        return $"{Words.Count(trial.Repeats.Agreeing, "row")} repeat a value of {name} at the same time, "
            + "but too little shows that it names a crash, and not a site or a day. "
            + "They count as separate crashes. "
            + $"If they are people or vehicles, give {new Answer("id", name).AsFlag()}. If not, give --id none.";
    }
}

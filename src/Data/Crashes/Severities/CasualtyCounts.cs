using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>
/// A table's counts of the killed and injured, which give each crash its worst casualty's severity. Only whether a
/// count is above zero matters, so totals and their parts may stand side by side.
/// </summary>
internal sealed class CasualtyCounts
{
    /// <summary>In the order of testing: the worst first, and last the injured of any severity.</summary>
    private static readonly (Severity Severity, string Key, Func<CrashOptions, string?> Named)[] Kinds =
    [
        (Severity.Fatal, "killed", options => options.Killed),
        (Severity.Serious, "serious", options => options.Serious),
        (Severity.Slight, "slight", options => options.Slight),
        (Severity.Injury, "injured", options => options.Injured),
    ];

    private readonly CasualtyColumn[] tallies;

    /// <summary>Those that must all be zero for nobody to be hurt. Empty if the table cannot show that.</summary>
    private readonly CasualtyColumn[] witnesses;

    private CasualtyCounts(CasualtyColumn[] tallies)
    {
        this.tallies = tallies;
        var wholes = Array.FindAll(tallies, tally => !tally.IsPart);
        if (CoverAllInjuries(wholes))
        {
            witnesses = wholes;
        }
        else
        {
            witnesses = CoverAllInjuries(tallies.Where(tally => !tally.IsPart || tally.IsOfOccupants)) ? tallies : [];
        }
    }

    public static CasualtyCounts None { get; } = new([]);

    /// <summary>The table has no column of casualties.</summary>
    public bool IsEmpty => tallies.Length == 0;

    public IEnumerable<Column> Columns => tallies.Select(tally => tally.Column);

    /// <summary>A column that was taken unasked for the killed, and has some in every row. Null if none.</summary>
    public Column? AlwaysFatal =>
        Array
            .Find(tallies, tally => tally is { Severity: Severity.Fatal, IsNamed: false, IsAlwaysPositive: true })
            ?.Column;

    /// <summary>The options that name these columns.</summary>
    public IEnumerable<Answer> Answers =>
        Kinds
            .Where(kind => Has(kind.Severity))
            .Select(kind => new Answer(kind.Key, string.Join(',', NamesOf(kind.Severity))));

    /// <summary>Whether the user named any column of casualties.</summary>
    public static bool AreNamedIn(CrashOptions options) => Kinds.Any(kind => kind.Named(options) is not null);

    /// <summary>The columns that the options name, and for the other severities those that their names show.</summary>
    public static CasualtyCounts Find(Table table, CrashOptions options)
    {
        var named = new List<CasualtyColumn>();
        foreach (var (severity, key, namesIn) in Kinds)
        {
            var columns = namesIn(options) is { } names ? table.NamedAll(names, $"--{key}") : [];
            named.AddRange(columns.Select(column => new CasualtyColumn(column, severity) { IsNamed = true }));
        }

        CheckAreCounts(table, named);
        var found = table
            .Columns.Except(named.Select(tally => tally.Column))
            .Where(column => !IsTuesday(column, table))
            .Select(CasualtyColumn.Recognise)
            .OfType<CasualtyColumn>()
            .Where(tally => !named.Exists(other => other.Severity == tally.Severity));
        return new CasualtyCounts([.. named.Concat(found).OrderBy(KindOf)]);
    }

    public bool Has(Severity severity) => tallies.Any(tally => tally.Severity == severity);

    /// <summary>
    /// Less any column that has casualties in every row, although the labels give their severity only to some. Such a
    /// column numbers the people of a crash, or holds codes.
    /// </summary>
    public CasualtyCounts ConsistentWith(SeverityLabels[] labels) =>
        new([.. tallies.Where(tally => tally.IsNamed || !labels.Any(column => Belies(column, tally)))]);

    /// <summary>What each column was taken to count.</summary>
    public IEnumerable<string> Readings() =>
        tallies.Select(tally => $"{tally.Column.Name} counts the {WhoIsCounted(tally.Severity)}");

    public Severity SeverityAt(int row)
    {
        foreach (var tally in tallies)
        {
            if (tally.Counts[tally.Column.Codes[row]] > 0)
            {
                return tally.Severity;
            }
        }

        foreach (var tally in witnesses)
        {
            if (double.IsNaN(tally.Counts[tally.Column.Codes[row]]))
            {
                return Severity.Unknown;
            }
        }

        return witnesses.Length > 0 ? Severity.DamageOnly : Severity.Unknown;
    }

    private static bool Belies(SeverityLabels labels, CasualtyColumn tally)
    {
        // Every crash in a file of fatal ones has a death, though the labels of its drivers may show none.
        var variesInKind =
            tally.Severity == Severity.Fatal
                ? labels.Meanings.Contains(Severity.Fatal) && labels.Classes > 1
                : labels.Meanings.Contains(Severity.DamageOnly);
        return variesInKind && tally.IsAlwaysPositive;
    }

    private static string WhoIsCounted(Severity severity) =>
        severity switch
        {
            Severity.Fatal => "killed",
            Severity.Serious => "seriously injured",
            Severity.Slight => "slightly injured",
            _ => "injured",
        };

    private static int KindOf(CasualtyColumn tally) => Array.FindIndex(Kinds, kind => kind.Severity == tally.Severity);

    private static bool CoverAllInjuries(IEnumerable<CasualtyColumn> tallies)
    {
        var counted = tallies.Select(tally => tally.Severity).ToHashSet();
        return counted.Contains(Severity.Injury) || counted.IsSupersetOf([Severity.Serious, Severity.Slight]);
    }

    /// <summary>Without its accent, the French for "killed" is also a day of the week.</summary>
    private static bool IsTuesday(Column column, Table table) =>
        ColumnNames.Parts(column.Name).Exists(word => word is "tue" or "tues")
        && table.Columns.Any(other => ColumnNames.Parts(other.Name).Exists(word => word is "wed" or "weds"));

    private static void CheckAreCounts(Table table, List<CasualtyColumn> named)
    {
        var faulty = named.FindAll(tally => tally.FirstFraction >= 0 || tally.IsText);
        if (faulty.Count == 0)
        {
            return;
        }

        var first = faulty[0];
        var code = first.FirstFraction >= 0 ? first.FirstFraction : Array.FindIndex(first.Counts, 1, double.IsNaN);
        var flags = Words.List(faulty.Select(tally => $"--{Kinds[KindOf(tally)].Key}").Distinct());
        throw table.Error(
            first.Column.FirstRowOf(code),
            first.Column,
            $"{Words.Quote(first.Column.Values[code])} is not a whole count of casualties. "
                + $"Leave out {flags}, or name columns of whole counts. A column of labels is named with --severity."
        );
    }

    private IEnumerable<string> NamesOf(Severity severity) =>
        tallies.Where(tally => tally.Severity == severity).Select(tally => tally.Column.Name);
}

using System.Globalization;
using System.Text.RegularExpressions;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes;

/// <summary>
/// Sorts tables into those that hold crashes and their companions, of casualties, vehicles or places, whatever order
/// they came in.
/// </summary>
internal sealed partial class TableKinds
{
    /// <summary>
    /// A dated table with a row for each crash holds crashes of its own, unless another has them all.
    /// </summary>
    private const double AllButAFew = 0.98;

    private readonly Dictionary<CrashTable, JoinKey[]> keys = [];

    /// <summary>Both are in the order given.</summary>
    /// <exception cref="InputException">A table has no date, and is no companion either.</exception>
    public static (List<CrashTable> Records, List<Companion> Companions) Sort(
        List<CrashTable> tables,
        ICollection<string> warnings
    )
    {
        var kinds = new TableKinds();
        var records = new List<CrashTable>();
        var companions = new List<Companion>();
        var areAlike = tables.TrueForAll(table => HaveOneLayout(table, tables[0]));
        IEnumerable<CrashTable> bestFirst = areAlike ? tables : tables.OrderByDescending(StandingOf);
        foreach (var table in bestFirst)
        {
            if (kinds.LinksOf(table, records) is { Length: > 0 } links)
            {
                companions.Add(new Companion(table, links));
            }
            else if (table.IsOptional)
            {
                warnings.Add($"{table.Table.File}: passed over, as holding neither crash records nor their ids.");
            }
            else
            {
                CheckDated(table, records);
                records.Add(table);
            }
        }

        return ([.. records.OrderBy(tables.IndexOf)], [.. companions.OrderBy(other => tables.IndexOf(other.Source))]);
    }

    /// <summary>The year in a file's name. Null if there is none, or several.</summary>
    public static int? YearInName(CrashTable source)
    {
        var years = Year().Matches(source.Table.File).Select(match => match.Value).Distinct().ToArray();
        return years is [var only] ? int.Parse(only, CultureInfo.InvariantCulture) : null;
    }

    /// <summary>Its links to those tables of crashes whose companion it is.</summary>
    public TableLink[] LinksOf(CrashTable table, IEnumerable<CrashTable> records) =>
        [
            .. records
                .Where(crashes => MayGoWith(table, crashes))
                .Select(crashes => TableLink.Find(table.Table, KeysOf(crashes)))
                .OfType<TableLink>()
                .Where(link => IsCompanion(table, link)),
        ];

    /// <summary>
    /// Whether the two rows' dates could be the same, to a day either way for the sake of time zones.
    /// </summary>
    public static bool AgreeOnDates(CrashTable table, TableLink link)
    {
        if (table.Time is not { } own || link.Crashes.Time is not { } theirs)
        {
            return false;
        }

        var byMonth = table.HasMonth && link.Crashes.HasMonth;
        return link.AgreesOn((row, match) => AreAlike(SpellingAt(own, row), SpellingAt(theirs, match), byMonth));

        static TimeSpelling SpellingAt(TimeColumn time, int row) => time.Spellings[time.Column.Codes[row]];
    }

    private static bool AreAlike(TimeSpelling first, TimeSpelling second, bool byMonth)
    {
        return AreNear(first.DayFirst, second.DayFirst)
            || AreNear(first.MonthFirst, second.MonthFirst)
            || AreNear(first.DayFirst, second.MonthFirst)
            || AreNear(first.MonthFirst, second.DayFirst);

        bool AreNear(DateTime? one, DateTime? other)
        {
            if (first.HasDay && second.HasDay)
            {
                return (one - other)?.Duration() <= TimeSpan.FromDays(1);
            }

            return one is not null && one.Value.Year == other?.Year && (!byMonth || one.Value.Month == other?.Month);
        }
    }

    /// <summary>Of two tables about the same crashes, the one that stands higher holds them.</summary>
    private static (
        bool IsMain,
        bool IsDated,
        bool HasMonth,
        bool HasDay,
        bool IsOfCrashes,
        bool HasPositions
    ) StandingOf(CrashTable table)
    {
        var isDated = table.Time is not null || (table.TimeFault is not null && table.Options.Time is null);
        var isMain = isDated && !table.IsOptional && table.Publisher is not { IsCompanion: true };
        return (isMain, isDated, table.HasMonth, table.HasDay, isDated && !IsOfPeople(table), table.HasPositions);
    }

    private static bool IsOfPeople(CrashTable table) =>
        table.IdCandidates.Likeliest?.Repeats.Agreeing >= CrashCollector.PeopleShare * table.Table.RowCount;

    private static bool HaveOneLayout(CrashTable first, CrashTable second) =>
        first.HasMonth == second.HasMonth
        && first
            .Table.Columns.Select(column => column.Key)
            .SequenceEqual(second.Table.Columns.Select(column => column.Key))
        && (first.Time is null) == (second.Time is null);

    /// <summary>Whether it could be their companion, before any ids are compared.</summary>
    public static bool MayGoWith(CrashTable table, CrashTable crashes)
    {
        if (HaveOneLayout(table, crashes) || StandingOf(table).CompareTo(StandingOf(crashes)) >= 0)
        {
            return false;
        }

        // Ids that start again each year would match those of any year.
        return YearInName(table) is not { } year
            || (YearInName(crashes) ?? year) == year
            || crashes.Occasions.Years.Contains(year);
    }

    private static bool IsCompanion(CrashTable table, TableLink link)
    {
        if (table.Time is null)
        {
            return true;
        }

        if (AgreeOnDates(table, link))
        {
            return link.HasRepeats || !table.HasMonth || link.Contained >= AllButAFew;
        }

        // Its dates are either those of other crashes with the same ids, or of something else, such as births.
        var isPoorer = !table.HasPositions && (link.Crashes.HasPositions || !table.HasMonth);
        var isOfOneYear = table.Occasions.Years.Distinct().Count(year => year > 0) == 1;
        var isDistinctive = link.IsNamedAlike || !link.Key.IsSmall;
        return isPoorer && isDistinctive && !isOfOneYear && !IsOfPeople(table) && (link.HasRepeats || !table.HasMonth);
    }

    private static void CheckDated(CrashTable table, List<CrashTable> records)
    {
        if (table.Time is not null)
        {
            return;
        }

        var fault = table.TimeFault ?? CrashTimes.NoDate(table.Table);
        if (records.Count == 0)
        {
            throw fault;
        }

        var names = Words.List(records.Select(crashes => crashes.Table.File));
        throw new InputException(
            $"{fault.Message} Nor does a column hold the ids of {names}. "
                + "If it is a table of casualties or vehicles, give the file of its crashes too, or leave it out."
        );
    }

    private JoinKey[] KeysOf(CrashTable crashes)
    {
        if (!keys.TryGetValue(crashes, out var found))
        {
            found = JoinKey.Of(crashes);
            keys[crashes] = found;
        }

        return found;
    }

    [GeneratedRegex("(?<![0-9])(19|20)[0-9]{2}(?![0-9])")]
    private static partial Regex Year();
}

using System.Globalization;
using System.Text.RegularExpressions;
using RoadRisk.Data.Crashes.Times;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Companions;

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
        IEnumerable<CrashTable> bestFirst = areAlike
            ? tables
            : tables.OrderByDescending(StandingOf).ThenByDescending(table => table.Table.RowCount);
        foreach (var table in bestFirst)
        {
            if (kinds.LinksOf(table, records) is { Length: > 0 } links)
            {
                table.JoinedOn = links[0].Column;
                companions.Add(new Companion(table, links));
            }
            else if (table.IsOptional)
            {
                warnings.Add($"{table.Table.File}: passed over, as holding neither crash records nor their ids.");
            }
            else
            {
                CheckHoldsCrashes(table, records);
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
        var isDated = table.Time is not null;
        var isMain = isDated && !table.IsOptional && !IsPublishersCompanion(table);
        return (isMain, isDated, table.HasMonth, table.HasDay, isDated && !IsOfPeople(table), table.HasPositions);
    }

    private static bool IsPublishersCompanion(CrashTable table) => table.Publisher is { IsCompanion: true };

    private static bool IsOfPeople(CrashTable table) =>
        table.IdCandidates.Likeliest?.Repeats.Agreeing >= CrashCollector.PeopleShare * table.Table.RowCount;

    private static bool HaveOneLayout(CrashTable first, CrashTable second) =>
        first.HasMonth == second.HasMonth
        && first
            .Table.Columns.Select(column => column.Key)
            .SequenceEqual(second.Table.Columns.Select(column => column.Key))
        && (first.Time is null) == (second.Time is null);

    /// <summary>Whether it tells less of each crash, or has several rows for each where the other has one.</summary>
    public static bool StandsBelow(CrashTable table, CrashTable crashes) =>
        StandingOf(table).CompareTo(StandingOf(crashes)) < 0;

    /// <summary>Whether it could be their companion, before any ids are compared.</summary>
    private static bool MayGoWith(CrashTable table, CrashTable crashes)
    {
        if (HaveOneLayout(table, crashes) || StandsBelow(crashes, table))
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

        if (!StandsBelow(table, link.Crashes))
        {
            // Equals are both read as crashes, unless their rows would not be merged, having different ids.
            var haveOneId = link.Key.IsId && JoinKey.IdPartsOf(table).Contains(link.Column);
            return !haveOneId && link.Contained >= AllButAFew && table.HasDay && AgreeOnDates(table, link);
        }

        if (AgreeOnDates(table, link))
        {
            return link.HasRepeats || !table.HasMonth || link.Contained >= AllButAFew;
        }

        return !table.HasPositions && (link.IsNamedAlike || !link.Key.IsSmall) && DatesSomethingElse(table, link);
    }

    /// <summary>
    /// Whether dates that differ from the crashes' are those of births, vehicles or reports, and not of other crashes
    /// that have the same ids.
    /// </summary>
    private static bool DatesSomethingElse(CrashTable table, TableLink link)
    {
        var years = table.Occasions.Years;
        var hasSeveralYears = years.Distinct().Count(year => year > 0) > 1;
        if (!table.HasMonth)
        {
            return hasSeveralYears;
        }

        var isOfSameYears = link.AgreesOn((row, match) => years[row] == link.Crashes.Occasions.Years[match]);
        var isOfReports = isOfSameYears && !link.Key.IsSmall && link.Contained >= AllButAFew;
        var isOfBirths = hasSeveralYears && link.HasRepeats && !IsOfPeople(table) && link.Crashes.HasPositions;
        return isOfReports || isOfBirths;
    }

    private static void CheckHoldsCrashes(CrashTable table, List<CrashTable> records)
    {
        const string Fix =
            "If it is a table of casualties or vehicles, give the file of its crashes too, or leave it out.";

        var names = Words.List(records.Select(crashes => crashes.Table.File));
        if (table.Time is null)
        {
            var fault = table.TimeFault ?? CrashTimes.NoDate(table.Table);
            throw records.Count == 0
                ? fault
                : new InputException($"{fault.Message} Nor does a column hold the ids of {names}. {Fix}");
        }

        // A year alone may be a vehicle's, or a birth's.
        var isBare = !table.HasMonth && !table.HasPositions && records.Exists(crashes => crashes.HasMonth);
        var isCompanion = IsPublishersCompanion(table) && !records.TrueForAll(IsPublishersCompanion);
        if (isBare || isCompanion)
        {
            throw table.Table.Error(
                $"it looks like a companion table, but no column holds the ids of {names}. {Fix} "
                    + "If it holds crashes of its own, prepare it separately."
            );
        }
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

using System.Globalization;
using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Companions;

/// <summary>A row of a table of crashes.</summary>
internal readonly record struct CrashRow(TableLink Link, int Row)
{
    public CrashTable Source => Link.Crashes;

    public int Year => Source.Occasions.Years[Row];
}

/// <summary>
/// Finds the crash to which each row of a companion belongs. Where ids start again each year, or in each agency, it
/// also goes by the year, by the other columns that the tables share, and by the files' names.
/// </summary>
internal sealed class CompanionMatcher
{
    private const int SampledRows = 1000;

    /// <summary>A column that both tables copy from the crash agrees in all but a few rows.</summary>
    private const double LeastAgreement = 0.98;

    private readonly CrashTable companion;
    private readonly TableLink[] links;
    private readonly int? yearInName;

    /// <summary>The year of each row's crash. Null if the companion does not give it.</summary>
    private readonly int[]? years;

    /// <summary>
    /// Its ids start again each year, so the year must match. Otherwise it only breaks a tie, since a report or a
    /// time zone can put a crash on either side of the new year.
    /// </summary>
    private readonly bool needsYear;

    private readonly Dictionary<TableLink, (Column Own, Column Theirs)[]> sharedColumns = [];
    private readonly List<CrashRow> matches = [];

    public CompanionMatcher(CrashTable companion, TableLink[] links)
    {
        this.companion = companion;
        this.links = links;
        yearInName = TableKinds.YearInName(companion);
        years = YearColumns().FirstOrDefault(IsYearOfCrash);
        needsYear = years is not null && RecurInOtherYears(links[0].Column, years);
    }

    /// <summary>The rows of this row's crash, if any. The list is reused by the next call.</summary>
    /// <returns>Null if the row fits several crashes.</returns>
    public List<CrashRow>? Match(int row)
    {
        matches.Clear();
        foreach (var link in links)
        {
            for (var match = link.FirstMatchOf(row); match >= 0; match = link.Key.NextRow(match))
            {
                var found = new CrashRow(link, match);
                if (!needsYear || years?[row] == found.Year)
                {
                    matches.Add(found);
                }
            }
        }

        return AreOneCrash() || Narrow(row) ? matches : null;
    }

    private static int[]? AsYears(Column column)
    {
        const int Earliest = 1900;
        const int Latest = 2100;

        var numbers = new int[column.Values.Length];
        for (var code = 1; code < numbers.Length; code++)
        {
            var isNumber = int.TryParse(
                IdValues.Plain(column.Values[code]),
                CultureInfo.InvariantCulture,
                out numbers[code]
            );
            if (!isNumber || numbers[code] is < Earliest or > Latest)
            {
                return null;
            }
        }

        return Array.ConvertAll(column.Codes, code => numbers[code]);
    }

    private static bool RecurInOtherYears(Column ids, int[] years)
    {
        var idsInYears = RowOrder.Combined(ids.Codes, years).Max();
        return ids.Values.Length < LeastAgreement * idsInYears;
    }

    private static string FolderOf(CrashTable source) => source.Table.File[..(source.Table.File.LastIndexOf('/') + 1)];

    private static bool AreSame(string first, string second) =>
        IdValues.Plain(first).Equals(IdValues.Plain(second), StringComparison.OrdinalIgnoreCase);

    /// <summary>As are the rows of people, or those of exports that overlap.</summary>
    private static bool AreOneCrash(CrashRow first, CrashRow second) =>
        first.Source.Occasions.DayOf(first.Row) == second.Source.Occasions.DayOf(second.Row)
        && first.Source.Id?[first.Row] == second.Source.Id?[second.Row];

    private bool AreOneCrash()
    {
        for (var i = 1; i < matches.Count; i++)
        {
            if (!AreOneCrash(matches[0], matches[i]))
            {
                return false;
            }
        }

        return true;
    }

    private IEnumerable<int[]> YearColumns()
    {
        var columns = companion.Table.Columns.Select(AsYears).OfType<int[]>();
        return companion.Time is null ? columns : columns.Prepend(companion.Occasions.Years);
    }

    /// <summary>A year of birth, or a vehicle's, is not.</summary>
    private bool IsYearOfCrash(int[] candidate) =>
        Array.Exists(links, link =>
            link.AgreesOn((row, match) => candidate[row] == link.Crashes.Occasions.Years[match])
        );

    /// <summary>Whether one crash is left.</summary>
    private bool Narrow(int row)
    {
        matches.RemoveAll(match =>
            !Array.TrueForAll(SharedColumns(match.Link), pair => AreSame(pair.Own[row], pair.Theirs[match.Row]))
        );
        Prefer(match => match.Year == years?[row]);
        Prefer(match => FolderOf(match.Source) == FolderOf(companion));
        Prefer(match => match.Year == yearInName);
        Prefer(match => match.Link is { Contained: >= 1, Covered: >= 1 });
        return matches.Count > 0 && AreOneCrash();
    }

    private void Prefer(Predicate<CrashRow> isBetter)
    {
        if (matches.Exists(isBetter))
        {
            matches.RemoveAll(match => !isBetter(match));
        }
    }

    /// <summary>The columns that repeat one of the crashes': under its name, or as the other part of its id.</summary>
    private (Column Own, Column Theirs)[] SharedColumns(TableLink link)
    {
        if (!sharedColumns.TryGetValue(link, out var shared))
        {
            var idParts = JoinKey.IdPartsOf(link.Crashes);
            var pairs = link.Crashes.Table.Columns.SelectMany(theirs =>
                Counterparts(theirs, idParts.Contains(theirs)).Select(own => (Own: own, Theirs: theirs))
            );
            shared = [.. pairs.Where(pair => IsCopied(link, pair.Own, pair.Theirs))];
            sharedColumns[link] = shared;
        }

        return shared;
    }

    private Column[] Counterparts(Column theirs, bool isIdPart)
    {
        var namedAlike = companion.Table.Usual([theirs.Key]);
        return isIdPart && namedAlike.Length == 0 ? companion.Table.Columns : namedAlike;
    }

    private bool IsCopied(TableLink link, Column own, Column theirs)
    {
        var rows = RowOrder
            .Sample(companion.Table.RowCount, SampledRows)
            .Where(row => link.FirstMatchOf(row) >= 0)
            .ToArray();
        return rows.Length > 0 && rows.Count(HasAgreeingMatch) >= LeastAgreement * rows.Length;

        bool HasAgreeingMatch(int row)
        {
            var match = link.FirstMatchOf(row);
            while (match >= 0 && !AreSame(own[row], theirs[match]))
            {
                match = link.Key.NextRow(match);
            }

            return match >= 0;
        }
    }
}

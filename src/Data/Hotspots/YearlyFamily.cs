using System.Diagnostics.CodeAnalysis;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Hotspots;

/// <summary>A column whose name has a year in it.</summary>
/// <param name="Stem">The name without the year.</param>
internal sealed record YearlyColumn(int Year, string Stem, Column Column);

/// <summary>The columns of a wide table whose names differ only in the year, such as y_2019 and y_2020.</summary>
/// <param name="Key">The key of their stem.</param>
/// <param name="Members">In order of year.</param>
internal sealed record YearlyFamily(string Key, string Stem, YearlyColumn[] Members)
{
    /// <summary>How many rows of each column <see cref="IsWhole"/> looks at.</summary>
    private const int RowsToJudge = 200;

    /// <summary>What <see cref="UsualNames.CountLikeness"/> gives a name that says crashes.</summary>
    private const int CrashLikeness = 2;

    /// <summary>What is left of "2019", "Year 2019", "FY2019" and R's "X2019".</summary>
    private static readonly string[] BareStems = ["", "x", "year", "yr", "fy", "jahr"];

    public bool HasSeveralYears => Members.Length > 1;

    /// <summary>The names say crashes or a count, or are bare years.</summary>
    public bool IsNamedLikeCounts => BareStems.Contains(Key) || UsualNames.CountLikeness(Key) > 0;

    public bool SaysCrashes => UsualNames.CountLikeness(Key) == CrashLikeness;

    public static YearlyFamily[] In(Table table)
    {
        var yearly = new List<YearlyColumn>();
        foreach (var column in table.Columns)
        {
            if (YearSpelling.Split(column.Name) is { } name)
            {
                yearly.Add(new YearlyColumn(name.Year, name.Stem, column));
            }
        }

        var families = new List<YearlyFamily>();
        foreach (var alike in WithoutMarks(yearly).GroupBy(member => ColumnNames.Key(member.Stem)))
        {
            families.Add(new YearlyFamily(alike.Key, alike.First().Stem, [.. alike.OrderBy(member => member.Year)]));
        }

        return [.. families];
    }

    /// <summary>By its stem, or by the name of any one of its columns.</summary>
    public bool IsCalled([NotNullWhen(true)] string? name)
    {
        if (name is null)
        {
            return false;
        }

        var key = ColumnNames.Key(name);
        return key == Key || Members.Any(member => member.Column.Key == key);
    }

    /// <summary>
    /// Judged by most of the first rows that aren't zero, so that one mistyped count is reported and not mistaken for
    /// a rate.
    /// </summary>
    public bool IsWhole()
    {
        var nonZero = Members
            .SelectMany(member => FirstCells(member.Column))
            .Where(spelling => spelling.IsNumber)
            .Select(spelling => spelling.With(DecimalMark.Point))
            .Where(number => number != 0)
            .ToArray();
        var whole = nonZero.Count(double.IsInteger);
        var fractional = nonZero.Length - whole;
        return whole >= fractional;
    }

    /// <summary>Null for a year that the family lacks.</summary>
    public Column? ColumnOf(int year) => Array.Find(Members, member => member.Year == year)?.Column;

    /// <summary>"y_2019 to y_2023".</summary>
    public override string ToString() =>
        HasSeveralYears ? $"{Members[0].Column.Name} to {Members[^1].Column.Name}" : Members[0].Column.Name;

    /// <summary>
    /// "2012*" and "2012 [p]" are of the family of "2011". A mark stays where it tells two whole families apart.
    /// </summary>
    private static IEnumerable<YearlyColumn> WithoutMarks(List<YearlyColumn> yearly)
    {
        foreach (var member in yearly)
        {
            var stem = YearSpelling.Split(Marks.Strip(member.Column.Name))?.Stem ?? member.Stem;
            var isOwnFamily =
                stem != member.Stem
                && yearly.Count(other => other.Stem == member.Stem) > 1
                && yearly.Exists(other =>
                    other.Year == member.Year
                    && other.Stem != member.Stem
                    && Marks.Strip(other.Column.Name) == Marks.Strip(member.Column.Name)
                );
            yield return isOwnFamily ? member : member with { Stem = stem };
        }
    }

    private static IEnumerable<NumberSpelling> FirstCells(Column column) =>
        column.Codes.Take(RowsToJudge).Select(code => NumberSpelling.Of(column.Values[code]));
}

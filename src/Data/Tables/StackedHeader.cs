namespace RoadRisk.Data.Tables;

/// <summary>
/// A header of two rows, of which the upper names groups of columns, as "Crashes" does above its years.
/// </summary>
/// <param name="UpperIndex">The lower row is the next.</param>
/// <param name="Joined">The lower row, with each group's name before those of its columns.</param>
internal sealed record StackedHeader(int UpperIndex, RawRow Joined)
{
    /// <summary>Null unless the lower row repeats names, and the upper one tells them all apart.</summary>
    /// <param name="headerIndex">Of either row.</param>
    public static StackedHeader? Find(List<RawRow> rows, int headerIndex) =>
        At(rows, headerIndex - 1) ?? (HasGroups(rows[headerIndex]) ? At(rows, headerIndex) : null);

    /// <summary>A group's name is followed by blanks, or is repeated.</summary>
    private static bool HasGroups(RawRow row)
    {
        var neighbours = row.Cells.Zip(row.Cells.Skip(1));
        return neighbours.Count(pair => pair.First.Length > 0 && (pair.Second.Length == 0 || pair.Second == pair.First))
            > 1;
    }

    private static StackedHeader? At(List<RawRow> rows, int upperIndex)
    {
        if (upperIndex < 0 || upperIndex + 2 >= rows.Count)
        {
            return null;
        }

        var upper = rows[upperIndex];
        var lower = rows[upperIndex + 1];
        var isOverData = !Header.HasQuantity(lower) && Header.HasQuantity(rows[upperIndex + 2]);
        var repeated = RepeatedNames(lower.Cells);
        if (upper.Filled < 2 || !isOverData || repeated.Count == 0)
        {
            return null;
        }

        var names = Join(upper.Cells, lower.Cells, repeated);
        var joined = new RawRow(lower.Number, names, Filled: names.Count(name => name.Length > 0));
        return RepeatedNames(names).Count == 0 ? new StackedHeader(upperIndex, joined) : null;
    }

    private static HashSet<string> RepeatedNames(string[] names)
    {
        var tally = names.Where(name => name.Length > 0).CountBy(name => name);
        return [.. tally.Where(name => name.Value > 1).Select(name => name.Key)];
    }

    private static string[] Join(string[] upper, string[] lower, HashSet<string> repeated)
    {
        var names = new string[Math.Max(upper.Length, lower.Length)];
        var group = "";
        for (var i = 0; i < names.Length; i++)
        {
            var above = upper.ElementAtOrDefault(i) ?? "";
            var name = lower.ElementAtOrDefault(i) ?? "";
            if (above.Length > 0)
            {
                group = above;
            }

            // A year that only one group has belongs to it too. Any other lone name may lie beyond the group's end.
            var isInGroup =
                repeated.Contains(name) || IsPeriod(name) || (name.Length > 0 && IsPeriod(group) && above.Length > 0);
            if (isInGroup && name != group)
            {
                names[i] = $"{Marks.Strip(group)} {name}".Trim();
            }
            else
            {
                names[i] = name.Length > 0 ? name : above;
            }
        }

        return names;
    }

    private static bool IsPeriod(string name) => YearSpelling.Of(name) is not null || MonthNames.Of(name) is not null;
}

using RoadRisk.Data.Crashes.Companions;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>The crashes of all the files, each counted once.</summary>
/// <param name="Crashes">By date.</param>
/// <param name="Rows">How many rows the files had, apart from companion tables that were not needed.</param>
/// <param name="Notes">What became of rows. Later steps add to it.</param>
internal sealed record CrashSources(Crash[] Crashes, int Rows, List<RowNote> Notes)
{
    public static CrashSources Read(
        IReadOnlyList<(string Name, byte[] Bytes)> files,
        CrashOptions options,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        var collector = new CrashCollector(choices, warnings);
        var (records, companions) = TableKinds.Sort(OpenAll(files, options, warnings), warnings);
        var joined = records.ToDictionary(
            table => table,
            table => new JoinedTable(table, companions.Where(other => other.GoesWith(table)), choices, warnings)
        );
        var companionRows = companions.ConvertAll(companion => companion.Supply(joined, choices, warnings));
        records.ForEach(table => collector.Add(joined[table]));
        companionRows.ForEach(collector.AddCompanionRows);

        collector.Finish();
        if (collector.Crashes.Count == 0)
        {
            var names = Words.List(files.Select(file => file.Name));
            throw new InputException($"{names}: no crash is left, since every row is {collector.Notes[0].Reason}.");
        }

        return new CrashSources([.. collector.Crashes.OrderBy(crash => crash.Date)], collector.Rows, collector.Notes);
    }

    private static List<CrashTable> OpenAll(
        IReadOnlyList<(string Name, byte[] Bytes)> files,
        CrashOptions options,
        ICollection<string> warnings
    )
    {
        var tables = new List<CrashTable>();
        foreach (var (index, file) in files.Index())
        {
            if (OriginalOf(index, files) is { } original)
            {
                warnings.Add($"{file.Name} is a copy of {original}, and was not read again.");
                continue;
            }

            foreach (var table in CrashTable.Open(file.Name, file.Bytes, options, warnings))
            {
                tables.Add(table);
                CheckRows(tables);
            }
        }

        return tables;
    }

    private static void CheckRows(List<CrashTable> tables)
    {
        if (tables.Sum(source => source.Table.RowCount) > Limits.Rows)
        {
            throw tables[^1]
                .Table.Error(
                    $"with it the files have more than the limit of {Limits.Rows:N0} rows. "
                        + "Split them by region, or drop the oldest years."
                );
        }
    }

    /// <summary>The name of an earlier file with the same bytes, if there is one.</summary>
    private static string? OriginalOf(int index, IReadOnlyList<(string Name, byte[] Bytes)> files)
    {
        foreach (var (name, bytes) in files.Take(index))
        {
            if (bytes.AsSpan().SequenceEqual(files[index].Bytes))
            {
                return name;
            }
        }

        return null;
    }
}

using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Flow;

namespace RoadRisk.Data.Flow;

/// <summary>A table with a row for each pair of detectors of which one feeds the other.</summary>
internal static class LinksFile
{
    private static readonly string[] Upstream = ["upstream", "upstreamdetector", "upstreamid", "from", "fromdetector", "fromid", "source", "von"];
    private static readonly string[] Downstream = ["downstream", "downstreamdetector", "downstreamid", "to", "todetector", "toid", "target", "nach"];

    public static bool IsRecognised(string file, byte[] bytes) => InputException.IsAvoidedBy(() => Open(file, bytes, new TableOptions(HeadOnly: true), []));

    /// <summary>Each detector's upstream ones, in order of name.</summary>
    public static ILookup<string, string> Read(string file, byte[] bytes, TableOptions options, string[] detectors, ICollection<string> warnings)
    {
        var ((table, from, to), links, leftOut) = (Open(file, bytes, options with { Sheet = null }, warnings), new HashSet<(string From, string To)>(), new LeftOutRows(file));

        // A spreadsheet drops the zeros in front of a number in one file and not in the other.
        var (exact, loose) = (detectors.ToHashSet(), detectors.ToLookup(name => name.TrimStart('0'), StringComparer.OrdinalIgnoreCase));
        string Known(int row, Column column) => exact.Contains(column[row]) ? column[row] : loose[column[row].TrimStart('0')].ToArray() is [var only] && column[row].Length > 0 ? only
            : throw table.Error(row, column, $"there are no readings of the detector {Words.Quote(column[row])}. Correct its name, or remove the row. The detectors are {Words.List(detectors)}.");
        for (var row = 0; row < table.RowCount; row++)
        {
            if ((From: Known(row, from), To: Known(row, to)) is var link && (link.From == link.To || !links.Add(link)))
            {
                leftOut.Add(table.RowNumbers[row], "repeating a link, or linking a detector to itself");
            }
        }

        leftOut.Report(warnings);
        var upstream = links.OrderBy(link => link.From, StringComparer.Ordinal).ToLookup(link => link.To, link => link.From);
        return upstream.FirstOrDefault(detector => detector.Count() >= DetectorGroups.MaxDetectors) is not { } crowded ? upstream
            : throw table.Error($"{Words.Quote(crowded.Key)} has {crowded.Count()} upstream detectors, over the limit of {DetectorGroups.MaxDetectors - 1}. Keep those that feed it most.");
    }

    private static (Table, Column, Column) Open(string file, byte[] bytes, TableOptions options, ICollection<string> warnings)
    {
        var table = TableReader.Read(file, bytes, options, name => ColumnNames.Key(name) is var key && (Upstream.Contains(key) || Downstream.Contains(key)), warnings);
        Column Find(string[] names) => table.Usual(names).FirstOrDefault()?.AsIds() ?? throw table.Missing($"{names[0]} detector", "Call the columns upstream and downstream");
        return (table, Find(Upstream), Find(Downstream));
    }
}

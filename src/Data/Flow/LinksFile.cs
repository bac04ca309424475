using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Flow;

namespace RoadRisk.Data.Flow;

/// <summary>A table with a row for each pair of detectors of which one feeds the other.</summary>
internal static class LinksFile
{
    private static readonly string[] UpstreamNames =
    [
        "upstream",
        "upstreamdetector",
        "upstreamid",
        "from",
        "fromdetector",
        "fromid",
        "source",
        "von",
    ];

    private static readonly string[] DownstreamNames =
    [
        "downstream",
        "downstreamdetector",
        "downstreamid",
        "to",
        "todetector",
        "toid",
        "target",
        "nach",
    ];

    public static bool IsRecognised(string file, byte[] bytes) =>
        Recognition.CanRead(() => Open(file, bytes, new TableOptions(HeadOnly: true), warnings: []));

    /// <summary>Each detector's upstream ones, in order of name.</summary>
    public static ILookup<string, string> Read(
        string file,
        byte[] bytes,
        TableOptions options,
        string[] detectors,
        ICollection<string> warnings
    )
    {
        // --sheet is for the workbook of readings.
        var (table, from, to) = Open(file, bytes, options with { Sheet = null }, warnings);
        var matcher = new DetectorMatcher(table, detectors);

        var links = new HashSet<Link>();
        var leftOut = new LeftOutRows(file);
        for (var row = 0; row < table.RowCount; row++)
        {
            var link = new Link(matcher.Match(row, from), matcher.Match(row, to));
            if (link.From == link.To || !links.Add(link))
            {
                leftOut.Add(table.RowNumbers[row], "repeating a link, or linking a detector to itself");
            }
        }

        leftOut.Report(warnings);

        var ordered = links.OrderBy(link => link.From, StringComparer.Ordinal);
        var upstream = ordered.ToLookup(link => link.To, link => link.From);
        CheckCrowding(table, upstream);
        return upstream;
    }

    private static (Table Table, Column From, Column To) Open(
        string file,
        byte[] bytes,
        TableOptions options,
        ICollection<string> warnings
    )
    {
        var table = TableReader.Read(file, bytes, options, IsKnownName, warnings);
        var from = FindEnd(table, UpstreamNames, "upstream detector");
        var to = FindEnd(table, DownstreamNames, "downstream detector");
        return (table, from, to);
    }

    private static bool IsKnownName(string name)
    {
        var key = ColumnNames.Key(name);
        return UpstreamNames.Contains(key) || DownstreamNames.Contains(key);
    }

    private static Column FindEnd(Table table, string[] usualNames, string role)
    {
        var column = table.Usual(usualNames).FirstOrDefault();
        if (column is null)
        {
            throw table.Missing(role, "Call the columns upstream and downstream");
        }

        return column.AsIds();
    }

    /// <summary>A detector has to fit in one group with all of its upstream ones.</summary>
    private static void CheckCrowding(Table table, ILookup<string, string> upstream)
    {
        const int MaxUpstream = DetectorGroups.MaxDetectors - 1;
        var crowded = upstream.FirstOrDefault(feeders => feeders.Count() > MaxUpstream);
        if (crowded is not null)
        {
            throw table.Error(
                $"{Words.Quote(crowded.Key)} has {crowded.Count()} upstream detectors, "
                    + $"over the limit of {MaxUpstream}. Keep those that feed it most."
            );
        }
    }

    private readonly record struct Link(string From, string To);

    /// <summary>Finds the detector that a cell names, as the readings spell it.</summary>
    private sealed class DetectorMatcher(Table table, string[] detectors)
    {
        private readonly HashSet<string> exact = [.. detectors];

        private readonly ILookup<string, string> loose = detectors.ToLookup(
            WithoutLeadingZeros,
            StringComparer.OrdinalIgnoreCase
        );

        public string Match(int row, Column column)
        {
            var name = column[row];
            if (exact.Contains(name))
            {
                return name;
            }

            var alike = loose[WithoutLeadingZeros(name)].ToArray();
            if (alike.Length == 1 && name.Length > 0)
            {
                return alike[0];
            }

            var problem =
                $"there are no readings of the detector {Words.Quote(name)}. Correct its name, or remove the row. "
                + $"The detectors are {Words.List(detectors)}.";
            throw table.Error(row, column, problem);
        }

        /// <summary>A spreadsheet drops the zeros in front of a number in one file and not in the other.</summary>
        private static string WithoutLeadingZeros(string name) => name.TrimStart('0');
    }
}

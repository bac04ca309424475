using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Data.Roles;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Companions;

/// <summary>
/// A table of the casualties, vehicles or places of crashes that other tables hold. It gives them the severity or the
/// position that they lack, and never adds a crash.
/// </summary>
internal sealed class Companion(CrashTable source, TableLink[] links)
{
    /// <summary>A few ids may be used twice by mistake. With more, the id alone is not what joins the tables.</summary>
    private const double MostAmbiguousShare = 0.02;

    private const string Joined = "joined to its crash in another table";
    private const string Unmatched = "its id matches no crash";
    private const string Ambiguous = "its id matches several crashes";

    public CrashTable Source => source;

    public bool GivesSeverity { get; } = SeverityReader.Gives(source);

    private string CrashFiles => Words.List(links.Select(link => link.Crashes.Table.File));

    public bool GoesWith(CrashTable crashes) => Array.Exists(links, link => link.Crashes == crashes);

    /// <summary>Returns what became of each of its rows, or nothing if it was not needed.</summary>
    public List<RowNote> Supply(
        Dictionary<CrashTable, JoinedTable> tables,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        var needsSeverity = GivesSeverity && Array.Exists(links, link => tables[link.Crashes].LacksSeverities);
        var needsPositions = source.HasPositions && Array.Exists(links, link => tables[link.Crashes].LacksPositions);
        if (!needsSeverity && !needsPositions)
        {
            var why = GivesSeverity ? "the crashes have their own severity" : "it gives nothing that the crashes lack";
            Report($"was not needed, since {why}", UnmatchedRows(), choices, warnings);
            return [];
        }

        var severities = needsSeverity ? SeverityReader.Read(source, source.Options, choices, warnings) : null;
        var positions = needsPositions ? new PositionReader(source, choices, warnings) : null;
        var notes = Join(tables, severities, positions);
        CheckAmbiguity(notes);

        var gift = (needsSeverity, needsPositions) switch
        {
            (true, true) => "the position and the casualties' worst severity",
            (true, false) => "the casualties' worst severity",
            _ => "the position",
        };
        var leftOut = notes.Where(note => note.Outcome == RowOutcome.LeftOut).Select(note => note.Row);
        Report($"supplies {gift} where a crash has none", [.. leftOut], choices, warnings);
        return notes;
    }

    private List<RowNote> Join(
        Dictionary<CrashTable, JoinedTable> tables,
        Severity[]? severities,
        PositionReader? positions
    )
    {
        var table = source.Table;
        var matcher = new CompanionMatcher(source, links);
        var notes = new List<RowNote>(table.RowCount);
        for (var row = 0; row < table.RowCount; row++)
        {
            var matches = matcher.Match(row);
            var id = links[0].Column[row];
            if (matches is not { Count: > 0 })
            {
                var reason = matches is null ? Ambiguous : Unmatched;
                notes.Add(new RowNote(table.File, table.RowNumbers[row], id, RowOutcome.LeftOut, reason));
                continue;
            }

            notes.Add(new RowNote(table.File, table.RowNumbers[row], id, RowOutcome.Merged, Joined));
            foreach (var match in matches)
            {
                tables[match.Source].Offer(match.Row, severities?[row] ?? Severity.Unknown);
                if (positions is not null)
                {
                    tables[match.Source].Offer(match.Row, positions, row);
                }
            }
        }

        return notes;
    }

    /// <summary>As the file numbers them.</summary>
    private int[] UnmatchedRows() => [.. source.Table.RowNumbers.Where((_, row) => !IsMatched(row))];

    private bool IsMatched(int row)
    {
        foreach (var link in links)
        {
            if (link.FirstMatchOf(row) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private void CheckAmbiguity(List<RowNote> notes)
    {
        var ambiguous = notes.FindAll(note => note.Reason == Ambiguous);
        if (ambiguous.Count > MostAmbiguousShare * notes.Count)
        {
            throw source.Table.Error(
                $"in {Words.Count(ambiguous.Count, "row")} (first at row {ambiguous[0].Row}), {links[0].Column.Name} "
                    + $"matches several crashes of {CrashFiles}. If the ids start again each year, add a column with "
                    + "the year, or give a file for each year with the year in its name. If another column tells the "
                    + "crashes apart, give it the same name in both tables."
            );
        }
    }

    /// <param name="use">Completes "It…".</param>
    /// <param name="unmatched">As the file numbers them.</param>
    private void Report(string use, int[] unmatched, ICollection<string> choices, ICollection<string> warnings)
    {
        var table = source.Table;
        var publisher = source.Publisher is null ? "" : $" of {source.Publisher.Name}";
        var about = $"{Words.Count(table.RowCount, "row")}{publisher}, joined to {CrashFiles} on {links[0].Describe()}";
        choices.Add($"{table.File}: a companion table of {about}. It adds no crashes, and {use}.");

        string? doubt = null;
        if (unmatched.Length > 0)
        {
            doubt =
                $"left out {Words.Count(unmatched.Length, "row")} (first at row {unmatched[0]}) whose id matches "
                + $"no single crash of {CrashFiles}. If a file of crashes is missing, give it too.";
            warnings.Add($"{table.File}: {doubt}");
        }

        if (source.HasDay && !Array.Exists(links, link => TableKinds.AgreeOnDates(source, link)))
        {
            warnings.Add(
                $"{table.File}: it has the ids of {CrashFiles}, so its dates in {source.Time?.Column.Name}, "
                    + "which differ, were taken for something else, such as births. "
                    + "If it holds other crashes, prepare it separately."
            );
        }

        var evidence = $"{links[0].Contained:P0} of its values are ids of {links[0].Crashes.Table.File}";
        table.Log?.Add(Finding.Of(table, "crash id", [links[0].Column], evidence) with { Doubt = doubt });
        table.Log?.Add(new Finding(table.File, "kind", "companion", $"{about}; it {use}"));
    }
}

using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>
/// Turns the rows of any number of tables into crashes, each counted once, and notes what became of every other row.
/// </summary>
internal sealed class CrashCollector(ICollection<string> choices, ICollection<string> warnings)
{
    /// <summary>
    /// Rows with one id and date are different crashes if they lie further apart than a corrected position would.
    /// </summary>
    private const double SameCrashKm = 0.5;

    /// <summary>One id at many places is no id at all. Past this many, its rows are not merged any more.</summary>
    private const int MaxPlacesPerKey = 5;

    /// <summary>Added to a key once for each crash elsewhere that has it already.</summary>
    private const char Elsewhere = '\n';

    private static readonly string LastPlaceEnding = new(Elsewhere, MaxPlacesPerKey - 1);

    private readonly Dictionary<(string Key, DateOnly Date), Crash> known = [];

    /// <summary>What was wrong with a crash's position. It waits for the end, as a later row may give one.</summary>
    private readonly Dictionary<Crash, string> remarks = [];

    public List<Crash> Crashes { get; } = [];

    public List<RowNote> Notes { get; } = [];

    public int Rows { get; private set; }

    public void Add(CrashTable source)
    {
        var table = source.Table;
        var options = source.Options;
        var severities = SeverityReader.Read(source, options, choices, warnings);
        var positions = options.DatesOnly ? null : new PositionReader(source, choices, warnings);
        var times = new CrashTimes(source, positions?.Centre, choices, warnings);
        var hints = RoadHints.Read(source, choices);
        var keys = new CrashKeys(source);
        CountRows(table);
        choices.Add(Describe(source));

        for (var row = 0; row < table.RowCount; row++)
        {
            var id = source.Id?[row] ?? "";
            var when = times.Of(row);
            if (when.Time is not { } time)
            {
                var reason = when.Reason ?? "";
                Notes.Add(new RowNote(table.File, table.RowNumbers[row], id, RowOutcome.LeftOut, reason));
                continue;
            }

            var (place, remark) = positions?.Of(row) ?? (null, null);
            var crash = new Crash(table.File, table.RowNumbers[row], id, DateOnly.FromDateTime(time))
            {
                HasMonth = when.HasMonth,
                HasDay = when.HasDay,
                RoadHint = hints?[row],
                Severity = severities[row],
                Place = place,
                Zone = source.ZoneAt(row),
            };
            Take(crash, keys.Of(row, time), remark);
        }
    }

    /// <summary>Notes the crashes that no row could place, and gives each an id of its own.</summary>
    public void Finish()
    {
        var usesOfId = new Dictionary<string, int>();
        foreach (var crash in Crashes)
        {
            if (remarks.TryGetValue(crash, out var remark))
            {
                Note(crash, crash.Place is null ? RowOutcome.Unlocated : RowOutcome.Repaired, remark);
            }

            var id = crash.Id.Length > 0 ? crash.Id : $"row {crash.Row}";
            var uses = usesOfId.GetValueOrDefault(id) + 1;
            usesOfId[id] = uses;
            crash.Id = uses > 1 ? $"{id} ({uses})" : id;
        }

        known.Clear();
    }

    public void Note(Crash crash, RowOutcome outcome, string reason) =>
        Notes.Add(new RowNote(crash.File, crash.Row, crash.Id, outcome, reason));

    private static string Describe(CrashTable source)
    {
        var rows = Words.Count(source.Table.RowCount, "row");
        var publisher = source.Publisher is null ? "" : $" of {source.Publisher.Name}";
        var ids = source.Id is null ? "no id" : $"ids in {source.Id.Name}";
        return $"{source.Table.File}: {rows}{publisher}, with dates in {source.Time?.Column.Name} and {ids}.";
    }

    private static bool AreFarApart(Crash first, Crash second) =>
        first.Place is { } here && second.Place is { } there && here.KmTo(there) > SameCrashKm;

    private void CountRows(Table table)
    {
        Rows += table.RowCount;
        if (Rows > Limits.Rows)
        {
            throw table.Error(
                $"with it the files have more than the limit of {Limits.Rows:N0} rows. "
                    + "Split them by region, or drop the oldest years."
            );
        }
    }

    /// <summary>Merges the row into an earlier crash with its key and date, or else keeps it as a new one.</summary>
    private void Take(Crash crash, string? key, string? remark)
    {
        while (key is not null && known.TryGetValue((key, crash.Date), out var earlier))
        {
            if (!AreFarApart(earlier, crash))
            {
                Merge(crash, into: earlier);
                return;
            }

            var isLastPlace = key.EndsWith(LastPlaceEnding, StringComparison.Ordinal);
            key = isLastPlace ? null : key + Elsewhere;
        }

        Crashes.Add(crash);
        if (key is not null)
        {
            known[(key, crash.Date)] = crash;
        }

        if (remark is not null)
        {
            remarks[crash] = remark;
        }
    }

    /// <summary>The crash takes the worse severity, and any position or zone that it lacked.</summary>
    private void Merge(Crash row, Crash into)
    {
        var reason = into.File == row.File ? "another row of the same crash" : "the same crash as in an earlier file";
        Note(row, RowOutcome.Merged, reason);

        if (row.Severity > into.Severity)
        {
            into.Severity = row.Severity;
        }

        if (into.Place is null && row.Place is not null)
        {
            into.Place = row.Place;
            remarks.Remove(into);
        }

        into.Zone ??= row.Zone;
    }
}

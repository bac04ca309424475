using RoadRisk.Data.Crashes.Companions;
using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Crashes.Times;
using RoadRisk.Data.Roles;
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

    /// <summary>A table of crashes may repeat a few. With this share of its rows merged, they are people.</summary>
    public const double PeopleShare = 0.05;

    /// <summary>Different crashes share a day and a position too, but far less than this share of a file's.</summary>
    private const double OverlapShare = 0.05;

    /// <summary>Added to a key once for each crash elsewhere that has it already.</summary>
    private const char Elsewhere = '\n';

    private static readonly string LastPlaceEnding = new(Elsewhere, MaxPlacesPerKey - 1);

    private readonly Dictionary<(string Key, DateOnly Date), Crash> known = [];

    /// <summary>What was wrong with a crash's position. It waits for the end, as a later row may give one.</summary>
    private readonly Dictionary<Crash, string> remarks = [];

    public List<Crash> Crashes { get; } = [];

    public List<RowNote> Notes { get; } = [];

    public int Rows { get; private set; }

    public void Add(JoinedTable joined)
    {
        var source = joined.Source;
        var table = source.Table;
        var times = new CrashTimes(source, joined.Centre, choices, warnings);
        var hints = RoadHints.Read(source, choices);
        var keys = new CrashKeys(source);
        var merged = 0;
        Rows += table.RowCount;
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

            var (place, remark) = joined.PositionOf(row);
            var crash = new Crash(table.File, table.RowNumbers[row], id, DateOnly.FromDateTime(time))
            {
                HasMonth = when.HasMonth,
                HasDay = when.HasDay,
                RoadHint = hints?[row],
                Severity = joined.Severities[row],
                Place = place,
                Zone = source.ZoneAt(row),
            };
            if (Take(crash, keys.Of(row, time), remark)?.File == table.File)
            {
                merged++;
            }
        }

        ReportMerging(source, merged);
        CrashIds.Check(source, warnings);
        CrashRecognition.CheckRowsAreSingle(source, warnings);
    }

    /// <summary>Counts the rows of a companion table, which are never crashes.</summary>
    public void AddCompanionRows(List<RowNote> notes)
    {
        Rows += notes.Count;
        Notes.AddRange(notes);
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
        WarnOfOverlap();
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

    private void ReportMerging(CrashTable source, int merged)
    {
        var table = source.Table;
        var rows = Words.Count(table.RowCount, "row");
        var further = Words.Count(merged, "row");
        var isOfPeople = merged >= PeopleShare * table.RowCount;
        var evidence = merged == 0 ? $"{rows}, each a crash" : $"{rows}, with {further} merged into a crash's first";
        table.Log?.Add(new Finding(table.File, "kind", isOfPeople ? "people" : "crashes", evidence));

        if (merged > 0 && source.Id is null)
        {
            choices.Add(
                $"{table.File}: no column is an id, so merged {further} into others with the same minute and position. "
                    + "If each row is a crash, give --id none."
            );
        }
    }

    /// <summary>Two files may hold the same crashes under different ids, which nothing would merge.</summary>
    private void WarnOfOverlap()
    {
        var sizes = Crashes.CountBy(crash => crash.File).ToDictionary();
        if (sizes.Count < 2)
        {
            return;
        }

        foreach (var ((earlier, later), count) in Coincidences().CountBy(files => files))
        {
            if (count > 1 && count >= OverlapShare * Math.Min(sizes[earlier], sizes[later]))
            {
                warnings.Add(
                    $"{later}: {Words.Count(count, "crash")} have the date and position of one in {earlier}, "
                        + "but not its id, so both are counted. If they are the same, name the id that the files "
                        + "share with --id, or leave one file out."
                );
            }
        }
    }

    /// <summary>The two files, for each crash with the day and the position of one in an earlier file.</summary>
    private IEnumerable<(string Earlier, string Later)> Coincidences()
    {
        var files = new Dictionary<(DateOnly, Place), string>();
        foreach (var crash in Crashes)
        {
            if (crash.HasDay && crash.Place is { } place && !files.TryAdd((crash.Date, place), crash.File))
            {
                var earlier = files[(crash.Date, place)];
                if (earlier != crash.File)
                {
                    yield return (earlier, crash.File);
                }
            }
        }
    }

    /// <summary>
    /// Merges the row into an earlier crash with its key and date, and returns that. Otherwise keeps it as a new one.
    /// </summary>
    private Crash? Take(Crash crash, string? key, string? remark)
    {
        while (key is not null && known.TryGetValue((key, crash.Date), out var earlier))
        {
            if (!AreFarApart(earlier, crash))
            {
                Merge(crash, into: earlier);
                return earlier;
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

        return null;
    }

    /// <summary>The crash takes the worse severity, and any position, zone or road that it lacked.</summary>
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
        into.RoadHint ??= row.RoadHint;
    }
}

using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Turns the rows of any number of tables into crashes, each counted once, and notes what became of every other row.</summary>
internal sealed partial class CrashCollector(CrashOptions options, Envelope? region, ICollection<string> choices, ICollection<string> warnings)
{
    /// <summary>Rows with one id and date are different crashes if they lie further apart than a corrected position would.</summary>
    private const double SameCrashKm = 0.5;

    private readonly Dictionary<(string Key, DateOnly Date), Crash> known = [];
    private readonly Dictionary<Crash, string> remarks = [];

    public List<Crash> Crashes { get; } = [];

    public List<RowNote> Notes { get; } = [];

    public int Rows { get; private set; }

    public void Add(CrashTable source)
    {
        var (table, time) = (source.Table, source.Time);
        var (dates, severities) = (time.Resolve(table, source.DateOrder, stepMinutes: null), SeverityReader.Read(source, options, choices, warnings));
        var positions = options.DatesOnly ? null : new PositionReader(source, options, region, warnings);
        var damaged = Array.ConvertAll(source.Id?.Values ?? [], id => id is "0" or "-1" || NumberSpelling.IsMissing(id) || (id.Contains('+') && Exponent().IsMatch(id)));
        if ((Rows += table.RowCount) > Limits.Rows)
        {
            throw table.Error($"with it the files have more than the limit of {Limits.Rows:N0} rows. Split them by region, or drop the oldest years.");
        }

        choices.Add($"{table.File}: {Words.Count(table.RowCount, "row")}{(source.Publisher is null ? "" : $" of {source.Publisher}")}, with dates in {time.Column.Name}{(source.Id is null ? " and no id" : $" and ids in {source.Id.Name}")}.");
        for (var row = 0; row < table.RowCount; row++)
        {
            var (id, moment) = (source.Id?[row] ?? "", dates[time.Column.Codes[row]]);
            if (moment is not { } when || when < options.Since?.Start || when >= options.Until?.End)
            {
                Notes.Add(new RowNote(table.File, table.RowNumbers[row], id, RowOutcome.LeftOut, moment is not null ? "outside --since and --until" : time.Column.Codes[row] == 0 ? "no date" : "its date cannot be read"));
                continue;
            }

            var (place, remark) = positions?.Of(row) ?? default;
            var crash = new Crash(table.File, table.RowNumbers[row], id, DateOnly.FromDateTime(when))
            {
                HasDay = time.Spellings[time.Column.Codes[row]].HasDay,
                Severity = severities[row],
                Place = place,
                Zone = source.Zone?[row] is { } zone && zone != "-1" && !NumberSpelling.IsMissing(zone) ? zone : null,
            };
            Take(crash, source.Id is not null && !damaged[source.Id.Codes[row]] ? id : KeyWithoutId(source, row, when), remark);
        }
    }

    /// <summary>Notes the crashes that no row could place, and gives each an id of its own.</summary>
    public void Finish()
    {
        var used = new Dictionary<string, int>();
        foreach (var crash in Crashes)
        {
            if (remarks.TryGetValue(crash, out var remark))
            {
                Notes.Add(new RowNote(crash.File, crash.Row, crash.Id, crash.Place is null ? RowOutcome.Unlocated : RowOutcome.Repaired, remark));
            }

            var stem = crash.Id.Length > 0 ? crash.Id : $"row {crash.Row}";
            crash.Id = (used[stem] = used.GetValueOrDefault(stem) + 1) is > 1 and var copy ? $"{stem} ({copy})" : stem;
        }

        known.Clear();
    }

    /// <summary>
    /// With no sound id, rows are one crash if they agree on the minute and the position. Failing those, rows with a damaged id must
    /// agree on everything, and rows with no id are never merged.
    /// </summary>
    private static string? KeyWithoutId(CrashTable source, int row, DateTime when)
    {
        var clock = when.TimeOfDay > TimeSpan.Zero ? $"{when:T}" : source.Clock?[row] ?? "";
        var spot = source.Shapes?[row]?.ToString() ?? string.Concat(source.Positions.Where(pair => pair.East[row].Length > 2).Select(pair => $"{pair.East[row]} {pair.North[row]} "));
        return clock.Length > 2 && spot.Length > 0 ? $"\n{source.Id?[row]} {clock} {spot}" : source.Id?[row] is { Length: > 0 } ? $"\n{string.Join('\n', source.Table.Columns.Select(column => column[row]))}" : null;
    }

    private void Take(Crash crash, string? key, string? remark)
    {
        for (; key is not null && known.TryGetValue((key, crash.Date), out var first); key += "\n")
        {
            if (!(first.Place is { } here && crash.Place is { } there && here.KmTo(there) > SameCrashKm))
            {
                Notes.Add(new RowNote(crash.File, crash.Row, crash.Id, RowOutcome.Merged, first.File == crash.File ? "another row of the same crash" : "the same crash as in an earlier file"));
                _ = first.Place is null && crash.Place is not null && remarks.Remove(first);
                (first.Severity, first.Place, first.Zone) = (crash.Severity > first.Severity ? crash.Severity : first.Severity, first.Place ?? crash.Place, first.Zone ?? crash.Zone);
                return;
            }

            // One id at many places is no id at all.
            if (key.EndsWith("\n\n\n\n", StringComparison.Ordinal))
            {
                key = null;
                break;
            }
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

    /// <summary>What a spreadsheet makes of a long number, such as 1.98E+12.</summary>
    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+$")]
    private static partial Regex Exponent();
}

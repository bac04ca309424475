using NodaTime;
using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Times;

/// <summary>
/// Puts a file's UTC stamps on the local wall clock, so that an evening's crash is counted on its own day.
/// </summary>
/// <param name="centre">The middle of the crashes, where it is known.</param>
internal sealed class LocalDays(CrashTable source, TimeColumn column, Stamps stamps, Place? centre)
{
    private const string Fix =
        "Give the zone with --time-zone, such as America/Chicago, or --time-zone UTC to keep the times as written.";

    /// <summary>Fewer stamps could share a time of day by chance.</summary>
    private const int FewestMidnights = 4;

    /// <summary>No country's clock is further than this from the sun's.</summary>
    private const double MostHoursFromSun = 3.5;

    private const double DegreesPerHour = 15;

    /// <summary>Of the crashes to the west and to the east, this share may be misplaced.</summary>
    private const double OutlyingShare = 0.05;

    private readonly int[] rows = RowSample.Of(source.Table.RowCount);

    /// <summary>A time for each of the column's distinct values.</summary>
    public DateTime?[] Read(ICollection<string> choices, ICollection<string> warnings)
    {
        if (Decide() is not { } reading)
        {
            return stamps.Written;
        }

        var table = source.Table;
        var statement =
            $"{table.File}: the times in {column.Column.Name} are taken {reading.Taken}, as {reading.Evidence}.";
        if (reading.Doubt is null)
        {
            choices.Add(statement);
        }
        else
        {
            warnings.Add($"{statement} {reading.Doubt} {Fix}");
        }

        table.Log?.Add(
            new Finding(table.File, "time zone", reading.Taken, reading.Evidence)
            {
                Samples = Finding.SamplesOf(column.Column),
                Doubt = reading.Doubt,
                Answers = AnswersFor(reading),
            }
        );
        return reading.Times;
    }

    /// <summary>None where the zone is in doubt, since saving a guess would silence its warning.</summary>
    private Answer[] AnswersFor(Reading reading) =>
        reading is { Zone: { } zone, Doubt: null } && stamps.In(zone).SequenceEqual(reading.Times)
            ? [new Answer("time_zone", zone.Id)]
            : [];

    /// <summary>Null if the times are local already, and there is nothing to say.</summary>
    private Reading? Decide()
    {
        var named = source.Options.Table.TimeZone is { } name ? TimeZones.Named(name) : null;
        if (named is null && stamps.InUtc.Length == 0)
        {
            return null;
        }

        if (stamps.AreDates)
        {
            // A zone that comes with a profile needs no remark where it has nothing to do.
            if (stamps.InUtc.Length == 0 && source.Publisher is not null)
            {
                return null;
            }

            return AsWritten(
                stamps.InUtc.Length > 0 ? "they are all midnight, and so plain dates" : "none is marked as UTC"
            );
        }

        return named is null
            ? FromOtherOffsets() ?? FromClock() ?? FromMidnights() ?? FromPosition()
            : FromOption(named);
    }

    private Reading AsWritten(string evidence) => new(stamps.Written, "as written", evidence);

    private Reading FromOption(DateTimeZone zone)
    {
        var times = stamps.In(zone);
        var evidence = "an option or the publisher's profile names that zone";
        var doubt = AreLocalAsWritten(times) == true ? "But their hours look local already." : null;
        return new Reading(times, $"to the clock of {zone.Id}", evidence) { Zone = zone, Doubt = doubt };
    }

    private Reading? FromOtherOffsets()
    {
        var marked = Enumerable.Range(0, stamps.Written.Length).Where(code => stamps.UtcOf(code) is not null).ToArray();
        if (marked.Length == stamps.InUtc.Length)
        {
            return null;
        }

        (DateTime, TimeSpan) Seen(int code) =>
            (stamps.UtcOf(code).GetValueOrDefault(), TimeSpan.FromMinutes(stamps.Spellings[code].OffsetMinutes ?? 0));
        DateTimeZone[] Fitting(int[] codes) =>
            ZoneClues.WithOffsets([.. RowSample.Of(codes.Length).Select(index => Seen(codes[index]))], centre);

        // In Britain and Portugal, UTC is the local time all winter.
        if (Fitting(marked) is [var zone, ..] && stamps.Moved(stamps.InUtc, zone).SequenceEqual(stamps.Written))
        {
            return AsWritten("their offsets follow summer and winter time");
        }

        return InFirstOf(Fitting([.. marked.Except(stamps.InUtc)]), "the other rows' offsets show");
    }

    private Reading? FromClock()
    {
        if (source.Clock is not { } clock || TimeNames.SaysUtc(clock))
        {
            return null;
        }

        var seen = new List<(DateTime Utc, TimeSpan Offset)>();
        foreach (var row in rows)
        {
            if (stamps.UtcOf(column.Column.Codes[row]) is { } utc && TimeSpelling.ClockOf(clock[row]) is { } local)
            {
                var minutes = Math.Floor(local.TotalMinutes) - Math.Floor(utc.TimeOfDay.TotalMinutes);
                seen.Add((utc, TimeSpan.FromMinutes(minutes)));
            }
        }

        if (seen.Count > 0 && seen.Count(moment => moment.Offset == TimeSpan.Zero) >= DateParts.NearlyAll * seen.Count)
        {
            return AsWritten($"{clock.Name} has the same times of day") with { Zone = DateTimeZone.Utc };
        }

        return InFirstOf(ZoneClues.WithOffsets([.. seen], centre), $"the local times in {clock.Name} show");
    }

    /// <summary>
    /// Plain dates that were saved as local midnight are all at one time in UTC, or two an hour apart.
    /// </summary>
    private Reading? FromMidnights()
    {
        var clocks = stamps
            .InUtc.Select(code => stamps.Written[code].GetValueOrDefault().TimeOfDay)
            .Distinct()
            .Take(3)
            .Order()
            .ToArray();
        var hoursApart = (clocks[^1] - clocks[0]).TotalHours;
        if (stamps.InUtc.Length < FewestMidnights || clocks.Length > 2 || hoursApart is not (0 or 1 or 23))
        {
            return null;
        }

        // Midnight at 14:00 UTC is ten hours ahead, or fourteen behind. The sun says which, if either.
        var middle = Places().FirstOrDefault();
        var behind = -clocks[^1].TotalHours;
        var sun = middle?.Lon / DegreesPerHour;
        var isEast = sun is null ? behind < -12 || clocks is [{ Hours: 11 }, { Hours: 12 }] : behind + 12 < sun;
        var offset = isEast ? behind + 24 : behind;
        if (sun is { } hours && Math.Abs(offset - hours) > MostHoursFromSun)
        {
            return null;
        }

        DateTime?[] dates = [.. stamps.Written];
        foreach (var code in stamps.InUtc)
        {
            dates[code] = dates[code]?.AddHours(offset + 12).Date;
        }

        var doubt = middle is null && isEast ? "No position bears that out." : null;
        return new Reading(dates, "for plain dates", "each is a local midnight written in UTC") { Doubt = doubt };
    }

    private Reading FromPosition()
    {
        if (InFirstOf(ZoneClues.Around(Places()), "the crashes lie near there") is not { } moved)
        {
            var evidence = "they are in UTC and nothing shows the local zone";
            return AsWritten(evidence) with { Doubt = "Crashes may be counted on the day before or after their own." };
        }

        if (moved.Times.SequenceEqual(stamps.Written))
        {
            return moved;
        }

        return AreLocalAsWritten(moved.Times) switch
        {
            true => AsWritten("their hours look local although they are marked as UTC") with
            {
                Doubt = "If they really are UTC, some crashes are counted on the wrong day.",
            },
            false => moved,
            null => moved with { Doubt = moved.Doubt ?? "Their hours do not show whether they really are UTC." },
        };
    }

    /// <summary>Null if there are no zones. It is in doubt if any of them would give a crash another day.</summary>
    private Reading? InFirstOf(DateTimeZone[] zones, string evidence)
    {
        if (zones is not [var zone, ..])
        {
            return null;
        }

        var moments = Array.ConvertAll(stamps.InUtc, code => stamps.Written[code].GetValueOrDefault());
        var sampled = Array.ConvertAll(RowSample.Of(moments.Length), index => moments[index]);
        bool Differs(DateTimeZone other) =>
            sampled.Any(utc => (utc + other.OffsetAt(utc)).Date != (utc + zone.OffsetAt(utc)).Date);

        var rival = zones.Skip(1).FirstOrDefault(Differs);
        return new Reading(stamps.Moved(stamps.InUtc, zone), $"from UTC to the clock of {zone.Id}", evidence)
        {
            Zone = zone,
            Doubt = rival is null
                ? null
                : $"It could also be that of {rival.Id}, which gives some crashes another day.",
        };
    }

    private bool? AreLocalAsWritten(DateTime?[] moved)
    {
        var codes = RowSample.Of(stamps.InUtc.Length).Select(index => stamps.InUtc[index]);
        var times = codes.Select(code => (stamps.Written[code].GetValueOrDefault(), moved[code].GetValueOrDefault()));
        return CrashHours.AreLocalAsWritten([.. times]);
    }

    /// <summary>
    /// The middle of the crashes, then their west and east, which a large country has in other zones. They are read
    /// even where only dates are wanted, so that every command counts a crash on the same day.
    /// </summary>
    private Place[] Places()
    {
        try
        {
            var positions = new PositionReader(source, [], []);
            var places = rows.Select(row => positions.Of(row).Place)
                .OfType<Place>()
                .OrderBy(place => place.Lon)
                .ToArray();
            if (places.Length == 0 || places.Any(place => Math.Abs(place.Lon) > 180 || Math.Abs(place.Lat) > 90))
            {
                return [];
            }

            var outlying = (int)(OutlyingShare * places.Length);
            return [centre ?? positions.Centre ?? places[places.Length / 2], places[outlying], places[^(outlying + 1)]];
        }
        catch (InputException)
        {
            // Positions that cannot be read are no fault where only the dates are wanted.
            return [];
        }
    }

    /// <param name="Taken">Completes "the times are taken".</param>
    /// <param name="Evidence">Completes "as".</param>
    private sealed record Reading(DateTime?[] Times, string Taken, string Evidence)
    {
        public DateTimeZone? Zone { get; init; }

        /// <summary>A sentence for the warning.</summary>
        public string? Doubt { get; init; }
    }
}

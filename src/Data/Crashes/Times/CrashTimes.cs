using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Times;

/// <param name="Time">On the local wall clock. Null if the row is left out, for the <paramref name="Reason"/>.</param>
/// <param name="Reason">Completes "left out:", as in "no date".</param>
internal readonly record struct RowTime(DateTime? Time, bool HasMonth, bool HasDay, string? Reason);

/// <summary>Each row's time, or why the row is left out.</summary>
internal sealed class CrashTimes
{
    private const string Role = "date";

    /// <summary>So many crashes over several months do not all fall on the first of one.</summary>
    private const int FewestToTellPadding = 30;

    /// <summary>More rows than this share with no date are worth a warning, and not just a line in the tally.</summary>
    private const double MostUndatedInSilence = 0.05;

    private static readonly string[] ClockNames = ["time", "crashtime", "timeofday"];

    private readonly CrashTable source;
    private readonly TimeColumn column;
    private readonly DateTime?[] times;

    /// <summary>The finest unit in which the dates are more than padding.</summary>
    private readonly TimeUnit finest;

    /// <param name="centre">The middle of the crashes, where it is known.</param>
    /// <exception cref="InputException">There is no date, or it is a close call which is the crash's.</exception>
    public CrashTimes(CrashTable source, Place? centre, ICollection<string> choices, ICollection<string> warnings)
    {
        this.source = source;
        column = source.Time ?? throw NoDate(source.Table);
        Confirm(warnings);

        var written = column.Resolve(source.Table, source.Options.Table.DateOrder, stepMinutes: null);
        times = new LocalDays(source, column, new Stamps(written, column.Spellings), centre).Read(choices, warnings);
        finest = FinestUnit(warnings);
        ReportUndated(warnings);
    }

    /// <summary>The best guess. Null if no column holds dates, as in a table of casualties.</summary>
    public static TimeColumn? Find(Table table, CrashOptions options)
    {
        if (options.Time is { } named)
        {
            return TimeColumn.OfDatesOrYears(table.NamedAll(named, "--time"));
        }

        var candidates = new CrashDateRanking(table, options.Table.DateOrder).Candidates;
        return candidates is [var best, ..] ? TimeColumn.OfDatesOrYears(best.Columns) : null;
    }

    /// <summary>The time of day, where it has a column of its own.</summary>
    public static Column? FindClock(Table table, TimeColumn? time) =>
        table.Usual(ClockNames).Except(time?.Parts ?? []).FirstOrDefault() ?? TimeColumn.OnlyClock(table);

    public static InputException NoDate(Table table) =>
        table.Missing(Role, "Name it with --time, or give year,month,day");

    public RowTime Of(int row)
    {
        var code = column.Column.Codes[row];
        if (times[code] is not { } time)
        {
            return LeftOut(code == Column.EmptyCode ? "no date" : "its date cannot be read");
        }

        if (time < source.Options.Since?.Start || time >= source.Options.Until?.End)
        {
            return LeftOut("outside --since and --until");
        }

        var spelling = column.Spellings[code];
        var hasMonth = !spelling.IsYear && finest != TimeUnit.Year;
        return new RowTime(time, hasMonth, HasDay: spelling.HasDay && finest == TimeUnit.Day, Reason: null);
    }

    private static RowTime LeftOut(string reason) => new(Time: null, HasMonth: false, HasDay: false, reason);

    /// <summary>Records why these columns were taken, and stops if others would do as well.</summary>
    private void Confirm(ICollection<string> warnings)
    {
        var table = source.Table;
        if (source.Options.Time is not null)
        {
            Contest.Named(table, Role, column.Parts, column.Answer);
            return;
        }

        var ranking = new CrashDateRanking(table, source.Options.Table.DateOrder);
        var best = Contest.Decide(table, Role, ranking.Candidates, CrashDateRanking.GiveSameDays);
        if (best is null || ranking.DoubtAbout(best.Value) is not { } doubt)
        {
            return;
        }

        warnings.Add(
            $"{table.File}: the date was taken from {best.Name}, but {doubt}. "
                + $"Confirm it with {best.Flags}, or name another."
        );
        if (table.Log?.Findings.FirstOrDefault(found => found.File == table.File && found.Role == Role) is { } finding)
        {
            table.Log.Add(finding with { Doubt = doubt });
        }
    }

    /// <summary>Publishers who withhold the day or the month often write 1 in its place.</summary>
    private TimeUnit FinestUnit(ICollection<string> warnings)
    {
        var known = times.OfType<DateTime>();
        var isPadded =
            column.HasDay
            && source.Table.RowCount >= FewestToTellPadding
            && known.All(time => time.Day == 1)
            && known.DistinctBy(time => time.Date).Count() > 2;
        if (!isPadded)
        {
            return TimeUnit.Day;
        }

        var unit = known.All(time => time.Month == 1) ? TimeUnit.Year : TimeUnit.Month;
        var word = unit.ToString().ToLowerInvariant();
        warnings.Add(
            $"{source.Table.File}: every date in {column.Column.Name} is the first day of a {word}, "
                + $"so it is taken to give only the {word}."
        );
        return unit;
    }

    private void ReportUndated(ICollection<string> warnings)
    {
        var table = source.Table;
        var codes = column.Column.Codes;
        var undated = codes.Count(code => times[code] is null);
        if (undated <= MostUndatedInSilence * table.RowCount)
        {
            return;
        }

        var row = Array.FindIndex(codes, code => times[code] is null);
        var problem =
            $"{table.Place(row, column.Column)}: {Words.Quote(column.Column[row])} is not a date. "
            + "Write dates as 2019-12-31, or name other columns with --time.";
        if (undated == table.RowCount)
        {
            throw new InputException($"{problem} No row has a date that can be read.");
        }

        warnings.Add($"{problem} That leaves out {undated:N0} of {Words.Count(table.RowCount, "row")}.");
    }
}

using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes;

/// <param name="Time">On the local wall clock. Null if the row is left out, for the <paramref name="Reason"/>.</param>
/// <param name="Reason">Completes "left out:", as in "no date".</param>
internal readonly record struct RowTime(DateTime? Time, bool HasMonth, bool HasDay, string? Reason);

/// <summary>Each row's time, or why the row is left out.</summary>
internal sealed class CrashTimes
{
    private static readonly string[] ClockNames = ["time", "crashtime", "timeofday"];

    private readonly CrashTable source;
    private readonly DateTime?[] times;

    /// <param name="centre">The middle of the crashes, where it is known.</param>
    public CrashTimes(CrashTable source, Place? centre, ICollection<string> choices, ICollection<string> warnings)
    {
        _ = (centre, choices, warnings);
        this.source = source;
        var column = source.Time ?? throw NoDate(source.Table);
        times = column.Resolve(source.Table, source.Options.Table.DateOrder, stepMinutes: null);
    }

    /// <summary>Null if no column holds dates, as in a table of casualties.</summary>
    public static TimeColumn? Find(Table table, CrashOptions options) => TimeColumn.Find(table, options.Time, "--time");

    /// <summary>The time of day, where it has a column of its own.</summary>
    public static Column? FindClock(Table table, TimeColumn? time) =>
        table.Usual(ClockNames).Except(time?.Parts ?? []).FirstOrDefault();

    public static InputException NoDate(Table table) =>
        table.Missing("date", "Name it with --time, or give year,month,day");

    public RowTime Of(int row)
    {
        var code = source.Time?.Column.Codes[row] ?? Column.EmptyCode;
        if (times[code] is not { } time)
        {
            return LeftOut(code == Column.EmptyCode ? "no date" : "its date cannot be read");
        }

        if (time < source.Options.Since?.Start || time >= source.Options.Until?.End)
        {
            return LeftOut("outside --since and --until");
        }

        return new RowTime(time, HasMonth: true, source.Time?.Spellings[code].HasDay == true, Reason: null);
    }

    private static RowTime LeftOut(string reason) => new(Time: null, HasMonth: false, HasDay: false, reason);
}

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>Gives each row a key that the other rows of its crash, on the same date, share.</summary>
internal sealed class CrashKeys(CrashTable source)
{
    /// <summary>Starts a key that is no id. Cells are trimmed, so no id starts with it.</summary>
    private const string NoId = "\n";

    /// <summary>For each of the id column's distinct values.</summary>
    private readonly bool[] isSoundId = Array.ConvertAll(source.Id?.Values ?? [], IdValues.IsSound);

    /// <summary>Its times are numbers such as 705 for 07:05, so that 5 is five past midnight and not an hour.</summary>
    private readonly bool hasNumberedClock = Array.Exists(source.Clock?.Values ?? [], IsHoursAndMinutes);

    private readonly bool isEachRowACrash = CrashIds.AreNone(source);

    /// <summary>
    /// The row's id, if that is sound. Otherwise rows are one crash if they agree on the minute and the position.
    /// Failing those, rows with a damaged id must agree on everything, and rows with no id get no key.
    /// </summary>
    public string? Of(int row, DateTime time)
    {
        if (isEachRowACrash)
        {
            return null;
        }

        var id = source.Id?[row] ?? "";
        if (source.Id is not null && isSoundId[source.Id.Codes[row]])
        {
            return id;
        }

        var clock = ClockText(row, time);
        var position = PositionText(row);
        if (GivesMinute(clock) && position.Length > 0)
        {
            return $"{NoId}{id} {clock} {position}";
        }

        return id.Length > 0 ? NoId + WholeRow(row) : null;
    }

    private static bool IsHoursAndMinutes(string text) => text.Length is 3 or 4 && text.All(char.IsAsciiDigit);

    /// <summary>A bare 0 or 99 may be a code for unknown.</summary>
    private bool GivesMinute(string clock)
    {
        var isJustPastMidnight = hasNumberedClock && int.TryParse(clock, out var minute) && minute is > 0 and < 60;
        return isJustPastMidnight || clock.Length > Occasions.TooShort;
    }

    /// <summary>
    /// A date may carry a time that is only its midnight in UTC, with the true time in another column.
    /// </summary>
    private string ClockText(int row, DateTime time)
    {
        var clock = source.Clock?[row] ?? "";
        return time.TimeOfDay > TimeSpan.Zero ? $"{time:T}{clock}" : clock;
    }

    private string PositionText(int row)
    {
        if (source.Shapes?[row] is { } shape)
        {
            return shape.ToString();
        }

        var given = source.Positions.Where(pair => pair.East[row].Length > Occasions.TooShort);
        return string.Concat(given.Select(pair => $"{pair.East[row]} {pair.North[row]} "));
    }

    private string WholeRow(int row) => string.Join('\n', source.Table.Columns.Select(column => column[row]));
}

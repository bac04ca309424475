using System.Text.RegularExpressions;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>Gives each row a key that the other rows of its crash, on the same date, share.</summary>
internal sealed partial class CrashKeys(CrashTable source)
{
    /// <summary>Starts a key that is no id. Cells are trimmed, so no id starts with it.</summary>
    private const string NoId = "\n";

    /// <summary>A time or a coordinate that is this short is blank, a code such as -1, or too coarse.</summary>
    private const int TooShort = 2;

    /// <summary>For each of the id column's distinct values.</summary>
    private readonly bool[] isSoundId = Array.ConvertAll(source.Id?.Values ?? [], IsSound);

    /// <summary>
    /// The row's id, if that is sound. Otherwise rows are one crash if they agree on the minute and the position.
    /// Failing those, rows with a damaged id must agree on everything, and rows with no id get no key.
    /// </summary>
    public string? Of(int row, DateTime time)
    {
        var id = source.Id?[row] ?? "";
        if (source.Id is not null && isSoundId[source.Id.Codes[row]])
        {
            return id;
        }

        var clock = ClockText(row, time);
        var position = PositionText(row);
        if (clock.Length > TooShort && position.Length > 0)
        {
            return $"{NoId}{id} {clock} {position}";
        }

        return id.Length > 0 ? NoId + WholeRow(row) : null;
    }

    private static bool IsSound(string id)
    {
        var isUnknown = id is "0" or "-1" || NumberSpelling.IsMissing(id);
        var isRounded = id.Contains('+') && Exponent().IsMatch(id);
        return !isUnknown && !isRounded;
    }

    private string ClockText(int row, DateTime time)
    {
        if (time.TimeOfDay > TimeSpan.Zero)
        {
            return $"{time:T}";
        }

        return source.Clock?[row] ?? "";
    }

    private string PositionText(int row)
    {
        if (source.Shapes?[row] is { } shape)
        {
            return shape.ToString();
        }

        var given = source.Positions.Where(pair => pair.East[row].Length > TooShort);
        return string.Concat(given.Select(pair => $"{pair.East[row]} {pair.North[row]} "));
    }

    private string WholeRow(int row) => string.Join('\n', source.Table.Columns.Select(column => column[row]));

    /// <summary>What a spreadsheet makes of a long number, such as 1.98E+12.</summary>
    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+$")]
    private static partial Regex Exponent();
}

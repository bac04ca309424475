using System.Globalization;
using System.Text.RegularExpressions;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>What a column's values say of it as an id, before any row is compared with another.</summary>
internal static partial class IdValues
{
    private const int SampledValues = 200;

    /// <summary>Of the distinct values. The rest may be damaged, or stand for unknown.</summary>
    private const double LeastIdShare = 0.8;

    /// <summary>A row number may skip this share of numbers, where rows were deleted.</summary>
    private const double SkippedShare = 0.1;

    /// <summary>Ids from below this are whole numbers that ages, codes and row numbers could match.</summary>
    private const int SmallNumber = 100;

    private static readonly HashSet<string> Placeholders = new(StringComparer.OrdinalIgnoreCase)
    {
        "0",
        CrashTable.UnknownCode,
        "<null>",
        "none",
        "unknown",
        "pending",
    };

    /// <summary>False for a blank, a code for unknown, or a number that a spreadsheet has rounded.</summary>
    public static bool IsSound(string id) => !Placeholders.Contains(id) && !IsLost(id);

    /// <summary>Each row's code, or that of an empty cell where its id is not sound.</summary>
    public static int[] SoundCodes(Column column)
    {
        var isSound = Array.ConvertAll(column.Values, IsSound);
        if (!isSound.AsSpan(1).Contains(false))
        {
            return column.Codes;
        }

        return Array.ConvertAll(column.Codes, code => isSound[code] ? code : Column.EmptyCode);
    }

    /// <summary>Whether the values are numbers or codes, and not words, measurements, dates or times of day.</summary>
    public static bool LookLikeIds(Column column)
    {
        var sample = SampleOf(column);
        return sample.Length > 0 && sample.Count(LooksLikeId) >= LeastIdShare * sample.Length;
    }

    public static string[] SampleOf(Column column) =>
        [.. RowOrder.Sample(column.Values.Length, SampledValues).Select(code => column.Values[code]).Where(IsSound)];

    /// <summary>Whether it counts the rows from 0 or 1, in any order.</summary>
    public static bool IsRowNumber(Column column)
    {
        var rows = column.Codes.Length;
        return column.Values.Length > rows && RangeOf(column) is (<= 1, var most) && most <= rows * (1 + SkippedShare);
    }

    public static bool AreSmallNumbers(Column column) => RangeOf(column) is (< SmallNumber, _);

    /// <summary>One column, with hyphens between the parts. It is empty in a row that has lost any of them.</summary>
    public static Column Join(Column[] parts)
    {
        var ids = Array.ConvertAll(parts, part => part.AsIds());
        if (ids is [var only])
        {
            return only;
        }

        var builder = new ColumnBuilder();
        var cells = new string[ids.Length];
        for (var row = 0; row < ids[0].Codes.Length; row++)
        {
            for (var i = 0; i < ids.Length; i++)
            {
                cells[i] = ids[i][row];
            }

            builder.Add(Array.Exists(cells, IsLost) ? "" : string.Join('-', cells));
        }

        return builder.Build(Words.List(parts.Select(part => part.Name)));
    }

    /// <summary>The id without what a spreadsheet or a data frame may have added to it or dropped from it.</summary>
    public static string Plain(string id)
    {
        var plain = NumberSpelling.WithoutZeroDecimal(id);
        return plain.AsSpan().ContainsAnyExceptInRange('0', '9') ? id : plain.TrimStart('0');
    }

    private static bool IsLost(string id) =>
        NumberSpelling.IsMissing(id) || (id.Contains('+') && Exponent().IsMatch(id));

    private static bool LooksLikeId(string text)
    {
        var id = NumberSpelling.WithoutZeroDecimal(text);
        return id.Any(char.IsAsciiDigit) && !NoId().IsMatch(id);
    }

    /// <summary>Null unless every value is a whole number.</summary>
    private static (long Least, long Most)? RangeOf(Column column)
    {
        var least = long.MaxValue;
        var most = long.MinValue;
        foreach (var text in column.Values.AsSpan(1))
        {
            if (!long.TryParse(NumberSpelling.WithoutZeroDecimal(text), CultureInfo.InvariantCulture, out var number))
            {
                return null;
            }

            least = Math.Min(least, number);
            most = Math.Max(most, number);
        }

        return (least, most);
    }

    /// <summary>What a spreadsheet makes of a long number, such as 1.98E+12.</summary>
    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+$")]
    private static partial Regex Exponent();

    /// <summary>A decimal, a date, a time of day, a pair of coordinates, or an address with its words.</summary>
    [GeneratedRegex(
        @"^-?[0-9]*[.,][0-9]+$|^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}$|^[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{4}$"
            + @"|[0-9]:[0-9]{2}\b|[0-9]\.[0-9]+[ ,;]| \p{L}{2}"
    )]
    private static partial Regex NoId();
}

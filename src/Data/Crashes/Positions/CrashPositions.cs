using System.Globalization;
using System.Text.RegularExpressions;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Finds the columns that give the crashes' positions.</summary>
internal static partial class CrashPositions
{
    /// <summary>As --x, it says that the records have no positions.</summary>
    public const string None = "none";

    private const int SampleRows = 500;

    /// <summary>More rows than this to each point are readings at fixed sites, and not the people in a crash.</summary>
    private const int MostRowsPerPoint = 5;

    /// <summary>
    /// Best first. A column with both coordinates is its own partner. It may be given only the head of a file, and asks
    /// no question of its own.
    /// </summary>
    public static PositionColumns[] Find(Table table, CrashOptions options)
    {
        var sample = CandidatePair.SampleRows(table, SampleRows);
        var taken = new HashSet<Column>();
        var found = new List<PositionColumns>();
        foreach (var pair in Candidates(table, options))
        {
            if (IsConvincing(pair, sample) && !taken.Overlaps(pair.Columns))
            {
                taken.UnionWith(pair.Columns);
                found.Add(new PositionColumns(pair.X, pair.Y));
            }
        }

        return [.. found];
    }

    /// <summary>The pair that the options name, or else all that might be positions, the likeliest first.</summary>
    public static CandidatePair[] Candidates(Table table, CrashOptions options)
    {
        if (AreDeclined(table, options))
        {
            return [];
        }

        if (options.X is null && options.Y is null)
        {
            return new PairFinder(table, CandidatePair.SampleRows(table, SampleRows), options.Crs).Find();
        }

        if (options.X is null || options.Y is null)
        {
            throw new InputException("--x and --y go together. Give both.");
        }

        return [Named(table, Parse(table, options.X, "--x"), Parse(table, options.Y, "--y"))];
    }

    public static bool AreDeclined(Table table, CrashOptions options) => options.X == None && table.Find(None) is null;

    /// <summary>A value of --x or --y, such as lon, location:2 or long/100000.</summary>
    public static string Spell(Column column, int? part, double divisor)
    {
        var name = part is null ? column.Name : $"{column.Name}:{part}";
        return divisor == 1 ? name : $"{name}/{divisor:F0}";
    }

    private static bool IsConvincing(CandidatePair pair, int[] sample)
    {
        if (pair.Grounds >= PairGrounds.UsualNames)
        {
            return true;
        }

        var filled = Array.FindAll(sample, row => !NumberSpelling.IsMissing(pair.X[row]));
        var points = filled.DistinctBy(row => (pair.X.Codes[row], pair.Y.Codes[row])).Count();
        return pair.Grounds != PairGrounds.Faint && points * MostRowsPerPoint >= filled.Length;
    }

    private static CandidatePair Named(Table table, Axis x, Axis y)
    {
        var pair = new CandidatePair(x.Column, y.Column, PairGrounds.Option)
        {
            IsOrdered = true,
            Divisors = x.Divisor is null && y.Divisor is null ? null : (x.Divisor ?? 1, y.Divisor ?? 1),
        };
        if (!pair.IsOneColumn)
        {
            return pair;
        }

        if (x.Part is null && y.Part is null)
        {
            return PairFinder.WithStatedOrder(pair, CandidatePair.SampleRows(table, SampleRows));
        }

        return pair with
        {
            IsReversed = x.Part == 2 || y.Part == 1,
        };
    }

    private static Axis Parse(Table table, string text, string option)
    {
        if (Array.Exists(table.Columns, column => column.Name == text.Trim()))
        {
            return new Axis(table.Named(text, option), Part: null, Divisor: null);
        }

        var groups = AxisPattern().Match(text).Groups;
        var part = groups["part"];
        var divisor = groups["divisor"];
        return new Axis(
            table.Named(groups["name"].Value, option),
            part.Success ? int.Parse(part.Value, CultureInfo.InvariantCulture) : null,
            divisor.Success ? double.Parse(divisor.Value, CultureInfo.InvariantCulture) : null
        );
    }

    [GeneratedRegex(
        "^(?<name>.*?)(:(?<part>[12]))?(/(?<divisor>-?[1-9][0-9]{0,17}))?$",
        RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex AxisPattern();

    private sealed record Axis(Column Column, int? Part, double? Divisor);
}

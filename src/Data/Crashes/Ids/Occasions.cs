using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>The span of time within which an id is not used again.</summary>
internal enum IdScope
{
    File,
    Year,
    Day,
}

/// <summary>The rows whose value an earlier row has too, by whether they agree with it on when and where.</summary>
/// <param name="Groups">How many crashes the agreeing ones belong to.</param>
internal readonly record struct Repeats(int Agreeing, int Disagreeing, int Groups)
{
    /// <summary>In a short file, one mistyped cell would otherwise be a large share.</summary>
    private const int AgreeingPerSlip = 10;

    public int Count => Agreeing + Disagreeing;

    /// <summary>1 where nothing repeats, or where a single slip stands beside many repeats that agree.</summary>
    public double Agreement
    {
        get
        {
            var isOneSlip = Disagreeing == 1 && Agreeing >= AgreeingPerSlip;
            return Count == 0 || isOneSlip ? 1 : (double)Agreeing / Count;
        }
    }
}

/// <summary>
/// When and where each row happened, as codes that are cheap to compare. Rows are visited by time and place, so that
/// it does not matter whether those of one crash are adjacent. In a column of ids, the code 0 is no id.
/// </summary>
internal sealed class Occasions
{
    /// <summary>A time or a coordinate that is this short is blank, a code such as -1, or too coarse.</summary>
    public const int TooShort = 2;

    /// <summary>
    /// Even in a table of only the killed, more crashes than this have a second row. True crashes coincide far less.
    /// </summary>
    private const double WidespreadShare = 0.05;

    private const int Nowhere = 0;

    private readonly int[] days;
    private readonly int[] moments;
    private readonly int[] spots;
    private readonly int[] order;

    public Occasions(CrashTable source)
    {
        var rows = source.Table.RowCount;
        var times = source.Time?.Column.Codes ?? new int[rows];
        var spellings = source.Time?.Spellings ?? [TimeSpelling.None];
        var stamps = Array.ConvertAll(spellings, spelling => spelling.DayFirst ?? spelling.MonthFirst);

        Years = Array.ConvertAll(times, code => stamps[code]?.Year ?? 0);
        days = Array.ConvertAll(times, code => DateOnly.FromDateTime(stamps[code] ?? default).DayNumber);
        moments = source.Clock is { } clock ? RowOrder.Combined(times, clock.Codes) : times;
        spots = SpotsOf(source);
        order = RowOrder.Sorted(RowOrder.Sorted(RowOrder.Sorted(RowOrder.All(rows), spots), moments), days);

        var hasClock = source.Clock is not null && Array.Exists(source.Clock.Values, text => text.Length > TooShort);
        HasMinutes = hasClock || Array.Exists(stamps, stamp => stamp?.TimeOfDay > TimeSpan.Zero);
        HasPlaces = spots.Max() > Nowhere;
    }

    /// <summary>Each row's year, or 0.</summary>
    public int[] Years { get; }

    public bool HasMinutes { get; }

    public bool HasPlaces { get; }

    /// <summary>The same for all the rows of one date.</summary>
    public int DayOf(int row) => days[row];

    /// <summary>The most that two rows within the scope could be expected to agree on when by chance alone.</summary>
    public double Chance(IdScope scope)
    {
        var rowsAt = new int[moments.Max() + 1];
        var mostByYear = new Dictionary<int, int>();
        foreach (var row in order)
        {
            var year = scope == IdScope.File ? 0 : Years[row];
            rowsAt[moments[row]]++;
            mostByYear[year] = Math.Max(mostByYear.GetValueOrDefault(year), rowsAt[moments[row]]);
        }

        return (double)mostByYear.Values.Sum() / order.Length;
    }

    public Repeats RepeatsOf(int[] ids, IdScope scope)
    {
        var lastRows = RowOrder.Unset(ids.Max() + 1);
        var isInGroup = new bool[order.Length];
        var agreeing = 0;
        var disagreeing = 0;
        var groups = 0;
        foreach (var row in order)
        {
            var earlier = lastRows[ids[row]];
            lastRows[ids[row]] = row;
            if (ids[row] == Column.EmptyCode || earlier < 0 || !AreInScope(earlier, row, scope))
            {
                continue;
            }

            if (Agree(earlier, row))
            {
                agreeing++;
                groups += isInGroup[earlier] ? 0 : 1;
                isInGroup[row] = true;
            }
            else
            {
                disagreeing++;
            }
        }

        return new Repeats(agreeing, disagreeing, groups);
    }

    /// <summary>Whether it mostly stays the same at one place as time passes, as a site or a road does.</summary>
    public bool FollowsPlace(int[] ids, IdScope scope) =>
        IsMostlySame(ids, RowOrder.Sorted(order, spots), (first, second) =>
            spots[first] != Nowhere
            && spots[first] == spots[second]
            && moments[first] != moments[second]
            && AreInScope(first, second, scope == IdScope.File ? scope : IdScope.Year)
        );

    /// <summary>Whether it mostly stays the same for different crashes of one day, as the weather does.</summary>
    public bool FollowsDay(int[] ids) =>
        IsMostlySame(ids, order, (first, second) => days[first] == days[second] && !Agree(first, second));

    /// <summary>Whether any day has two ids, so that they are more than another way to write the date.</summary>
    public bool SplitsADay(int[] ids) =>
        order
            .Zip(order.Skip(1))
            .Any(pair => days[pair.First] == days[pair.Second] && ids[pair.First] != ids[pair.Second]);

    /// <summary>
    /// How many rows share their time and place with a row of another id. Zero unless that is widespread, since a few
    /// crashes do coincide, and many do on a default point.
    /// </summary>
    /// <param name="ids">Null to count all the rows that share a time and a place.</param>
    public int Sharing(int[]? ids)
    {
        var occasionOfId = RowOrder.Unset((ids?.Max() ?? 0) + 1);
        var sharedSpots = new HashSet<int>();
        var sharing = 0;
        var occasion = -1;
        foreach (var row in order)
        {
            var id = ids?[row] ?? Column.EmptyCode;
            if (spots[row] == Nowhere || (ids is not null && id == Column.EmptyCode))
            {
                continue;
            }

            if (occasion < 0 || !Agree(occasion, row))
            {
                occasion = row;
            }
            else if (ids is null || occasionOfId[id] != occasion)
            {
                sharing++;
                sharedSpots.Add(spots[row]);
            }

            occasionOfId[id] = occasion;
        }

        var isAtManyPlaces = sharedSpots.Count > 1 && sharedSpots.Count >= WidespreadShare * spots.Max();
        return isAtManyPlaces && sharing >= WidespreadShare * order.Length ? sharing : 0;
    }

    private static int[] SpotsOf(CrashTable source)
    {
        var found = source.Shapes is { } shapes ? SpotsOf(shapes) : null;
        foreach (var pair in source.Positions)
        {
            var pairs = RowOrder.Combined(Given(pair.East, pair.North), Given(pair.North, pair.East));
            found = found is null ? pairs : RowOrder.Combined(found, pairs);
        }

        return found ?? new int[source.Table.RowCount];
    }

    private static int[] SpotsOf(Geometry?[] shapes)
    {
        var codes = new Dictionary<(double, double), int> { [(0, 0)] = Nowhere };
        var found = new int[shapes.Length];
        for (var row = 0; row < shapes.Length; row++)
        {
            if (shapes[row]?.Coordinate is { } point)
            {
                codes.TryAdd((point.X, point.Y), codes.Count);
                found[row] = codes[(point.X, point.Y)];
            }
        }

        return found;
    }

    /// <summary>An axis's codes, but for the rows that lack either coordinate. Half a position is none.</summary>
    private static int[] Given(Column axis, Column other)
    {
        var isGiven = Array.ConvertAll(axis.Values, MayBeCoordinate);
        var isOtherGiven = Array.ConvertAll(other.Values, MayBeCoordinate);
        var codes = new int[axis.Codes.Length];
        for (var row = 0; row < codes.Length; row++)
        {
            var isWhole = isGiven[axis.Codes[row]] && isOtherGiven[other.Codes[row]];
            codes[row] = isWhole ? axis.Codes[row] : Nowhere;
        }

        return codes;
    }

    private static bool MayBeCoordinate(string text) =>
        text.Length > TooShort && text.AsSpan().ContainsAnyInRange('1', '9');

    private static bool IsMostlySame(int[] ids, int[] rows, Func<int, int, bool> areCompared)
    {
        var lead = 0;
        for (var i = 1; i < rows.Length; i++)
        {
            if (ids[rows[i]] != Column.EmptyCode && areCompared(rows[i - 1], rows[i]))
            {
                lead += ids[rows[i - 1]] == ids[rows[i]] ? 1 : -1;
            }
        }

        return lead > 0;
    }

    /// <summary>A row with no position contradicts none.</summary>
    private bool Agree(int first, int second) =>
        moments[first] == moments[second]
        && (spots[first] == spots[second] || spots[first] == Nowhere || spots[second] == Nowhere);

    private bool AreInScope(int first, int second, IdScope scope) =>
        scope switch
        {
            IdScope.Year => Years[first] == Years[second],
            IdScope.Day => days[first] == days[second],
            _ => true,
        };
}

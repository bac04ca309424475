using NetTopologySuite.Geometries;
using RoadRisk.Data.Crashes.Companions;
using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>
/// Tells crash records from tables of counts, weather, flows and zones, by their first rows. Crashes happen at any
/// time and place, whereas those tables have one row for each series and step of time.
/// </summary>
internal static class CrashRecognition
{
    /// <summary>In fewer rows, or fewer steps of time, crashes could look regular by chance.</summary>
    private const int FewestRowsInGrid = 8;

    private const int FewestSteps = 3;

    /// <summary>The first rows may end in the middle of the second series.</summary>
    private const double LeastFilled = 0.5;

    /// <summary>Of the rows, those alone in their cell; of the steps, those of the usual length.</summary>
    private const double MostlyShare = 0.9;

    /// <summary>February is a tenth shorter than its neighbours.</summary>
    private const double StepTolerance = 0.12;

    /// <summary>With fewer distinct ids than this to a row, and no sign of people, they are the ids of sites.</summary>
    private const double CrashIdsPerRow = 0.6;

    /// <summary>It asks no question. A close call about any column waits until the file is read.</summary>
    public static bool HoldsRecords(CrashTable head)
    {
        if (head.Time is null)
        {
            return false;
        }

        if (head.Publisher is { } publisher)
        {
            return !publisher.IsCompanion;
        }

        if (head.Shapes?.Any(shape => shape is not null && shape.Dimension != Dimension.Point) == true)
        {
            return false;
        }

        var hint = IdHintOf(head);
        if (hint == IdHint.Usual && (head.HasDay || head.HasPositions))
        {
            return true;
        }

        return !HasCounts(head) && HasMarksOfCrashes(head, hint);
    }

    /// <summary>Whether a column is named, and filled, as a count or a measurement is.</summary>
    public static bool HasCounts(CrashTable head) => Counts(head).Any();

    /// <summary>Warns if the rows say that they stand for several crashes each.</summary>
    public static void CheckRowsAreSingle(CrashTable source, ICollection<string> warnings)
    {
        if (Counts(source).FirstOrDefault(UsualNames.MentionsCrashes) is { } counts)
        {
            warnings.Add(
                $"{source.Table.File}: {counts.Name} is not 1 in every row, but no row is counted as more than one "
                    + "crash. If this is a table of counts, give it to hotspots, zones or daily instead."
            );
        }
    }

    /// <summary>A column that is called "accident" may be the id.</summary>
    private static IEnumerable<Column> Counts(CrashTable head) =>
        head.Table.Columns.Where(column =>
            IsAggregate(column) && (IdValues.AreSmallNumbers(column) || !JoinKey.IdPartsOf(head).Contains(column))
        );

    private static bool HasMarksOfCrashes(CrashTable head, IdHint? hint)
    {
        var table = head.Table;
        if (SeverityReader.HasSeverityColumn(table, head.Options) && (head.HasPositions || hint is not null))
        {
            return true;
        }

        var hasSeverity = SeverityReader.Gives(head);
        if (!head.HasMonth)
        {
            // A table of sites has a year and positions too.
            var isOfSites = table.Usual(UsualNames.Site).Any(column => IdNames.HintOf(column.Key) == IdHint.None);
            var hasPlacedSeverity = hasSeverity && head.HasPositions && !isOfSites;
            return (hint >= IdHint.Likely || hasPlacedSeverity) && !IsGrid(head, Labels(head));
        }

        if (head.Shapes is not null)
        {
            return true;
        }

        if (
            head.Positions is [var pair, ..]
            && (PositionColumns.IsUsualName(pair.East.Key) || head.Options.X is not null)
        )
        {
            return !IsGrid(head, [RowOrder.Combined(pair.East.Codes, pair.North.Codes)]);
        }

        // A table of days may count the killed too, but it has each date once.
        var repeatsDates = head.Time?.Column.Values.Length <= table.RowCount;
        var isOfEvents = head.HasDay && (hint > IdHint.None || (hasSeverity && (hint is not null || repeatsDates)));
        var hasMarks = isOfEvents || head.HasPositions || SeverityReader.HasSeverityColumn(table, head.Options);
        return hasMarks && !IsGrid(head, Labels(head));
    }

    /// <summary>Null if the table has no id.</summary>
    private static IdHint? IdHintOf(CrashTable head)
    {
        if (
            head.Options.Id is { } named
            && Array.Exists(head.Table.Columns, column => column.Key == ColumnNames.Key(named))
        )
        {
            return IdHint.Likely;
        }

        if (head.IdCandidates.Likeliest is not { } id)
        {
            return null;
        }

        var crashes = head.Table.RowCount - id.Repeats.Disagreeing;
        return crashes > CrashIdsPerRow * head.Table.RowCount ? id.Hint : null;
    }

    /// <summary>
    /// A count or a measurement. In crash records y is a coordinate, a count of crashes is always 1, and a column
    /// that is called "accident" holds words.
    /// </summary>
    private static bool IsAggregate(Column column)
    {
        var isCount = UsualNames.CountLikeness(column.Key) > 0 && column.Key != "y";
        if (!isCount && column.Key is not ("rate" or "value" or "flow" or "volume"))
        {
            return false;
        }

        var numbers = column.Values.Where(text => NumberSpelling.Of(text).IsNumber).ToArray();
        var areAllOne = numbers is [var only] && NumberSpelling.WithoutZeroDecimal(only) == "1";
        return !areAllOne && 2 * numbers.Length >= column.Values.Length - 1;
    }

    /// <summary>What could name a series: nothing, where there is only one, or a column, or a pair of them.</summary>
    private static IEnumerable<int[]> Labels(CrashTable head)
    {
        const int MostPaired = 6;

        var rows = head.Table.RowCount;
        var timeParts = head.Time?.Parts.Select(part => part.Name).ToArray() ?? [];
        var labels = head
            .Table.Columns.Where(column => !timeParts.Contains(column.Name))
            .Where(column => column.Values.Length > 2 && (column.Values.Length - 1) * FewestSteps <= rows)
            .Select(column => column.Codes)
            .ToArray();
        var pairs = labels
            .Take(MostPaired)
            .SelectMany((first, index) => labels.Take(index).Select(second => RowOrder.Combined(first, second)));
        return labels.Prepend(new int[rows]).Concat(pairs);
    }

    /// <summary>Whether the times are evenly spaced, and some label has one row for each.</summary>
    private static bool IsGrid(CrashTable head, IEnumerable<int[]> labels)
    {
        var rows = head.Table.RowCount;
        if (head.Time is not { } time || rows < FewestRowsInGrid)
        {
            return false;
        }

        var isRegular =
            IsRegular(time.Spellings.Select(spelling => spelling.DayFirst))
            || IsRegular(time.Spellings.Select(spelling => spelling.MonthFirst));
        var moments = head.Clock is { } clock ? RowOrder.Combined(time.Column.Codes, clock.Codes) : time.Column.Codes;
        var steps = moments.Distinct().Count();
        return isRegular && labels.Any(FillsGrid);

        bool FillsGrid(int[] label)
        {
            var cells = RowOrder.Combined(label, moments).Distinct().Count();
            return cells >= MostlyShare * rows && cells >= LeastFilled * steps * label.Distinct().Count();
        }
    }

    private static bool IsRegular(IEnumerable<DateTime?> readings)
    {
        var times = readings.OfType<DateTime>().Distinct().Order().ToArray();
        if (times.Length < FewestSteps)
        {
            return false;
        }

        var steps = times.Zip(times.Skip(1), (earlier, later) => later - earlier).Order().ToArray();
        var usual = steps[steps.Length / 2];
        return steps.Count(step => Math.Abs(step / usual - 1) <= StepTolerance) >= MostlyShare * steps.Length;
    }
}

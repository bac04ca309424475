namespace RoadRisk.Data.Tables;

/// <summary>Finds the times of a table of counts or flows where no name points to them.</summary>
internal static class SeriesTimes
{
    /// <summary>The longest month is this many times the shortest, or a little less.</summary>
    private const double StepLeeway = 1.15;

    /// <summary>The other steps may pass over gaps.</summary>
    private const double LeastRegularSteps = 0.7;

    private const int FewestSteps = 3;

    /// <summary>
    /// Times that step regularly, as the dates on which sites were opened or surveyed do not. Null if there are none,
    /// or if rivals differ, so that the user is asked for --time.
    /// </summary>
    public static TimeColumn? ByValues(Table table)
    {
        var hasColumnPerTime = table.Columns.Count(column => TimeSpelling.Of(column.Name).IsTime) > 1;
        if (hasColumnPerTime)
        {
            return null;
        }

        var sources = new DateSources(table, order: null).All();
        var regular = sources
            .Where(source => source.Unit != TimeUnit.Year && !source.IsOfAnotherEvent)
            .OrderBy(source => source.Unit)
            .Select(source => (Source: source, Time: TimeColumn.Of(source.Parts)))
            .Where(candidate => IsRegular(candidate.Time))
            .ToArray();
        if (regular.Length == 0)
        {
            return null;
        }

        var (best, time) = regular[0];
        var rivals = regular.Select(candidate => candidate.Source).Where(source => source.Unit == best.Unit);
        return rivals.All(rival => rival.Dates.SequenceEqual(best.Dates)) ? time : null;
    }

    private static bool IsRegular(TimeColumn time) =>
        IsRegular(time.Spellings.Select(spelling => spelling.DayFirst))
        || IsRegular(time.Spellings.Select(spelling => spelling.MonthFirst));

    private static bool IsRegular(IEnumerable<DateTime?> times)
    {
        var sorted = times.OfType<DateTime>().Distinct().Order().ToArray();
        var steps = sorted.Zip(sorted.Skip(1), (earlier, later) => later - earlier).Order().ToArray();
        if (steps.Length < FewestSteps)
        {
            return false;
        }

        var usual = steps[steps.Length / 2];
        var alike = steps.Count(step => step <= usual * StepLeeway && usual <= step * StepLeeway);
        return alike >= LeastRegularSteps * steps.Length;
    }
}

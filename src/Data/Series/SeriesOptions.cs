using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Series;

/// <summary>How to read a table of series over time. Null means "work it out".</summary>
/// <param name="Kind">
/// What a series is, such as "zone". It is also the name of the option that names their column.
/// </param>
/// <param name="SeriesNames">The usual names of that column, best first.</param>
internal sealed record SeriesOptions(string Kind, string[] SeriesNames)
{
    public TableOptions Table { get; init; } = new();

    public string? Series { get; init; }

    public string? Time { get; init; }

    public string? Count { get; init; }

    public Period? Since { get; init; }

    public Period? Until { get; init; }

    /// <summary>Usual names of the values' column, besides those that say crashes.</summary>
    public string[] ValueNames { get; init; } = [];

    /// <summary>Picks out the columns that have another use, and so are neither values nor series.</summary>
    public Func<Column, bool> IsExtra { get; init; } = _ => false;

    public bool HasClock { get; init; }
}

using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>A run as the table of runs lists it.</summary>
/// <param name="Revision">Of the manifest that this is taken from.</param>
/// <param name="Message">The result's headline, or why there is none.</param>
internal sealed record RunEntry(
    string Study,
    string Run,
    string Analysis,
    RunStatus Status,
    DateTimeOffset Requested,
    DateTimeOffset? Finished,
    string? Message,
    int Revision
);

/// <summary>Points to the run that holds a study's current result for one analysis.</summary>
internal sealed record LatestRun(string Study, string Analysis, string Run, DateTimeOffset Requested);

/// <summary>
/// Runs and their forecast rows, in Table storage or in files. A reader finds rows through <see cref="LatestAsync"/>.
/// </summary>
internal interface IForecastTables
{
    /// <summary>Does nothing if a later revision is there.</summary>
    Task SaveRunAsync(RunEntry run);

    Task<RunEntry[]> RunsAsync(string study);

    /// <summary>May be repeated, with the same rows.</summary>
    Task SaveRowsAsync(RunRef run, ForecastTable table);

    /// <summary>Up to <paramref name="limit"/> rows, in their saved order.</summary>
    Task<ForecastTable> RowsAsync(RunRef run, string[] columns, int offset, int limit);

    /// <summary>One write, which does nothing if the present latest run was requested later.</summary>
    Task PromoteAsync(LatestRun latest);

    Task<LatestRun[]> LatestAsync(string study);
}

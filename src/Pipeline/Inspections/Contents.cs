using RoadRisk.Data.Series;

namespace RoadRisk.Pipeline.Inspections;

/// <summary>What came of reading an analysis's files, with nothing fitted.</summary>
/// <param name="Headline">What the files hold, in a sentence.</param>
internal sealed record Contents(string Headline, IEnumerable<string> Choices, IEnumerable<string> Warnings)
{
    public static Contents OfSeries(SeriesGrid grid, IEnumerable<string> choices, IEnumerable<string> warnings)
    {
        var span = grid.Axis.Span(0, grid.Last);
        return new Contents($"{grid.Names.Length:N0} series, {span}.", choices, warnings);
    }
}

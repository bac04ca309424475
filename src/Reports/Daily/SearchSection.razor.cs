using RoadRisk.Models.Daily;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Daily;

public sealed partial class SearchSection
{
    private static readonly string[] Headings = ["Errors", "Variant", "Harmonics", "Trend to", "Log-likelihood", "BIC"];

    private readonly DailyResult result;

    internal SearchSection(DailyResult result) => this.result = result;

    private string Best => DailyWording.Describe(result, result.Largest.Candidates[0]);

    private IEnumerable<Cell[]> Rows(DailySummary fit) => fit.Candidates.Select(Row);

    private Cell[] Row(Candidate candidate, int rank) =>
        [
            new($"{candidate.Order}", Order: rank),
            Cell.Whole(candidate.Variant),
            Cell.Whole(candidate.Harmonics),
            new(result.TrendEnd(candidate) ?? Figures.None, candidate.Break),
            Cell.Fixed(candidate.LogLikelihood, decimals: 1),
            Cell.Fixed(candidate.Bic, decimals: 1),
        ];
}

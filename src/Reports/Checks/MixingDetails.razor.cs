using RoadRisk.Models.Inference;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Checks;

public sealed partial class MixingDetails
{
    private const int MaxRows = 20;

    private readonly Monitored[] all;
    private readonly Monitored[] unconverged;
    private readonly string noun;

    /// <param name="noun">What was monitored, such as "parameter".</param>
    internal MixingDetails(Mixing mixing, string noun)
    {
        all = mixing.Parameters;
        unconverged = mixing.Unconverged();
        this.noun = noun;
    }

    private string[] Headings => [$"Unconverged {noun}", "R-hat", "Bulk ESS", "Tail ESS"];

    private IEnumerable<string[]> Rows => unconverged.Take(MaxRows).Select(Row);

    private static string[] Row(Monitored monitored) =>
        [
            monitored.Name,
            Figures.Fixed(monitored.Convergence.Rhat, decimals: 3),
            Figures.Fixed(monitored.Convergence.EssBulk, decimals: 0),
            Figures.Fixed(monitored.Convergence.EssTail, decimals: 0),
        ];

    private Chart Rhats() => Histogram("Rank-normalised split R-hat", chains => chains.Rhat, Convergence.RhatLimit);

    private Chart SampleSizes() =>
        Histogram("Bulk effective sample size", chains => chains.EssBulk, Convergence.EssLimit);

    private Chart Histogram(string label, Func<Convergence, double> measure, double limit)
    {
        double[] values = [.. all.Select(monitored => measure(monitored.Convergence)).Where(double.IsFinite)];
        return Chart.Histogram(label, counted: $"{Phrases.Capitalised(noun)}s", values, limit, limitName: "Limit");
    }
}

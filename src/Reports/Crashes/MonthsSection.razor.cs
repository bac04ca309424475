using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Crashes;

public sealed partial class MonthsSection
{
    private readonly Preparation prepared;

    internal MonthsSection(Preparation prepared) => this.prepared = prepared;

    private Chart Counts()
    {
        var crashes = prepared.Crashes;
        List<Trace> lines =
        [
            ByMonth("All", Mark.Observed, crashes),
            ByMonth("With a position", Mark.Line, crashes.Where(crash => crash.Place is not null)),
        ];
        if (prepared.Network is not null)
        {
            lines.Add(ByMonth("On a road", Mark.Guide, crashes.Where(crash => crash.Snap is not null)));
        }

        return Chart.OverTime("Month", "Crashes", [.. lines]);
    }

    private Trace ByMonth(string name, Mark mark, IEnumerable<Crash> crashes)
    {
        var axis = prepared.Coverage.Months;
        var months = prepared.Coverage.Counts.Length;
        var byMonth = crashes.CountBy(crash => axis.IndexOf(crash.Date.ToDateTime(TimeOnly.MinValue))).ToDictionary();
        double[] counts = [.. Enumerable.Range(0, months).Select(month => (double)byMonth.GetValueOrDefault(month))];
        return new Trace(name, mark, Chart.Times(axis, first: 0, months), counts);
    }
}

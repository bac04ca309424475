using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Crashes;

public sealed partial class MonthsSection
{
    private readonly Preparation prepared;

    internal MonthsSection(Preparation prepared) => this.prepared = prepared;

    private string Unit => prepared.Coverage.HasMonths ? "Month" : "Year";

    private string Title => $"Crashes by {Unit.ToLowerInvariant()}";

    private Chart Counts()
    {
        var crashes = prepared.Counted;
        List<Trace> lines =
        [
            Line("All", Mark.Observed, crashes),
            Line("With a position", Mark.Line, crashes.Where(crash => crash.Place is not null)),
        ];
        if (prepared.Network is not null)
        {
            lines.Add(Line("On a road", Mark.Guide, crashes.Where(crash => crash.Snap is not null)));
        }

        if (prepared.Coverage.HasMonths)
        {
            return Chart.OverTime(Unit, "Crashes", [.. lines]);
        }

        return new Chart(Unit, "Crashes", [.. lines])
        {
            Ticks = [.. prepared.Coverage.Years.Select(year => $"{year}")],
        };
    }

    private Trace Line(string name, Mark mark, IEnumerable<Crash> crashes) =>
        prepared.Coverage.HasMonths ? ByMonth(name, mark, crashes) : ByYear(name, mark, crashes);

    private Trace ByYear(string name, Mark mark, IEnumerable<Crash> crashes)
    {
        var years = prepared.Coverage.Years.ToArray();
        var byYear = crashes.CountBy(crash => crash.Date.Year).ToDictionary();
        var counts = Array.ConvertAll(years, year => (double)byYear.GetValueOrDefault(year));
        return new Trace(name, mark, Chart.Ordinals(years.Length), counts);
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

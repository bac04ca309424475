using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Crashes;

/// <summary>What became of the rows of the crash records: in brief, as summary.json, and as the data-quality page.</summary>
internal sealed class QualityReport(Preparation prepared)
{
    private const int MaxPointsOnMap = 8000, MaxRoadsOnMap = 40_000;

    private readonly CrashTables tables = new(prepared);

    private int Located { get; } = prepared.Crashes.Count(crash => crash.Place is not null);

    private int Snapped { get; } = prepared.Crashes.Count(crash => crash.Snap is not null);

    public Publication Publish() => new(Digest(), tables.Tally(),
    [
        new(CrashTables.CrashesFile, tables.Crashes),
        new(ResultFile.Report, Render),
        new(ResultFile.Summary, SummaryJson),
        .. ResultFile.If(tables.WhyNoSites is null, CrashTables.SitesFile, tables.Sites),
        .. ResultFile.If(tables.WhyNoMonths is null, CrashTables.MonthsFile, tables.Months),
        .. ResultFile.If(tables.WhyNoMonths is null && tables.HasPlaces, CrashTables.PlacesFile, tables.Places),
        .. ResultFile.If(prepared.WhyNoDays() is null, CrashTables.DaysFile, tables.Days),
        new(CrashTables.NotesFile, () => CrashTables.NotesCsv(prepared.Notes)),
    ]);

    public Digest Digest() => new(
        $"{Words.Count(prepared.Rows, "row")} gave {Words.Count(prepared.Crashes.Length, "crash")}, from {prepared.Coverage.Months.Span(0, prepared.Coverage.Counts.Length - 1)}. "
            + $"{Located:N0} have a position{(prepared.Network is null ? "" : $", and {Snapped:N0} are on a road")}.",
        ["What became of them", "Rows"],
        [.. tables.Tally().Rows.Select(row => (string[])[$"{$"{row[0]}".Replace('_', ' ')}: {row[1]}", $"{row[2]:N0}"])],
        NameColumn: 0,
        [$"By severity: {Words.List(Severities().Where(kind => kind.Value > 0).Select(kind => $"{kind.Value:N0} {Json.Word(kind.Key).Replace('_', ' ')}"))}.", .. ((string?[])[tables.WhyNoSites, tables.WhyNoMonths, prepared.WhyNoDays()]).OfType<string>()],
        prepared.Choices,
        [.. prepared.Warnings, .. prepared.PartPeriods, .. tables.RecordingChanges()]);

    public byte[] SummaryJson() => Summary.ToJson("prepare", "none", 0, null, Digest(), new
    {
        prepared.Files,
        prepared.Rows,
        Crashes = prepared.Crashes.Length,
        Located,
        Snapped,
        Outcomes = Enum.GetValues<RowOutcome>().ToDictionary(Json.Word, outcome => prepared.Notes.Count(note => note.Outcome == outcome)),
        Severities = Severities().ToDictionary(kind => Json.Word(kind.Key), kind => kind.Value),
        prepared.Coverage.First,
        prepared.Coverage.Last,
        WholeYears = prepared.Coverage.WholeYears(),
        Roads = prepared.Network?.Roads.Length,
        Sites = prepared.Network?.Sites.Length,
        Zones = prepared.Zones.Count,
    });

    public byte[] Render()
    {
        var digest = Digest();
        var kinds = prepared.Notes.GroupBy(note => (note.Outcome, note.Reason)).OrderBy(kind => kind.Key.Outcome).ToArray();
        return Report.Render(
            "Quality of the crash records",
            Words.List(prepared.Files),
            digest,
            Page.Tiles(
                ($"{prepared.Crashes.Length:N0}", "crashes"),
                (Figures.Percent((double)Located / prepared.Crashes.Length), "have a position"),
                (prepared.Network is null ? Figures.None : Figures.Percent((double)Snapped / prepared.Crashes.Length), prepared.Network is null ? "no network was given" : "are on a road"),
                ($"{prepared.Coverage.WholeYears().Length}", "whole years")),
            [
                new("rows", "What became of the rows", $"""
                    <p>Rows read are those used, merged and left out. The other lines are crashes that still count wherever they can: one with no position counts by day, for example.</p>
                    <div class="scroll"><table id="tally" class="plain"><thead><tr><th scope="col">Outcome</th><th scope="col">Rows</th><th scope="col" class="screen">List</th></tr></thead><tbody>
                    {Html.Each(digest.Rows.Index(), row => $"<tr><th scope=\"row\">{row.Item[0]}</th><td>{row.Item[1]}</td><td class=\"screen\">{(row.Index == 0 ? Html.Empty
                        : Page.Download($"list-{row.Index}", $"{Json.Word(kinds[row.Index - 1].Key.Outcome)}.csv", CrashTables.NotesCsv(kinds[row.Index - 1])))}</td></tr>")}
                    </tbody></table></div>
                    {Page.List(digest.Evidence, "choices")}
                    """),
                OverTime(),
                Located == 0 ? null : new("where", "Where", Places().Figure("map", "The crashes and the roads", $"Up to {MaxPointsOnMap:N0} crashes are drawn. Clusters far from any road point to roads that the network lacks.")),
            ]);
    }

    private Dictionary<Severity, int> Severities() => Enum.GetValues<Severity>().Reverse().ToDictionary(severity => severity, severity => prepared.Crashes.Count(crash => crash.Severity == severity));

    private Section OverTime()
    {
        var (axis, months) = (prepared.Coverage.Months, prepared.Coverage.Counts.Length);
        double[] Count(Func<Crash, bool> which) => prepared.Crashes.Where(which).CountBy(crash => axis.IndexOf(crash.Date.ToDateTime(default))).ToDictionary() is var counts
            ? [.. Enumerable.Range(0, months).Select(month => (double)counts.GetValueOrDefault(month))] : [];
        var times = Chart.Times(axis, 0, months);
        return new Section("time", "Over time", new Chart("Month", "Crashes",
        [
            new Trace("All", Mark.Observed, times, Count(_ => true)),
            new Trace("With a position", Mark.Line, times, Count(crash => crash.Place is not null)),
            .. prepared.Network is null ? Array.Empty<Trace>() : [new Trace("On a road", Mark.Guide, times, Count(crash => crash.Snap is not null))],
        ])
        { IsOverTime = true }.Figure("counts", "Crashes by month", "A sudden dip is more often a gap in reporting than a safe month. Where the lines part, positions got worse, and every site will seem safer."));
    }

    private Map Places()
    {
        Crash[] shown = [.. prepared.Crashes.Where(crash => crash.Place is not null).Where((_, index) => index % (Located / MaxPointsOnMap + 1) == 0)];
        var roads = prepared.Network?.Roads.OrderByDescending(road => road.Metres).Take(MaxRoadsOnMap).ToArray() ?? [];
        return new Map(
            [.. roads.Select(road => new MapFeature(road.Name, [road.Path])), .. shown.Select(crash => MapFeature.At($"{crash.Id}, {crash.Date:yyyy-MM}", crash.Place ?? new Place(0, 0)))],
            AreAreas: false, "Crashes", [[.. roads.Select(_ => double.NaN), .. shown.Select(crash => crash.Snap is null && prepared.Network is not null ? 1.0 : 0)]], [], [])
        { Kinds = [prepared.Network is null ? "with a position" : "on a road", "too far from any road"] };
    }
}

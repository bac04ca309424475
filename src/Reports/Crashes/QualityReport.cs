using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Crashes;

/// <summary>
/// What became of the rows of the crash records: in brief, as summary.json, and as the data-quality page.
/// </summary>
internal sealed class QualityReport(Preparation prepared)
{
    private readonly CrashTables tables = new(prepared);
    private readonly int located = prepared.Crashes.Count(crash => crash.Place is not null);
    private readonly int snapped = prepared.Crashes.Count(crash => crash.Snap is not null);

    public Publication Publish()
    {
        var hasMonths = tables.WhyNoMonths is null;
        ResultFile[] files =
        [
            new(CrashTables.CrashesFile, tables.Crashes),
            new(ResultFile.Report, Render),
            new(ResultFile.Summary, SummaryJson),
            .. ResultFile.If(tables.WhyNoSites is null, CrashTables.SitesFile, tables.Sites),
            .. ResultFile.If(hasMonths, CrashTables.MonthsFile, tables.Months),
            .. ResultFile.If(hasMonths && tables.HasPlaces, CrashTables.PlacesFile, tables.Places),
            .. ResultFile.If(prepared.WhyNoDays() is null, CrashTables.DaysFile, tables.Days),
            new(CrashTables.NotesFile, () => CrashTables.NotesCsv(prepared.Notes)),
        ];
        return new Publication(Digest(), tables.Tally(), files);
    }

    public Digest Digest()
    {
        string?[] missingTables = [tables.WhyNoSites, tables.WhyNoMonths, prepared.WhyNoDays()];
        return new Digest(
            Headline(),
            Columns: ["What became of them", "Rows"],
            Rows: [.. tables.Tally().Rows.Select(FateInWords)],
            NameColumn: 0,
            Evidence: [BySeverity(), .. missingTables.OfType<string>().Distinct()],
            Choices: prepared.Choices,
            Warnings: [.. prepared.Warnings, .. prepared.PartPeriods, .. tables.RecordingChanges()]
        );
    }

    public byte[] SummaryJson()
    {
        int RowsWith(RowOutcome outcome) => prepared.Notes.Count(note => note.Outcome == outcome);

        var details = new
        {
            prepared.Files,
            prepared.Rows,
            Crashes = prepared.Crashes.Length,
            Located = located,
            Snapped = snapped,
            Outcomes = Enum.GetValues<RowOutcome>().ToDictionary(Json.Word, RowsWith),
            Severities = CrashesBySeverity(),
            prepared.Coverage.First,
            prepared.Coverage.Last,
            WholeYears = prepared.Coverage.WholeYears(),
            Roads = prepared.Network?.Roads.Length,
            Sites = prepared.Network?.Sites.Length,
            Zones = prepared.Zones.Count,
        };
        return Summary.ToJson("prepare", model: "none", seed: 0, mixing: null, Digest(), details);
    }

    public byte[] Render()
    {
        var digest = Digest();
        var report = new Report
        {
            Title = "Quality of the crash records",
            Subtitle = Words.List(prepared.Files),
            Digest = digest,
            Tiles = [.. Tiles()],
            Sections = [.. Sections(digest)],
        };
        return report.Render();
    }

    private IEnumerable<Tile> Tiles()
    {
        var crashes = prepared.Crashes.Length;
        yield return new($"{crashes:N0}", "crashes");
        yield return new(Figures.Percent((double)located / crashes), "have a position");
        yield return prepared.Network is null
            ? new(Figures.None, "no network was given")
            : new(Figures.Percent((double)snapped / crashes), "are on a road");
        yield return new($"{prepared.Coverage.WholeYears().Length}", "whole years");
    }

    private IEnumerable<Section> Sections(Digest digest)
    {
        yield return new("rows", "What became of the rows", new RowsSection(prepared, digest));
        yield return new("time", "Over time", new MonthsSection(prepared));
        if (located > 0)
        {
            yield return new("where", "Where", new CrashMapSection(prepared));
        }
    }

    private string Headline()
    {
        var rows = Words.Count(prepared.Rows, "row");
        var crashes = Words.Count(prepared.Crashes.Length, "crash");
        var coverage = prepared.Coverage;
        var span = coverage.HasMonths
            ? coverage.Months.Span(0, coverage.Counts.Length - 1)
            : Words.Years(coverage.First.Year, coverage.Last.Year);
        var onRoads = prepared.Network is null ? "" : $", and {snapped:N0} are on a road";
        return $"{rows} gave {crashes}, from {span}. {located:N0} have a position{onRoads}.";
    }

    /// <param name="tally">An outcome, a reason and a count.</param>
    private static string[] FateInWords(object?[] tally)
    {
        var outcome = Spaced($"{tally[0]}");
        return [$"{outcome}: {tally[1]}", $"{tally[2]:N0}"];
    }

    private string BySeverity()
    {
        var present = CrashesBySeverity().Where(severity => severity.Value > 0);
        var counts = present.Select(severity => $"{severity.Value:N0} {Spaced(severity.Key)}");
        return $"By severity: {Words.List(counts)}.";
    }

    /// <summary>Worst first, by each severity's word in JSON.</summary>
    private Dictionary<string, int> CrashesBySeverity()
    {
        int CrashesOf(Severity severity) => prepared.Crashes.Count(crash => crash.Severity == severity);

        return Enum.GetValues<Severity>().Reverse().ToDictionary(Json.Word, CrashesOf);
    }

    private static string Spaced(string word) => word.Replace('_', ' ');
}

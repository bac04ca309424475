using System.Text.Json;

namespace RoadRisk.Tests.Cli;

/// <summary>Reads the summary.json of a command that ran a whole study.</summary>
internal static class StudySummary
{
    public static JsonElement Analysis(this Command run, string name) =>
        run.Summary.GetProperty("analyses").GetProperty(name);

    /// <summary>Each analysis's status, in the summary's order, with spaces between them.</summary>
    public static string Statuses(this Command run)
    {
        var analyses = run.Summary.GetProperty("analyses").EnumerateObject();
        return string.Join(' ', analyses.Select(analysis => Service.Text(analysis.Value, "status")));
    }

    /// <summary>How the analysis's one earlier forecast did against the data that came after it.</summary>
    public static JsonElement RecordedScore(this Command run, string analysis)
    {
        var record = run.Analysis(analysis).GetProperty("record");
        return record.EnumerateArray().Single().GetProperty("score");
    }
}

using System.Text;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Tests.Data.Crashes;

/// <summary>The severities of one table's rows, with all that was said in reading them.</summary>
internal sealed record SeverityReading(Severity[] Rows, List<string> Warnings, Finding Finding)
{
    /// <summary>The rows' severities with spaces between.</summary>
    public string Text => string.Join(' ', Rows);

    public static SeverityReading Of(string csv, CrashOptions? options = null)
    {
        var log = new ReadingLog();
        options = (options ?? new CrashOptions()) with { Table = new TableOptions { Log = log } };
        var crashes = CrashTable.Open("crashes.csv", Encoding.UTF8.GetBytes(csv), options, warnings: []).Single();
        var warnings = new List<string>();
        var rows = SeverityReader.Read(crashes, crashes.Options, choices: [], warnings);
        return new SeverityReading(rows, warnings, log.Findings.Single(finding => finding.Role == "severity"));
    }

    /// <summary>A table with a date added to each row. The rows have | between them.</summary>
    public static string Dated(string header, string rows) =>
        $"date,{header}\n" + string.Concat(rows.Split('|').Select(row => $"2020-01-13,{row}\n"));

    public static CrashOptions OptionsOf(IEnumerable<Answer> answers)
    {
        var byKey = answers.ToDictionary(answer => answer.Key, answer => answer.Value);
        return new CrashOptions
        {
            Severity = byKey.GetValueOrDefault("severity"),
            SeverityCodes = byKey.GetValueOrDefault("severity_codes"),
            Killed = byKey.GetValueOrDefault("killed"),
            Serious = byKey.GetValueOrDefault("serious"),
            Slight = byKey.GetValueOrDefault("slight"),
            Injured = byKey.GetValueOrDefault("injured"),
        };
    }
}

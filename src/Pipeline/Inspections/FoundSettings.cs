using System.Text.Json.Nodes;
using RoadRisk.Data.Roles;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Inspections;

/// <summary>Writes what the readers found into a study.json. A setting that is there already always stays.</summary>
internal static class FoundSettings
{
    public static void Add(JsonObject root, Analysis analysis, UserFile[] files, IReadOnlyList<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        var section = StudySettings.Open(root, analysis.Name);
        var extraRoles = analysis.Options.Where(option => option.IsFile).Select(option => option.Key).ToHashSet();
        foreach (var extra in files.Where(file => extraRoles.Contains(file.Role)))
        {
            section.TryAdd(extra.Role, extra.Name);
        }

        var main = files.Where(file => !extraRoles.Contains(file.Role)).ToArray();
        if (analysis is PrepareAnalysis)
        {
            AddForRecords(section, main, findings);
        }
        else if (main is [var table])
        {
            AddForTable(section, analysis, table, findings);
        }
    }

    /// <summary>
    /// The files of crashes are not named as the only ones, so that next year's is read when it comes.
    /// </summary>
    private static void AddForRecords(JsonObject section, UserFile[] records, IReadOnlyList<Finding> findings)
    {
        var ownKeys = FileSettings.Options.Select(option => option.Key).ToHashSet();
        foreach (var finding in findings)
        {
            var isOfCrashes = records.Any(file => IsOf(finding, file));
            foreach (var (key, value) in finding.Answers)
            {
                if (!ownKeys.Contains(key))
                {
                    section.TryAdd(key, value);
                }
                else if (isOfCrashes && !section.ContainsKey(key))
                {
                    var byFile = StudySettings.Open(section, FileSettings.Key);
                    StudySettings.Open(byFile, finding.File).TryAdd(key, value);
                }
            }
        }
    }

    private static void AddForTable(
        JsonObject section,
        Analysis analysis,
        UserFile table,
        IReadOnlyList<Finding> findings
    )
    {
        section.TryAdd("file", table.Name);

        var keys = analysis.Options.Where(option => option.ReadsFile).Select(option => option.Key).ToHashSet();
        var answers = findings.Where(finding => IsOf(finding, table)).SelectMany(finding => finding.Answers);
        foreach (var (key, value) in answers.Where(answer => keys.Contains(answer.Key)))
        {
            section.TryAdd(key, value);
        }
    }

    /// <summary>Whether it is about the file, or about a table inside it.</summary>
    private static bool IsOf(Finding finding, UserFile file) =>
        finding.File == file.Name || finding.File.StartsWith($"{file.Name}/", StringComparison.Ordinal);
}

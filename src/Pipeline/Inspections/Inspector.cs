using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Data.Roles;
using RoadRisk.Models;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Inspections;

/// <summary>Chooses and reads a study's files exactly as its runs would, and stops before any fit.</summary>
internal sealed class Inspector(StudyFiles study)
{
    /// <summary>What an analyst checks first. Other roles follow in the order in which they were found.</summary>
    private static readonly string[] FirstRoles = ["kind", "publisher", "crash id", "date", "position", "severity"];

    private readonly List<(Analysis Analysis, UserFile File)> uses = [];
    private readonly List<Finding> findings = [];
    private readonly List<InspectedAnalysis> readings = [];

    /// <summary>The study's own study.json, which is empty if it has none.</summary>
    public static async Task<JsonObject> SettingsOfAsync(StudyFiles study)
    {
        if (Array.Find(study.Files, file => IsSettings(study.NameOf(file))) is not { } file)
        {
            return [];
        }

        StudySettings.CheckSize(file.Bytes);
        return StudySettings.Parse(await study.ReadAsync(file));
    }

    public static bool IsSettings(string name) =>
        name.Equals(StudySettings.FileName, StringComparison.OrdinalIgnoreCase);

    /// <param name="settings">The study.json to which the findings are added.</param>
    public async Task<Inspection> InspectAsync(JsonObject settings)
    {
        // The crash records come first, since the other analyses may be made from them.
        foreach (var analysis in Analyses.All.OrderBy(analysis => analysis is not PrepareAnalysis))
        {
            await ReadAsync(analysis, settings);
        }

        NoteUnused();
        return new Inspection([.. Files()], [.. readings], [.. study.Notices], settings);
    }

    private static int PlaceInList(Finding finding)
    {
        var place = Array.IndexOf(FirstRoles, finding.Role);
        return place >= 0 ? place : FirstRoles.Length;
    }

    private static InspectedRole RoleOf(Finding finding) =>
        new(finding.Role, finding.Taken, finding.Evidence, finding.Samples, finding.RunnersUp, finding.Doubt);

    private async Task ReadAsync(Analysis analysis, JsonObject settings)
    {
        var log = new ReadingLog();
        UserFile[] files = [];
        try
        {
            var settled = await study.SettingsAsync(analysis);
            files = await analysis.ChooseFilesAsync(study, settled);
            uses.AddRange(files.Select(file => (analysis, file)));
            if (files.Length > 0 && analysis.Read(files, settled, log) is { } reading)
            {
                readings.Add(
                    new(analysis.Name, reading.Headline, Problem: null, [.. reading.Choices], [.. reading.Warnings])
                );
            }
        }
        catch (InputException error)
        {
            // A fault that every analysis trips over, such as broken JSON, is told once.
            if (!readings.Exists(earlier => earlier.Problem == error.Message))
            {
                readings.Add(new(analysis.Name, Headline: null, error.Message, Choices: [], Warnings: []));
            }
        }

        findings.AddRange(log.Findings);
        FoundSettings.Add(settings, analysis, files, log.Findings);
    }

    /// <summary>A table that no analysis recognised may only be waiting for the answer to a question.</summary>
    private void NoteUnused()
    {
        var used = uses.Select(use => use.File.Name).ToHashSet();
        var unused = DataFiles().Where(name => !used.Contains(name));
        if (unused.Any() && !readings.Exists(reading => reading.Problem is not null))
        {
            study.Notices.Add(
                $"No analysis would use {Words.List(unused)}. To see why a table is not recognised, give it to its "
                    + "analysis's own command, such as roadrisk prepare or roadrisk zones."
            );
        }
    }

    private IEnumerable<string> DataFiles()
    {
        var names = study.Files.Where(file => !study.IsSidecar(file)).Select(study.NameOf);
        return names.Where(name => !IsSettings(name)).Order(StringComparer.Ordinal);
    }

    /// <summary>Each of the study's files by name, followed by any tables that were found inside it.</summary>
    private IEnumerable<InspectedFile> Files()
    {
        foreach (var name in DataFiles())
        {
            yield return Describe(name, container: name);

            var members = findings.Select(finding => finding.File).Distinct();
            foreach (var member in members.Where(member => member.StartsWith($"{name}/", StringComparison.Ordinal)))
            {
                yield return Describe(member, container: name);
            }
        }
    }

    private InspectedFile Describe(string name, string container)
    {
        var own = uses.FindAll(use => use.File.Name == container);
        var found = findings.Where(finding => finding.File == name).DistinctBy(finding => finding.Role).ToArray();
        var columns = found.SelectMany(finding => finding.TableColumns);
        var taken = found.SelectMany(finding => finding.Columns);
        return new InspectedFile(
            Name: name,
            TakenAs: own.Count == 0 ? null : own[0].File.Role,
            UsedBy: [.. own.Select(use => use.Analysis.Name).Distinct()],
            Roles: [.. found.OrderBy(PlaceInList).Select(RoleOf)],
            OtherColumns: [.. columns.Except(taken)]
        );
    }
}

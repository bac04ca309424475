using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Studies;

/// <summary>
/// Chooses an analysis's main table where study.json names none: the newest one that the analysis recognises. Where no
/// analysis recognises the newest upload, the first analysis takes it, so that it ends as a failed run with the
/// reader's message and is not passed over in silence.
/// </summary>
internal sealed class MainTable(StudyFiles study, Analysis analysis)
{
    private static readonly string[] Extensions =
    [
        ".csv",
        ".tsv",
        ".txt",
        ".tab",
        ".xlsx",
        ".xlsm",
        ".xls",
        ".ods",
        ".gz",
        ".zip",
        "",
    ];

    /// <summary>Null if the study has no table for the analysis. Leaves a notice if it has several.</summary>
    public async Task<Artifact?> ChooseAsync()
    {
        // Crash records can look like any table, and are for prepare to turn into one.
        var records = await CrashRecordsAsync();
        var tables = Array.FindAll(study.Files, file => HasTableExtension(file) && !records.Contains(file));
        var newestUpload = Array.FindAll(tables, file => IsRecent(file, newest: tables[0]));

        var chosen = await FirstRecognisedAsync(newestUpload);
        if (chosen is null && await IsLeftToThisAnalysisAsync(newestUpload, records))
        {
            chosen = newestUpload[0];
        }

        chosen ??= await FirstRecognisedAsync(tables.Skip(newestUpload.Length));
        if (chosen is null)
        {
            return null;
        }

        var older = tables.Skip(Array.IndexOf(tables, chosen) + 1);
        if (await FirstRecognisedAsync(older) is not null)
        {
            study.Notices.Add(
                $"{analysis.Name} uses {study.NameOf(chosen)}, the newest table that suits it. "
                    + $"To use another, name it as \"file\" in {StudySettings.FileName}."
            );
        }

        return chosen;
    }

    private static bool HasTableExtension(Artifact file) =>
        Extensions.Contains(Path.GetExtension(file.Name).ToLowerInvariant());

    /// <summary>Whether the file came with <paramref name="newest"/>, or after it.</summary>
    private bool IsRecent(Artifact file, Artifact newest) => newest.Modified - file.Modified <= study.Together;

    private async Task<Artifact[]> CrashRecordsAsync()
    {
        var settled = await study.SettingsAsync(Analyses.Named(PrepareAnalysis.Section));
        var settings = StudySettings.Read<CrashSettings>(settled);
        var records = await CrashFiles.ChooseAsync(study, settings, withNetwork: false, withZones: false);

        var names = Array.ConvertAll(records, record => record.Name);
        return Array.FindAll(study.Files, file => names.Contains(study.NameOf(file)));
    }

    /// <summary>Whether this is the first analysis, and nothing else has a use for the newest upload.</summary>
    private async Task<bool> IsLeftToThisAnalysisAsync(Artifact[] newestUpload, Artifact[] records)
    {
        if (newestUpload.Length == 0 || analysis != Analyses.All[0])
        {
            return false;
        }

        var hasRecentRecords = Array.Exists(records, file => IsRecent(file, newest: newestUpload[0]));
        return !hasRecentRecords && !await IsWantedByAnotherAsync(newestUpload);
    }

    private async Task<bool> IsWantedByAnotherAsync(Artifact[] tables)
    {
        foreach (var table in tables.Where(StudyFiles.IsWithinLimit))
        {
            var bytes = await study.ReadAsync(table);
            foreach (var other in Analyses.All.Skip(1))
            {
                if (await RecognisesAsync(other, table) || other.RecognisesExtra(study.NameOf(table), bytes))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private async Task<Artifact?> FirstRecognisedAsync(IEnumerable<Artifact> tables)
    {
        foreach (var table in tables.Where(StudyFiles.IsWithinLimit))
        {
            if (await RecognisesAsync(analysis, table))
            {
                return table;
            }
        }

        return null;
    }

    private async Task<bool> RecognisesAsync(Analysis judge, Artifact table)
    {
        var bytes = await study.ReadAsync(table);
        var settings = await study.SettingsAsync(judge);
        return judge.Recognises(study.NameOf(table), bytes, settings);
    }
}

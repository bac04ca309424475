using System.Text.Json;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Studies;

internal static class StudyRequests
{
    /// <summary>
    /// A request for each analysis that the study's files allow. One whose settings or files are at fault carries the
    /// reason.
    /// </summary>
    public static async Task<List<RunRequest>> OfAsync(
        Backend backend,
        Study study,
        StudyFiles files,
        IEnumerable<Analysis> analyses,
        DateTimeOffset requested,
        FitReuse reuse = FitReuse.OnUpload
    )
    {
        var requests = new List<RunRequest>();
        foreach (var analysis in analyses)
        {
            try
            {
                var settings = await files.SettingsAsync(analysis);
                var chosen = await analysis.ChooseFilesAsync(files, settings);
                if (chosen.Length > 0)
                {
                    var request = new RunRequest(study.Id(), analysis, chosen, settings, requested);
                    requests.Add(await CarriedFit.AddAsync(backend, request, reuse));
                }
            }
            catch (InputException error)
            {
                // A fault that every analysis trips over, such as broken JSON, is one failed run.
                if (!requests.Exists(request => request.Refusal == error.Message))
                {
                    var noSettings = JsonElement.Parse("{}");
                    requests.Add(new RunRequest(study.Id(), analysis, Files: [], noSettings, requested, error.Message));
                }
            }
        }

        // A file is only known to be unused once every analysis has chosen, and none was refused.
        var everyAnalysisChose = analyses.Count() == Analyses.All.Count;
        var noneWasRefused = requests.TrueForAll(request => request.Refusal is null);
        if (everyAnalysisChose && noneWasRefused && requests.Count > 0)
        {
            NoteUnusedFiles(files, requests);
        }

        return requests;
    }

    private static void NoteUnusedFiles(StudyFiles files, List<RunRequest> requests)
    {
        var taken = requests.SelectMany(request => request.Files).Select(file => file.Name);
        var used = taken.Append(StudySettings.FileName);
        var inputs = files.Files.Where(file => !files.IsSidecar(file));
        var unused = inputs.Select(files.NameOf).Except(used, StringComparer.OrdinalIgnoreCase).ToArray();
        if (unused.Length > 0)
        {
            files.Notices.Add(
                $"No analysis used {Words.List(unused)}. To find out why a table was not recognised, "
                    + $"give it to its analysis's own command, or name it as \"file\" in {StudySettings.FileName}."
            );
        }
    }
}

using System.Text.Json;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Studies;

internal static class StudyRequests
{
    /// <summary>A request for each analysis that the study's files allow. One whose settings or files are at fault carries the reason.</summary>
    public static async Task<List<RunRequest>> OfAsync(Backend backend, Study study, StudyFiles files, IEnumerable<Analysis> analyses, DateTimeOffset requested, FitReuse reuse = FitReuse.OnUpload)
    {
        var requests = new List<RunRequest>();
        foreach (var analysis in analyses)
        {
            try
            {
                var settings = await files.SettingsAsync(analysis);
                if (await analysis.ChooseFilesAsync(files, settings) is { Length: > 0 } chosen)
                {
                    requests.Add(await CarriedFit.AddAsync(backend, new RunRequest(study.Id(), analysis, chosen, settings, requested), reuse));
                }
            }
            catch (InputException error)
            {
                // A fault that every analysis trips over, such as broken JSON, is one failed run.
                if (!requests.Exists(request => request.Refusal == error.Message))
                {
                    requests.Add(new RunRequest(study.Id(), analysis, [], JsonElement.Parse("{}"), requested, error.Message));
                }
            }
        }

        var used = requests.SelectMany(request => request.Files).Select(file => file.Name).Append(StudySettings.FileName);
        if (analyses.Count() == Analyses.All.Count && requests.Count > 0 && requests.TrueForAll(request => request.Refusal is null)
            && files.Files.Select(files.NameOf).Except(used, StringComparer.OrdinalIgnoreCase).ToArray() is { Length: > 0 } unused)
        {
            files.Notices.Add($"No analysis used {Words.List(unused)}. To find out why a table was not recognised, give it to its analysis's own command, or name it as \"file\" in {StudySettings.FileName}.");
        }

        return requests;
    }
}

using System.Text.Json;
using RoadRisk.Data;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Studies;

internal static class StudyRequests
{
    /// <summary>A request for each analysis that the study's files allow. One whose settings or files are at fault carries the reason.</summary>
    public static async Task<List<RunRequest>> OfAsync(Backend backend, Study study, StudyFiles files, IEnumerable<Analysis> analyses, DateTimeOffset requested, bool isTimer = false)
    {
        var requests = new List<RunRequest>();
        foreach (var analysis in analyses)
        {
            try
            {
                var settings = await files.SettingsAsync(analysis);
                if (await analysis.ChooseFilesAsync(files, settings) is { Length: > 0 } chosen)
                {
                    requests.Add(await CarriedFit.AddAsync(backend, new RunRequest(study.Id(), analysis, chosen, settings, requested), isTimer));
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

        return requests;
    }
}

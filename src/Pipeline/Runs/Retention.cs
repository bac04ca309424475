namespace RoadRisk.Pipeline.Runs;

/// <summary>Draws are nearly all of a run's size, and nothing but their download needs them once it has succeeded.</summary>
internal static class Retention
{
    /// <summary>Deletes the draws of the study's runs that succeeded more than <paramref name="age"/> ago, apart from its latest.</summary>
    public static async Task DeleteOldDrawsAsync(Backend backend, string study, TimeSpan age)
    {
        var latest = await backend.Tables.LatestAsync(study);
        foreach (var run in await backend.Tables.RunsAsync(study))
        {
            if (run.Status == RunStatus.Succeeded && run.Finished + age <= backend.Clock.GetUtcNow() && !Array.Exists(latest, current => current.Run == run.Run))
            {
                foreach (var file in await backend.Artifacts.ListAsync(new RunRef(study, run.Run, run.Analysis, "").File("draws/")))
                {
                    await backend.Artifacts.DeleteAsync(file.Name);
                }
            }
        }
    }
}

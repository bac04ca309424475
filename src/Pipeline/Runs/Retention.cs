using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Runs;

/// <summary>
/// Draws are nearly all of a run's size, and nothing but their download needs them once it has succeeded.
/// </summary>
internal static class Retention
{
    /// <summary>
    /// Deletes the draws of the study's runs that succeeded more than <paramref name="age"/> ago, apart from its
    /// latest.
    /// </summary>
    public static async Task DeleteOldDrawsAsync(Backend backend, string study, TimeSpan age)
    {
        var latest = await backend.Tables.LatestAsync(study);
        foreach (var run in await backend.Tables.RunsAsync(study))
        {
            var isOld = run.Status == RunStatus.Succeeded && run.Finished + age <= backend.Clock.GetUtcNow();
            var isLatest = Array.Exists(latest, current => current.Run == run.Run);
            if (isOld && !isLatest)
            {
                await DeleteDrawsAsync(backend.Artifacts, new RunRef(study, run.Run, run.Analysis, Instance: ""));
            }
        }
    }

    private static async Task DeleteDrawsAsync(IArtifactStore store, RunRef run)
    {
        foreach (var file in await store.ListAsync(run.File("draws/")))
        {
            await store.DeleteAsync(file.Name);
        }
    }
}

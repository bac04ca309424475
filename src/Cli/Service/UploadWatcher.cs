using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Service;

/// <summary>Does on one machine what Event Grid does in Azure. It starts knowing of no file, so it also finds those that came while it was down.</summary>
internal sealed class UploadWatcher(IArtifactStore store, Launcher launcher, TimeSpan quiet)
{
    private HashSet<Artifact> seen = [];

    public async Task PollAsync()
    {
        var files = await store.ListAsync(Study.Uploads);
        var changed = files.Where(file => !seen.Contains(file)).Select(file => file.Name[Study.Uploads.Length..]).Where(StudyFiles.IsInput);
        foreach (var path in changed.DistinctBy(Study.OfUpload))
        {
            await launcher.OnUploadAsync(path, quiet);
        }

        seen = [.. files];
    }
}

using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Service;

/// <summary>
/// Does on one machine what Event Grid does in Azure. It starts knowing of no file, so it also finds those that came
/// while it was down.
/// </summary>
internal sealed class UploadWatcher(IArtifactStore store, Launcher launcher, TimeSpan quiet)
{
    private HashSet<Artifact> seen = [];

    public async Task PollAsync()
    {
        var files = await store.ListAsync(Study.Uploads);
        var changed = files.Where(file => !seen.Contains(file));
        var paths = changed.Select(file => file.Name[Study.Uploads.Length..]).Where(StudyFiles.IsInput);

        // One event for each study is enough, since it then looks at all of its files.
        foreach (var path in paths.DistinctBy(Study.OfUpload))
        {
            await launcher.OnUploadAsync(path, quiet);
        }

        seen = [.. files];
    }
}

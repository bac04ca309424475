namespace RoadRisk.Tests.Compatibility;

/// <summary>
/// Stored runs are reused while an analysis's model version stands, so its tables must stay identical until it rises.
/// After that, they must still have every file, column and key.
/// </summary>
public sealed class ReleasedTablesTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string, string> Cases() =>
        [
            .. from commit in Release.Commits
            from recorded in new Release(commit).Recording.Cases
            select (commit, recorded.Name),
        ];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task A_released_command_gives_its_recorded_tables_by_flags_and_by_study_json(
        string commit,
        string name
    )
    {
        var release = new Release(commit);
        var recorded = release.Recording.Cases.Single(other => other.Name == name);
        var likeness = release.LikenessOf(recorded.Analysis(), recorded.UsesTrainer);
        var expected = Path.Combine(release.Unpack(RecordingFiles.Tables, scratch["tables"]), name);
        release.Unpack(RecordingFiles.Inputs, scratch["inputs"]);

        await RunAsync(recorded.Words());
        Kept.Files(expected, scratch["out"], likeness);

        // The store stays, so settings that mean the same find the same run and cost nothing.
        foreach (var file in Directory.GetFiles(expected))
        {
            File.Delete(Path.Combine(scratch["out"], Path.GetFileName(file)));
        }

        var form = new StudyJsonForm(release, recorded);
        scratch.Write("inputs/study.json", form.Settings.ToJsonString());
        await RunAsync(form.Arguments);
        Kept.Files(expected, scratch["out"], likeness);
    }

    private Task<Command> RunAsync(IEnumerable<string> words) =>
        Command.RunAsync(scratch["out"], RecordedCase.Locate(words, scratch["inputs"]));
}

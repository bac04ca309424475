using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Studies;

/// <summary>status.json: which folder a study's id stands for, and what its last check had to say.</summary>
internal sealed record StudyStatus(string Folder, DateTimeOffset? Checked, string[] Notices)
{
    public static string NameOf(string id) => $"runs/{id}/status.json";

    public static StudyStatus Unchecked(string folder) => new(folder, Checked: null, Notices: []);

    /// <summary>Leaves a status that exists as it is.</summary>
    public static Task RegisterAsync(IArtifactStore store, Study study) =>
        store.PutAsync(NameOf(study.Id()), Unchecked(study.Folder));

    /// <summary>Does nothing if a later check has been recorded.</summary>
    public static Task RecordAsync(IArtifactStore store, Study study, DateTimeOffset time, string[] notices)
    {
        var status = new StudyStatus(study.Folder, time, notices);
        var name = NameOf(study.Id());
        return store.ChangeAsync<StudyStatus>(name, present => present?.Checked > time ? present : status);
    }
}

using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Studies;

/// <summary>status.json: which folder a study's id stands for, and what its last check had to say.</summary>
internal sealed record StudyStatus(string Folder, DateTimeOffset? Checked, string[] Notices)
{
    public static string NameOf(string id) => $"runs/{id}/status.json";

    public static Task RegisterAsync(IArtifactStore store, Study study) => store.PutAsync(NameOf(study.Id()), new StudyStatus(study.Folder, null, []));

    public static Task RecordAsync(IArtifactStore store, Study study, DateTimeOffset time, string[] notices) =>
        store.ChangeAsync<StudyStatus>(NameOf(study.Id()), present => present?.Checked > time ? present : new StudyStatus(study.Folder, time, notices));
}

namespace RoadRisk.Pipeline.Runs;

/// <summary>Finds a run's files by their roles, and hands them to the readers, which know nothing of roles.</summary>
internal static class UserFiles
{
    /// <summary>For a role that at most one file has.</summary>
    public static UserFile? Find(this UserFile[] files, string role) => Array.Find(files, file => file.Role == role);

    public static (string Name, byte[] Bytes)[] ContentsOf(this UserFile[] files, string role) =>
        [.. files.Where(file => file.Role == role).Select(Content)];

    public static (string Name, byte[] Bytes) Content(this UserFile file) => (file.Name, file.Bytes);
}

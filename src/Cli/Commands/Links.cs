namespace RoadRisk.Cli.Commands;

internal static class Links
{
    /// <summary>The file that a symbolic link leads to, or the file itself if it is no link.</summary>
    public static FileInfo Follow(FileInfo file) => file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
}

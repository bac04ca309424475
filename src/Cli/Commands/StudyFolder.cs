using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>A folder on this machine as a study's files.</summary>
internal static class StudyFolder
{
    private const int MaxDepth = 4;

    /// <param name="output">Is left out if it lies inside, as is any other folder of results.</param>
    public static StudyFiles Open(string path, string output, JsonObject overrides)
    {
        static string Full(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (!Directory.Exists(path) || Full(path) == Full(output))
        {
            throw new InputException(Directory.Exists(path) ? "--out must not be the study's own folder, where the results would be taken for inputs. Give a folder inside it, or elsewhere."
                : File.Exists(path) ? $"{path} is a file. Name the folder that holds the study's files." : $"There is no folder {Models.Words.Quote(path)}. Check its name.");
        }

        IEnumerable<FileInfo> Below(DirectoryInfo folder, int depth) => folder.EnumerateFiles().Where(file => StudyFiles.IsInput(file.Name)).Concat(folder.EnumerateDirectories()
            .Where(inner => depth < MaxDepth && StudyFiles.IsInput(inner.Name) && Full(inner.FullName) != Full(output) && !Directory.Exists(new ResultFolder(inner.FullName, []).Store)).SelectMany(inner => Below(inner, depth + 1)));

        // One past the limit is enough to refuse a folder that is no study.
        var paths = Below(new DirectoryInfo(path), 0).Take(StudyFiles.MaxFiles + 1).Select(file => (file.FullName, Target: file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file)).Where(file => file.Target.Exists)
            .ToDictionary(file => new Artifact(SafeNames.Escape(Path.GetRelativePath(path, file.FullName).Replace('\\', '/')), file.Target.Length, file.Target.LastWriteTimeUtc), file => file.FullName);
        return new StudyFiles("", paths.Keys, async file => (await InputFiles.ReadAsync("", paths[file])).Bytes) { Together = TimeSpan.MaxValue, Overrides = overrides };
    }
}

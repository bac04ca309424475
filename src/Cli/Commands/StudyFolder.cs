using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>A folder on this machine as a study's files.</summary>
internal static class StudyFolder
{
    /// <summary>How many folders deep files are looked for. It also ends any loop of links.</summary>
    private const int MaxDepth = 4;

    /// <param name="output">Is left out if it lies inside, as is any other folder of results.</param>
    public static StudyFiles Open(string path, string output, JsonObject overrides)
    {
        if (Directory.Exists(path) && IsSameFolder(path, output))
        {
            throw new InputException(
                "--out must not be the study's own folder, where the results would be taken for inputs. "
                    + "Give a folder inside it, or elsewhere."
            );
        }

        return Of(PathsIn(path, output), overrides);
    }

    /// <summary>The path of each of a folder's input files, by its name in the study.</summary>
    public static Dictionary<string, string> PathsIn(string path, string? output = null)
    {
        Check(path);

        // One past the limit is enough to refuse a folder that is no study.
        var found = InputsBelow(new DirectoryInfo(path), output, depth: 0).Take(StudyFiles.MaxFiles + 1);
        return found.ToDictionary(
            file => Path.GetRelativePath(path, file.FullName).Replace('\\', '/'),
            file => file.FullName
        );
    }

    /// <param name="settings">Stands for the study's study.json, which must then not be among the paths.</param>
    public static StudyFiles Of(Dictionary<string, string> paths, JsonObject overrides, byte[]? settings = null)
    {
        var readers = new Dictionary<Artifact, Func<Task<byte[]>>>();
        foreach (var (name, path) in paths)
        {
            var target = Links.Follow(new FileInfo(path));
            if (target.Exists)
            {
                readers.Add(new Artifact(SafeNames.Escape(name), target.Length, target.LastWriteTimeUtc), () =>
                    ReadAsync(path)
                );
            }
        }

        if (settings is not null)
        {
            var file = new Artifact(StudySettings.FileName, settings.Length, DateTimeOffset.UnixEpoch);
            readers.Add(file, () => Task.FromResult(settings));
        }

        // However long apart its files were saved, a folder counts as one upload.
        return new StudyFiles(prefix: "", readers.Keys, file => readers[file]())
        {
            Together = TimeSpan.MaxValue,
            Overrides = overrides,
        };
    }

    private static void Check(string path)
    {
        if (File.Exists(path))
        {
            throw new InputException($"{path} is a file. Name the folder that holds the study's files.");
        }

        if (!Directory.Exists(path))
        {
            throw new InputException($"There is no folder {Words.Quote(path)}. Check its name.");
        }
    }

    private static IEnumerable<FileInfo> InputsBelow(DirectoryInfo folder, string? output, int depth)
    {
        var own = folder.EnumerateFiles().Where(file => StudyFiles.IsInput(file.Name));
        if (depth >= MaxDepth)
        {
            return own;
        }

        var inner = folder.EnumerateDirectories().Where(child => HoldsInputs(child, output));
        return own.Concat(inner.SelectMany(child => InputsBelow(child, output, depth + 1)));
    }

    private static bool HoldsInputs(DirectoryInfo folder, string? output)
    {
        var isOutput = output is not null && IsSameFolder(folder.FullName, output);
        if (!StudyFiles.IsInput(folder.Name) || isOutput)
        {
            return false;
        }

        var holdsEarlierResults = Directory.Exists(new ResultFolder(folder.FullName).Store);
        return !holdsEarlierResults;
    }

    private static bool IsSameFolder(string first, string second) => InFull(first) == InFull(second);

    private static string InFull(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    private static async Task<byte[]> ReadAsync(string path)
    {
        var file = await InputFiles.ReadAsync(role: "", path);
        return file.Bytes;
    }
}

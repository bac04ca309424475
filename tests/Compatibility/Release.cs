using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Pipeline;

namespace RoadRisk.Tests.Compatibility;

/// <summary>
/// A released commit, as its folder in Releases records it. The tests hold today's code to each of them.
/// </summary>
internal sealed class Release
{
    private static readonly string Releases = Path.Combine(Needs.Root, "tests/Compatibility/Releases");

    private readonly string folder;

    public Release(string commit)
    {
        folder = Path.Combine(Releases, commit);
        var index = File.ReadAllText(Path.Combine(folder, RecordingFiles.Index));
        Recording = JsonSerializer.Deserialize<Recording>(index, Recording.Format)
            ?? throw new InvalidDataException($"The recording of {commit} is empty.");
    }

    public static string[] Commits => [.. new DirectoryInfo(Releases).GetDirectories().Select(release => release.Name)];

    public Recording Recording { get; }

    public bool HasSameReaders => Recording.ReadersVersion == Readers.Version;

    /// <summary>Whether the analysis still claims that the same input gives the same files.</summary>
    public bool HasSameModel(string analysis) =>
        Analyses.Named(analysis).ModelVersion == Recording.ModelVersions[analysis];

    /// <summary>How closely a result that is computed today, on this machine, must follow the recorded one.</summary>
    public Likeness LikenessOf(string analysis, bool usesTrainer = false)
    {
        if (!HasSameModel(analysis))
        {
            return Likeness.SameColumns;
        }

        var isSameMachine = Recording.Arithmetic.Matches(Arithmetic.OfThisMachine, usesTrainer);
        if (!isSameMachine)
        {
            return Likeness.SameForecast;
        }

        return HasSameReaders ? Likeness.Identical : Likeness.SameNumbers;
    }

    /// <summary>Returns the destination.</summary>
    public string Unpack(string archive, string destination)
    {
        ZipFile.ExtractToDirectory(Path.Combine(folder, archive), destination);
        return destination;
    }

    /// <summary>One of the files in <see cref="RecordingFiles.Contracts"/>.</summary>
    public string Contract(string name)
    {
        using var archive = ZipFile.OpenRead(Path.Combine(folder, RecordingFiles.Contracts));
        var entry = archive.GetEntry(name) ?? throw new FileNotFoundException($"The contracts lack {name}.");
        using var reader = new StreamReader(entry.Open());
        return reader.ReadToEnd();
    }

    public JsonNode JsonContract(string name) =>
        JsonNode.Parse(Contract(name)) ?? throw new InvalidDataException($"{name} is empty.");
}

internal enum Likeness
{
    /// <summary>The model's version has risen, so only the files, columns and keys are promised.</summary>
    SameColumns,

    /// <summary>
    /// The model is the same but the arithmetic is not, so the numbers differ as another seed's would.
    /// </summary>
    SameForecast,

    /// <summary>The readers have changed, so their choices and warnings may be worded differently.</summary>
    SameNumbers,

    Identical,
}

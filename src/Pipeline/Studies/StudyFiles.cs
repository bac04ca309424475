using System.Text.Json;
using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Studies;

/// <summary>The files of a study at one moment, and which of them each analysis takes.</summary>
/// <param name="prefix">What each file's stored name starts with.</param>
internal sealed class StudyFiles(string prefix, IEnumerable<Artifact> files, Func<Artifact, Task<byte[]>> read)
{
    public const int MaxFiles = 200;

    /// <summary>Every file that has been read stays in memory while the study is looked at.</summary>
    private const int MaxGigabytes = 1;

    private const long MaxBytes = MaxGigabytes * 1024L * 1024 * 1024;

    private readonly Dictionary<string, JsonElement> settingsByAnalysis = [];
    private readonly Dictionary<(Artifact File, string Role), bool> verdicts = [];
    private readonly Dictionary<Artifact, byte[]> contents = [];

    /// <summary>
    /// Newest first. Hidden files, and those that editors and browsers make while they work, are not among them.
    /// </summary>
    public Artifact[] Files { get; } =
    [.. files.OrderByDescending(file => file.Modified).ThenBy(file => file.Name, StringComparer.Ordinal)];

    /// <summary>Files that arrive within this of each other count as one upload.</summary>
    public TimeSpan Together { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Settings for every forecast, over those of study.json.</summary>
    public JsonObject Overrides { get; init; } = [];

    /// <summary>What the user should know about the choice of files.</summary>
    public List<string> Notices { get; } = [];

    public static async Task<StudyFiles> OfAsync(IArtifactStore store, Study study)
    {
        // The study with no folder has every other study's files under its prefix too.
        var listed = await store.ListAsync(study.Prefix());
        var own = listed.Where(file => Study.Of(file) == study && IsInput(file.Name));
        return new StudyFiles(study.Prefix(), own, file => ReadUploadAsync(store, file));
    }

    /// <summary>False for hidden and system files, and for those that are still being written.</summary>
    public static bool IsInput(string path)
    {
        var isHidden = Array.Exists(path.Split('/'), IsHiddenName);
        var isUnfinished = Path.GetExtension(path) is ".tmp" or ".part" or ".crdownload";
        return !isHidden && !isUnfinished;
    }

    /// <summary>A file over the limit is passed over, unless it is chosen by name or is the newest table.</summary>
    public static bool IsWithinLimit(Artifact file) => file.Bytes <= Limits.FileBytes;

    public string NameOf(Artifact file) => SafeNames.Unescape(file.Name[prefix.Length..]);

    /// <summary>Whether it is one of the files of a shapefile, and so is read with its .shp and never alone.</summary>
    public bool IsSidecar(Artifact file) =>
        Array.Exists(Files, other => ShapefileParts.BelongsTo(NameOf(other), NameOf(file)));

    /// <summary>The analysis's settings from study.json, or its defaults.</summary>
    public async Task<JsonElement> SettingsAsync(Analysis analysis)
    {
        CheckLimits();
        if (!settingsByAnalysis.TryGetValue(analysis.Name, out var settings))
        {
            var section = await SectionAsync(analysis);
            settings = analysis.Settle(section);
            settingsByAnalysis[analysis.Name] = settings;
        }

        return settings;
    }

    /// <summary>The file that study.json names.</summary>
    public async Task<UserFile> NamedAsync(string role, string name)
    {
        var file = Find(name);
        if (file is null)
        {
            var present = Words.List(Files.Select(NameOf));
            throw new InputException(
                $"{StudySettings.FileName} names the file {Words.Quote(name)}, which isn't in the study. "
                    + $"Its files are {present}."
            );
        }

        return await TakeAsync(role, file);
    }

    /// <summary>The table that study.json names, or else <see cref="MainTable"/>'s choice, if any.</summary>
    public async Task<UserFile[]> MainTableAsync(Analysis analysis, string role, string? named)
    {
        if (named is not null)
        {
            return [await NamedAsync(role, named)];
        }

        var chosen = await new MainTable(this, analysis).ChooseAsync();
        if (chosen is null)
        {
            return [];
        }

        return [await TakeAsync(role, chosen)];
    }

    /// <summary>
    /// The file that study.json names, or else the newest that <paramref name="recognises"/> accepts, if any.
    /// </summary>
    public async Task<UserFile[]> ExtraAsync(string role, string? named, Func<string, byte[], bool> recognises)
    {
        if (named is not null)
        {
            return [await NamedAsync(role, named)];
        }

        return await RecognisedAsync(role, recognises).Take(1).ToArrayAsync();
    }

    /// <summary>Every file that <paramref name="recognises"/> accepts, in order of name.</summary>
    public async Task<UserFile[]> AllAsync(string role, Func<string, byte[], bool> recognises)
    {
        var recognised = RecognisedAsync(role, recognises);
        return await recognised.OrderBy(file => file.Name, StringComparer.Ordinal).ToArrayAsync();
    }

    /// <summary>Each file is read once, however many analyses ask. A .shp comes with its sidecars.</summary>
    public async Task<byte[]> ReadAsync(Artifact file)
    {
        Limits.CheckFileSize(NameOf(file), file.Bytes);
        if (!contents.TryGetValue(file, out var bytes))
        {
            bytes = await ReadWithSidecarsAsync(file);
            contents[file] = bytes;
        }

        return bytes;
    }

    private static bool IsHiddenName(string name) => name is "" or ['.' or '~', ..] or "Thumbs.db" or "desktop.ini";

    /// <summary>A file that has gone is a passing fault, since the next try lists the study afresh.</summary>
    private static async Task<byte[]> ReadUploadAsync(IArtifactStore store, Artifact file)
    {
        var bytes = await store.ReadAsync(file.Name);
        return bytes ?? throw new IOException($"{file.Name} was deleted while it was being read.");
    }

    private async Task<byte[]> ReadWithSidecarsAsync(Artifact file)
    {
        var bytes = await read(file);
        if (!ShapefileParts.IsLoose(NameOf(file), bytes))
        {
            return bytes;
        }

        return await ShapefileParts.BundleAsync(NameOf(file), bytes, Files.Select(NameOf), ReadSidecarAsync);
    }

    private Task<byte[]> ReadSidecarAsync(string name)
    {
        var sidecar = Files.First(file => NameOf(file) == name);
        Limits.CheckFileSize(name, sidecar.Bytes);
        return read(sidecar);
    }

    private void CheckLimits()
    {
        var readableBytes = Files.Where(IsWithinLimit).Sum(file => file.Bytes);
        if (Files.Length > MaxFiles || readableBytes > MaxBytes)
        {
            throw new InputException(
                $"The study is over the limit of {MaxFiles} files and {MaxGigabytes} GB. "
                    + "Delete those that aren't needed."
            );
        }
    }

    /// <summary>The analysis's section of study.json, with the overrides laid over it.</summary>
    private async Task<JsonObject> SectionAsync(Analysis analysis)
    {
        JsonObject section = [];
        if (Find(StudySettings.FileName) is { } file)
        {
            StudySettings.CheckSize(file.Bytes);
            section = StudySettings.Section(await ReadAsync(file), analysis.Name);
        }

        // The overrides are for forecasts, and prepare makes none.
        if (analysis is not PrepareAnalysis)
        {
            foreach (var (key, value) in Overrides)
            {
                section[key] = value?.DeepClone();
            }
        }

        return section;
    }

    /// <summary>Newest first. Each file is judged once for each role, however many analyses ask.</summary>
    private async IAsyncEnumerable<UserFile> RecognisedAsync(string role, Func<string, byte[], bool> recognises)
    {
        var candidates = Files.Where(file => IsWithinLimit(file) && NameOf(file) != StudySettings.FileName);
        foreach (var file in candidates.Where(file => !IsSidecar(file)))
        {
            if (!verdicts.TryGetValue((file, role), out var isRecognised))
            {
                var bytes = await ReadAsync(file);
                isRecognised = recognises(NameOf(file), bytes);
                verdicts[(file, role)] = isRecognised;
            }

            if (isRecognised)
            {
                yield return await TakeAsync(role, file);
            }
        }
    }

    private async Task<UserFile> TakeAsync(string role, Artifact file) =>
        new(role, NameOf(file), await ReadAsync(file));

    /// <summary>An exact match comes before one that differs in case.</summary>
    private Artifact? Find(string name) =>
        Array.Find(Files, file => NameOf(file) == name)
        ?? Array.Find(Files, file => NameOf(file).Equals(name, StringComparison.OrdinalIgnoreCase));
}

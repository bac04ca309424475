using System.Text.Json;
using System.Text.Json.Nodes;
using RoadRisk.Data;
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
    private const long MaxBytes = 1L << 30;

    private static readonly string[] TableExtensions = [".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".zip", ""];

    private readonly Dictionary<string, JsonElement> settled = [];
    private readonly Dictionary<(Artifact File, string Role), bool> verdicts = [];
    private readonly Dictionary<Artifact, byte[]> contents = [];

    /// <summary>Newest first. Hidden files, and those that editors and browsers make while they work, are not among them.</summary>
    public Artifact[] Files { get; } = [.. files.OrderByDescending(file => file.Modified).ThenBy(file => file.Name, StringComparer.Ordinal)];

    /// <summary>Files that arrive within this of each other count as one upload.</summary>
    public TimeSpan Together { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Settings for every forecast, over those of study.json.</summary>
    public JsonObject Overrides { get; init; } = [];

    /// <summary>What the user should know about the choice of files.</summary>
    public List<string> Notices { get; } = [];

    public static async Task<StudyFiles> OfAsync(IArtifactStore store, Study study) => new(
        study.Prefix(),
        (await store.ListAsync(study.Prefix())).Where(file => Study.OfUpload(file.Name[Study.Uploads.Length..]) == study && IsInput(file.Name)),
        async file => await store.ReadAsync(file.Name) ?? throw new IOException($"{file.Name} was deleted while it was being read."));

    public static bool IsInput(string path) =>
        !path.Split('/').Any(part => part is [] or ['.' or '~', ..] or "Thumbs.db" or "desktop.ini") && Path.GetExtension(path) is not (".tmp" or ".part" or ".crdownload");

    public string NameOf(Artifact file) => SafeNames.Unescape(file.Name[prefix.Length..]);

    /// <summary>The analysis's settings from study.json, or its defaults.</summary>
    public async Task<JsonElement> SettingsAsync(Analysis analysis)
    {
        if (Files.Length > MaxFiles || Files.Where(file => file.Bytes <= Limits.FileBytes).Sum(file => file.Bytes) > MaxBytes)
        {
            throw new InputException($"The study is over the limit of {MaxFiles} files and {MaxBytes >> 30} GB. Delete those that aren't needed.");
        }

        if (!settled.TryGetValue(analysis.Name, out var settings))
        {
            var file = Find(StudySettings.FileName);
            StudySettings.CheckSize(file?.Bytes ?? 0);
            var section = file is null ? [] : StudySettings.Section(await ReadAsync(file), analysis.Name);
            Overrides.Where(_ => analysis is not PrepareAnalysis).ToList().ForEach(setting => section[setting.Key] = setting.Value?.DeepClone());
            settled[analysis.Name] = settings = analysis.Settle(section);
        }

        return settings;
    }

    /// <summary>The file that study.json names.</summary>
    public async Task<UserFile> NamedAsync(string role, string name)
    {
        var file = Find(name) ?? throw new InputException($"{StudySettings.FileName} names the file {Words.Quote(name)}, which isn't in the study. Its files are {Words.List(Files.Select(NameOf))}.");
        return new UserFile(role, NameOf(file), await ReadAsync(file));
    }

    /// <summary>
    /// The table that study.json names, or else the newest one that the analysis recognises. Where no analysis recognises the newest
    /// upload, the first analysis takes it, so that it ends as a failed run with the reader's message and is not passed over in silence.
    /// </summary>
    public async Task<UserFile[]> MainTableAsync(Analysis analysis, string role, string? named)
    {
        if (named is not null)
        {
            return [await NamedAsync(role, named)];
        }

        // Crash records can look like any table, and are for prepare to turn into one.
        var records = (await CrashFiles.ChooseAsync(this, StudySettings.Read<CrashSettings>(await SettingsAsync(Analyses.Named(PrepareAnalysis.Section))), withNetwork: false, withZones: false)).Select(file => file.Name);
        var tables = Array.FindAll(Files, file => TableExtensions.Contains(Path.GetExtension(file.Name).ToLowerInvariant()) && !records.Contains(NameOf(file)));
        var newest = Array.FindAll(tables, file => tables[0].Modified - file.Modified <= Together);
        var chosen = await FirstRecognisedAsync(newest, [analysis]);
        if (chosen is null && newest.Length > 0 && analysis == Analyses.All[0] && !Files.Any(file => records.Contains(NameOf(file)) && newest[0].Modified - file.Modified <= Together)
            && await FirstRecognisedAsync(newest, Analyses.All.Skip(1), orExtra: true) is null)
        {
            chosen = newest[0];
        }

        chosen ??= await FirstRecognisedAsync(tables[newest.Length..], [analysis]);
        if (chosen is null)
        {
            return [];
        }

        if (await FirstRecognisedAsync([.. tables.SkipWhile(file => file != chosen).Skip(1)], [analysis]) is not null)
        {
            Notices.Add($"{analysis.Name} uses {NameOf(chosen)}, the newest table that suits it. To use another, name it as \"file\" in {StudySettings.FileName}.");
        }

        return [new UserFile(role, NameOf(chosen), await ReadAsync(chosen))];
    }

    /// <summary>The file that study.json names, or else the newest that <paramref name="recognises"/> accepts, if any.</summary>
    public async Task<UserFile[]> ExtraAsync(string role, string? named, Func<string, byte[], bool> recognises) =>
        named is not null ? [await NamedAsync(role, named)] : await RecognisedAsync(role, recognises).Take(1).ToArrayAsync();

    /// <summary>Every file that <paramref name="recognises"/> accepts, in order of name.</summary>
    public async Task<UserFile[]> AllAsync(string role, Func<string, byte[], bool> recognises) => await RecognisedAsync(role, recognises).OrderBy(file => file.Name, StringComparer.Ordinal).ToArrayAsync();

    /// <summary>Each file is judged once for each role, however many analyses ask.</summary>
    private async IAsyncEnumerable<UserFile> RecognisedAsync(string role, Func<string, byte[], bool> recognises)
    {
        foreach (var file in Files.Where(file => file.Bytes <= Limits.FileBytes && NameOf(file) != StudySettings.FileName && verdicts.GetValueOrDefault((file, role), true)))
        {
            var bytes = await ReadAsync(file);
            if (verdicts[(file, role)] = verdicts.ContainsKey((file, role)) || recognises(NameOf(file), bytes))
            {
                yield return new UserFile(role, NameOf(file), bytes);
            }
        }
    }

    private async Task<Artifact?> FirstRecognisedAsync(Artifact[] files, IEnumerable<Analysis> analyses, bool orExtra = false)
    {
        foreach (var file in files.Where(file => file.Bytes <= Limits.FileBytes))
        {
            foreach (var analysis in analyses)
            {
                var bytes = await ReadAsync(file);
                if (analysis.Recognises(NameOf(file), bytes, await SettingsAsync(analysis)) || (orExtra && analysis.RecognisesExtra(NameOf(file), bytes)))
                {
                    return file;
                }
            }
        }

        return null;
    }

    private Artifact? Find(string name) =>
        Array.Find(Files, file => NameOf(file) == name) ?? Array.Find(Files, file => NameOf(file).Equals(name, StringComparison.OrdinalIgnoreCase));

    private async Task<byte[]> ReadAsync(Artifact file)
    {
        Limits.CheckFileSize(NameOf(file), file.Bytes);
        return contents.TryGetValue(file, out var bytes) ? bytes : contents[file] = await read(file);
    }
}

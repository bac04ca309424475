using System.Text;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Studies;

/// <summary>A set of input files: a folder under <c>uploads/</c>.</summary>
/// <param name="Folder">Empty for the files that were dropped into <c>uploads/</c> itself.</param>
internal sealed record Study(string Folder)
{
    public const string Uploads = "uploads/";

    public static Study Named(string name) => new(CheckedName(name, "study"));

    /// <param name="path">Of a file, below <c>uploads/</c>.</param>
    public static Study OfUpload(string path) => new(path.Split('/', 2) is [var folder, _] ? folder : "");

    public static async Task<Study[]> AllAsync(IArtifactStore store) =>
        [.. (await store.ListAsync(Uploads)).Select(file => OfUpload(file.Name[Uploads.Length..])).Distinct()];

    /// <summary>What its runs and table keys go by.</summary>
    public string Id() => SafeNames.Id(Folder);

    public string Name() => Folder.Length == 0 ? "(no folder)" : SafeNames.Unescape(Folder);

    public string Prefix() => Folder.Length == 0 ? Uploads : $"{Uploads}{Folder}/";

    /// <summary>Where a file of this name goes.</summary>
    public string Upload(string file) => Prefix() + CheckedName(file, "file");

    private static string CheckedName(string name, string kind) =>
        string.IsNullOrWhiteSpace(name) ? throw new InputException($"The {kind}'s name is empty. Give it one.")
        : name.Length <= SafeNames.MaxBytes && SafeNames.Escape(name) is var escaped && Encoding.UTF8.GetByteCount(escaped) <= SafeNames.MaxBytes ? escaped
        : throw new InputException($"The {kind}'s name, {Words.Quote(name)}, is over the limit of {SafeNames.MaxBytes} bytes. Shorten it.");
}

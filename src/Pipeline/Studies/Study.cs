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

    /// <summary>The study that an uploaded file belongs to.</summary>
    public static Study Of(Artifact upload) => OfUpload(upload.Name[Uploads.Length..]);

    public static async Task<Study[]> AllAsync(IArtifactStore store)
    {
        var uploads = await store.ListAsync(Uploads);
        return [.. uploads.Select(Of).Distinct()];
    }

    /// <summary>What its runs and table keys go by.</summary>
    public string Id() => SafeNames.Id(Folder);

    public string Name() => Folder.Length == 0 ? "(no folder)" : SafeNames.Unescape(Folder);

    public string Prefix() => Folder.Length == 0 ? Uploads : $"{Uploads}{Folder}/";

    /// <summary>Where a file of this name goes.</summary>
    public string Upload(string file) => Prefix() + CheckedName(file, "file");

    /// <summary>Returns the name escaped.</summary>
    private static string CheckedName(string name, string kind)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new InputException($"The {kind}'s name is empty. Give it one.");
        }

        // Escaping only lengthens a name, so one that is too long already is refused without that work.
        if (name.Length <= SafeNames.MaxBytes)
        {
            var escaped = SafeNames.Escape(name);
            if (SafeNames.Fits(escaped))
            {
                return escaped;
            }
        }

        throw new InputException(
            $"The {kind}'s name, {Words.Quote(name)}, is over the limit of {SafeNames.MaxBytes} bytes. Shorten it."
        );
    }
}

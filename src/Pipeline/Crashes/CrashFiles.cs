using RoadRisk.Data.Crashes;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>How any analysis finds crash records in a study, and prepares them in its first step.</summary>
internal static class CrashFiles
{
    public const string Crashes = "crashes", Network = "network", Zones = "zones";

    /// <summary>All of the study's crash records, with its network and zones if those are wanted. None if it has no crash records.</summary>
    /// <param name="withDays">None, too, if some of them give only the month.</param>
    public static async Task<UserFile[]> ChooseAsync(StudyFiles files, CrashSettings? settings, bool withNetwork, bool withZones, bool withDays = false)
    {
        settings ??= new CrashSettings();
        UserFile[] crashes = settings.File is { } named
            ? await Task.WhenAll(named.Split(',', StringSplitOptions.TrimEntries).Select(name => files.NamedAsync(Crashes, name)))
            : await files.AllAsync(Crashes, (name, bytes) => CrashTable.IsRecognised(name, bytes, settings.ForReader()));
        return crashes.Length == 0 || (withDays && !Array.TrueForAll(crashes, file => CrashTable.HasDays(file.Name, file.Bytes, settings.ForReader()))) ? [] :
        [
            .. crashes,
            .. withNetwork ? await files.ExtraAsync(Network, settings.Network, NetworkReader.IsRecognised) : [],
            .. withZones ? await files.ExtraAsync(Zones, settings.Zones, ZoneFile.IsRecognised) : [],
        ];
    }

    /// <summary>Gives a command's main file the role of crash records, if that is what it holds.</summary>
    public static UserFile AsRecords(UserFile file, CrashSettings settings) => CrashTable.IsRecognised(file.Name, file.Bytes, settings.ForReader()) ? file with { Role = Crashes } : file;

    /// <summary>Null if the files are not crash records.</summary>
    public static Preparation? Prepare(UserFile[] files, CrashSettings? settings, bool datesOnly = false)
    {
        (string, byte[])? Only(string role) => files.SingleOrDefault(file => file.Role == role) is { } file ? (file.Name, file.Bytes) : null;
        return files.Where(file => file.Role == Crashes).Select(file => (file.Name, file.Bytes)).ToArray() is { Length: > 0 } crashes
            ? Preparer.Run(crashes, Only(Network), Only(Zones), (settings ?? new CrashSettings()).ForReader() with { DatesOnly = datesOnly })
            : null;
    }

    /// <summary>What an analysis says of the step before it.</summary>
    public static string[] Choices(Preparation? prepared) => prepared is null ? [] :
    [
        $"Counted {Models.Words.Count(prepared.Crashes.Length, "crash")} from the {Models.Words.Count(prepared.Rows, "row")} of {Models.Words.List(prepared.Files)}"
            + string.Concat(prepared.Notes.CountBy(note => note.Outcome).OrderBy(kind => kind.Key).Select(kind => $"; {kind.Value:N0} {Reports.Json.Word(kind.Key).Replace('_', ' ')}"))
            + ". roadrisk prepare lists them.",
    ];
}

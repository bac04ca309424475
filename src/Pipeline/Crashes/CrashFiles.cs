using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Companions;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>How any analysis finds crash records in a study, and prepares them in its first step.</summary>
internal static class CrashFiles
{
    // The roles of the files.
    public const string Crashes = "crashes";
    public const string Network = "network";
    public const string Zones = "zones";

    /// <summary>What a file is judged for, when it is asked whether it goes with the crash records.</summary>
    private const string Companions = "companions";

    /// <summary>
    /// All of the study's crash records and their companion tables, then its network and zones if those are wanted.
    /// None if it has no crash records.
    /// </summary>
    /// <param name="withDays">None, too, if some of them give only the month.</param>
    /// <param name="withMonths">None, too, if some of them give only the year.</param>
    public static async Task<UserFile[]> ChooseAsync(
        StudyFiles files,
        CrashSettings? settings,
        bool withNetwork,
        bool withZones,
        bool withDays = false,
        bool withMonths = false
    )
    {
        settings ??= new CrashSettings();
        var records = await RecordsAsync(files, settings);
        if (records.Length == 0)
        {
            return [];
        }

        var options = settings.ForReader();
        var search = new CompanionSearch([.. records.Select(file => file.Content())], options);
        var companions = await files.AllAsync(Companions, search.IsCompanion);
        var ofCrashes = records.ExceptBy(companions.Select(file => file.Name), file => file.Name).ToArray();
        var lacksDays = withDays && !ofCrashes.All(file => CrashTable.HasDays(file.Name, file.Bytes, options));
        var lacksMonths = withMonths && !ofCrashes.All(file => CrashTable.HasMonths(file.Name, file.Bytes, options));
        if (lacksDays || lacksMonths)
        {
            return [];
        }

        var chosen = records.ToList();
        if (settings.File is null)
        {
            var others = companions.ExceptBy(records.Select(file => file.Name), file => file.Name);
            chosen.AddRange(others.Select(file => file with { Role = Crashes }));
        }

        if (withNetwork)
        {
            chosen.AddRange(await files.ExtraAsync(Network, settings.Network, NetworkReader.IsRecognised));
        }

        if (withZones)
        {
            chosen.AddRange(await files.ExtraAsync(Zones, settings.Zones, ZoneFile.IsRecognised));
        }

        return [.. chosen];
    }

    public static bool HasNetwork(UserFile[] files) => files.Any(file => file.Role == Network);

    /// <summary>Gives a command's main file the role of crash records, if that is what it holds.</summary>
    public static UserFile AsRecords(UserFile file, CrashSettings settings)
    {
        var holdsRecords = CrashTable.IsRecognised(file.Name, file.Bytes, settings.ForReader());
        return holdsRecords ? file with { Role = Crashes } : file;
    }

    /// <summary>Null if the files are not crash records.</summary>
    public static Preparation? Prepare(UserFile[] files, CrashSettings? settings, bool datesOnly = false)
    {
        var records = files.ContentsOf(Crashes);
        if (records.Length == 0)
        {
            return null;
        }

        var options = (settings ?? new CrashSettings()).ForReader() with { DatesOnly = datesOnly };
        return Preparer.Run(records, files.Find(Network)?.Content(), files.Find(Zones)?.Content(), options);
    }

    /// <summary>What an analysis says of the step before it.</summary>
    public static string Describe(Preparation prepared)
    {
        var crashes = Words.Count(prepared.Crashes.Length, "crash");
        var rows = Words.Count(prepared.Rows, "row");
        var outcomes = prepared.Notes.CountBy(note => note.Outcome).OrderBy(outcome => outcome.Key);

        List<string> clauses = [$"Counted {crashes} from the {rows} of {Words.List(prepared.Files)}"];
        foreach (var (outcome, count) in outcomes)
        {
            var words = Json.Word(outcome).Replace('_', ' ');
            clauses.Add($"{count:N0} {words}");
        }

        return $"{string.Join("; ", clauses)}. roadrisk prepare lists them.";
    }

    private static Task<UserFile[]> RecordsAsync(StudyFiles files, CrashSettings settings)
    {
        if (settings.File is null)
        {
            return files.AllAsync(Crashes, (name, bytes) => CrashTable.IsRecognised(name, bytes, settings.ForReader()));
        }

        var names = settings.File.Split(',', StringSplitOptions.TrimEntries);
        return Task.WhenAll(names.Select(name => files.NamedAsync(Crashes, name)));
    }
}

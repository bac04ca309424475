using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Crashes;
using RoadRisk.Reports.Daily;

namespace RoadRisk.Pipeline.Daily;

/// <summary>The first parts are the series. Any further ones are their rehearsals.</summary>
internal sealed record DailyPlan(DailySetup Setup, int Parts, int Orders, int LastDay) : IPlan
{
    public Fan Fan() => new(Parts, Chains: 0) { Trials = Orders };
}

/// <summary>Reads the days, from a table or from crash records, with their weather, and plans their fits.</summary>
internal sealed class PlanDays(Backend backend) : PlanStep<DailyPlan>(backend)
{
    protected override async Task<(DailyPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var files = await InputsAsync(manifest);
        var settings = StudySettings.Read<DailySettings>(manifest.Settings);
        var weather = files.Find(DailyAnalysis.Weather);
        if (PrepareRecords(files, settings) is { } prepared)
        {
            // A sheet that was named for a workbook of records is not the weather's.
            var isSheetOfRecords = settings.Prepare is null && Archives.IsZip(files[0].Bytes);
            var counted = CountDays(prepared, weather, isSheetOfRecords ? settings with { Sheet = null } : settings);
            return new DailyPlanner(Words.List(prepared.Files), counted, settings).Plan();
        }

        var input = new DailyInput(files[0].Content(), weather?.Content(), settings.ForReader());
        return new DailyPlanner(files[0].Name, input, settings).Plan();
    }

    /// <summary>
    /// Null if the files hold counts. The command's one file may hold either, unless --count names a column.
    /// </summary>
    private static Preparation? PrepareRecords(UserFile[] files, DailySettings settings)
    {
        var ownReading = new CrashSettings
        {
            Time = settings.Time,
            Sheet = settings.Sheet,
            Encoding = settings.Encoding,
            DateOrder = settings.DateOrder,
        };
        var reading = settings.Prepare ?? ownReading;
        reading = reading with { TimeZone = reading.TimeZone ?? settings.TimeZone };
        var mayBeRecords = files[0].Role == DailyAnalysis.Days && settings.Count is null;
        var candidates = mayBeRecords ? [CrashFiles.AsRecords(files[0], reading)] : files;
        return CrashFiles.Prepare(candidates, reading, datesOnly: true);
    }

    private static DailyInput CountDays(Preparation prepared, UserFile? weather, DailySettings settings)
    {
        if (prepared.WhyNoDays() is { } reason)
        {
            throw new InputException(reason);
        }

        // The table of days is our own, so --time is not for it. Its byte-order mark overrides --encoding.
        var forOurTable = settings with { Time = null };
        byte[] days = [.. Encoding.UTF8.Preamble, .. new CrashTables(prepared).Days()];
        var input = new DailyInput((CrashTables.DaysFile, days), weather?.Content(), forOurTable.ForReader());
        input.Choices.Insert(0, CrashFiles.Describe(prepared));
        input.Warnings.InsertRange(0, prepared.Warnings);
        return input;
    }
}

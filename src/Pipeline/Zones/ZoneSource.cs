using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Crashes;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports.Crashes;

namespace RoadRisk.Pipeline.Zones;

/// <summary>The zones' months, read from the user's table or counted from crash records.</summary>
/// <param name="File">The table's name.</param>
/// <param name="HasPlaces">It is known where the zones are.</param>
internal sealed record ZoneSource(string File, ZoneInput Input, bool HasPlaces)
{
    public static ZoneSource Read(UserFile[] files, ZoneSettings settings)
    {
        if (CrashFiles.Prepare(files, settings.Prepare) is { } prepared)
        {
            return FromRecords(prepared, files, settings);
        }

        var months = files[0];
        var places = files.ElementAtOrDefault(1);
        var input = new ZoneInput(months.Content(), places?.Content(), settings.ForReader());
        return new ZoneSource(months.Name, input, HasPlaces: places is not null);
    }

    private static ZoneSource FromRecords(Preparation prepared, UserFile[] files, ZoneSettings settings)
    {
        var tables = new CrashTables(prepared);
        var records = (settings.Prepare ?? new CrashSettings()).ForReader();
        var ownPlaces = OwnPlaces(files, prepared, records);
        if (tables.WhyNoMonths is { } reason)
        {
            throw new InputException(reason);
        }

        // The table of months is our own, so what the user said of their columns and encoding does not apply to it.
        var forOurTable = settings with { Zone = null, Time = null, Sheet = null, Encoding = null };
        var reading = forOurTable.ForReader() with
        {
            Crs = records.Crs,
            PlacesEncoding = ownPlaces is null ? null : records.Table.Encoding,
        };

        var places = ownPlaces?.Content();
        if (places is null && tables.HasPlaces)
        {
            places = (CrashTables.PlacesFile, tables.Places());
        }

        var input = new ZoneInput((CrashTables.MonthsFile, tables.Months()), places, reading);

        // Where the records have zones, prepare's last choice says what they came from.
        input.Choices.InsertRange(0, [CrashFiles.Describe(prepared), prepared.Choices[^1]]);
        input.Warnings.InsertRange(0, [.. prepared.Warnings, .. prepared.PartPeriods]);
        return new ZoneSource(CrashTables.MonthsFile, input, HasPlaces: places is not null);
    }

    /// <summary>
    /// The user's own zones file draws the better map, where it has every zone. It is read as prepare read it.
    /// </summary>
    private static UserFile? OwnPlaces(UserFile[] files, Preparation prepared, CrashOptions records)
    {
        if (files.Find(CrashFiles.Zones) is not { } file)
        {
            return null;
        }

        var hasEveryZone = Recognition.CanRead(() =>
        {
            var zones = CrashZones.Open(file.Name, file.Bytes, records, warnings: []);
            zones.Locate([.. prepared.Zones.Keys], "");
        });
        return hasEveryZone ? file : null;
    }
}

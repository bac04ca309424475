using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>A table's counts of the killed and injured, which give each crash its worst casualty's severity.</summary>
internal sealed class CasualtyCounts
{
    // The usual names of each count, best first.
    private static readonly string[] KilledNames =
    [
        "numberofpersonskilled",
        "fatals",
        "killed",
        "personskilled",
        "fatalities",
        "deaths",
        "numberkilled",
        "injuriesfatal",
        "tote",
    ];
    private static readonly string[] SeriousNames =
    [
        "serious",
        "seriousinjuries",
        "seriouslyinjured",
        "schwerverletzte",
    ];
    private static readonly string[] SlightNames =
    [
        "slight",
        "slightinjuries",
        "slightlyinjured",
        "minorinjuries",
        "leichtverletzte",
    ];
    private static readonly string[] InjuredNames =
    [
        "numberofpersonsinjured",
        "injured",
        "personsinjured",
        "injuries",
        "numberinjured",
        "injuriestotal",
        "verletzte",
    ];

    /// <summary>In the order of testing: the worst first, and last the injured of any severity.</summary>
    private readonly List<Tally> tallies = [];

    private readonly bool countsLesserInjuries;

    public CasualtyCounts(Table table, CrashOptions options, ICollection<string> warnings)
    {
        (Severity Severity, Column? Column)[] columns =
        [
            (Severity.Fatal, table.NamedOrUsual(options.Killed, "--killed", KilledNames)),
            (Severity.Serious, table.NamedOrUsual(options.Serious, "--serious", SeriousNames)),
            (Severity.Slight, table.NamedOrUsual(options.Slight, "--slight", SlightNames)),
            (Severity.Injury, table.NamedOrUsual(options.Injured, "--injured", InjuredNames)),
        ];

        var numbers = new NumberReader(table, options.Table.Decimal, warnings);
        foreach (var (severity, column) in columns)
        {
            if (column is not null)
            {
                tallies.Add(new Tally(severity, column.Codes, numbers.Values(column)));
            }
        }

        countsLesserInjuries = tallies.Exists(tally => tally.Severity is Severity.Slight or Severity.Injury);
    }

    /// <summary>The table has no column of casualties.</summary>
    public bool IsEmpty => tallies.Count == 0;

    /// <summary>Whether the user named any column of casualties.</summary>
    public static bool AreNamedIn(CrashOptions options) =>
        (options.Killed ?? options.Serious ?? options.Slight ?? options.Injured) is not null;

    public Severity SeverityAt(int row)
    {
        var areAllZero = true;
        foreach (var tally in tallies)
        {
            var casualties = tally.Values[tally.Codes[row]];
            if (casualties > 0)
            {
                return tally.Severity;
            }

            areAllZero &= casualties == 0;
        }

        // Nobody was hurt only if the table counts the injured, and every count in the row is zero.
        return countsLesserInjuries && areAllZero ? Severity.DamageOnly : Severity.Unknown;
    }

    /// <summary>One column of counts, with a code for each row and a number for each code.</summary>
    private sealed record Tally(Severity Severity, int[] Codes, double[] Values);
}

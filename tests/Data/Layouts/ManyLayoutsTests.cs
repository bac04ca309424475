using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Models.Crashes;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Data.Layouts;

/// <summary>
/// However the town is written, the reader gets the same crashes, or asks about an option. The test answers as the
/// file's author would, so it also shows that each question leads to a fix that works.
/// </summary>
public sealed partial class ManyLayoutsTests
{
    /// <summary>
    /// Positions are written to a tenth of a metre, and datums that count as WGS 84 differ by up to two.
    /// </summary>
    private const double SamePlaceKm = 0.002;

    private static readonly int Layouts = int.Parse(Environment.GetEnvironmentVariable("ROADRISK_LAYOUTS") ?? "150");
    private static readonly byte[] Network = SampleTables.Network(TownLayout.Streets);

    [Fact]
    public void Every_layout_gives_the_same_crashes_or_a_question_that_can_be_answered()
    {
        var faults = new List<string>();
        var unasked = 0;
        for (var seed = 1; seed <= Layouts; seed++)
        {
            var layout = new TownLayout(seed);
            var settings = new JsonObject();
            if (FaultOf(layout, settings) is { } fault)
            {
                faults.Add($"Seed {seed} ({layout}), with {settings.ToJsonString()}: {fault}");
            }

            unasked += settings.Count == 0 ? 1 : 0;
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{unasked} of {Layouts} layouts needed no answer.");
        Assert.True(faults.Count == 0, $"{faults.Count} layouts went wrong:\n{string.Join('\n', faults.Take(10))}");
        Assert.True(unasked > Layouts / 3, $"Only {unasked} of {Layouts} layouts were read without a question.");
    }

    /// <summary>Null if the crashes come out right. The answers that were needed are left in the settings.</summary>
    private static string? FaultOf(TownLayout layout, JsonObject settings)
    {
        while (true)
        {
            try
            {
                var prepared = Prepare(layout, settings);
                var difference = DifferenceOf(prepared.Crashes);

                // Where the zone cannot be told, a warning that names its option stands for the question.
                var aboutZone = prepared.Warnings.FirstOrDefault(warning => warning.Contains("--time-zone"));
                if (difference is null || aboutZone is null || !Answer("--time-zone", layout, settings))
                {
                    return difference;
                }
            }
            catch (InputException question)
            {
                if (!Answer(question.Message, layout, settings))
                {
                    return question.Message;
                }
            }
        }
    }

    private static Preparation Prepare(TownLayout layout, JsonObject settings)
    {
        var options = StudySettings.Read<CrashSettings>(new PrepareAnalysis().Settle(settings)).ForReader();
        (string, byte[])? network = layout.HasNetwork ? ("roads.geojson", Network) : null;
        return Preparer.Run([("export.csv", layout.Bytes)], network, zones: null, options);
    }

    /// <summary>Gives the first option that the message names. False if it names none that is still open.</summary>
    private static bool Answer(string message, TownLayout layout, JsonObject settings)
    {
        var keys = Flag().Matches(message).Select(flag => flag.Groups["name"].Value.Replace('-', '_'));
        if (keys.FirstOrDefault(key => layout.Answers.ContainsKey(key) && !settings.ContainsKey(key)) is not { } open)
        {
            return false;
        }

        foreach (var (key, value) in layout.Answers[open]())
        {
            settings[key] = value;
        }

        return true;
    }

    private static string? DifferenceOf(Crash[] read)
    {
        if (read.Length != TownLayout.Crashes.Length)
        {
            return $"{read.Length} crashes, and not {TownLayout.Crashes.Length}.";
        }

        var unmatched = read.ToList();
        foreach (var crash in TownLayout.Crashes)
        {
            var match = unmatched.FindIndex(other => IsSame(crash, other));
            if (match < 0)
            {
                return $"Nothing matches {crash}.";
            }

            unmatched.RemoveAt(match);
        }

        return null;
    }

    private static bool IsSame(TimedCrash crash, Crash read)
    {
        if (DateOnly.FromDateTime(crash.Time) != read.Date || crash.Severity != read.Severity)
        {
            return false;
        }

        return crash.Place is null ? read.Place is null : read.Place?.KmTo(crash.Place) < SamePlaceKm;
    }

    [GeneratedRegex("--(?<name>[a-z-]+)")]
    private static partial Regex Flag();
}

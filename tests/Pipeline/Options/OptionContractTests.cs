using System.Text;
using System.Text.Json.Nodes;
using RoadRisk.Cli;
using RoadRisk.Cli.Commands;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Tests.Pipeline.Options;

/// <summary>
/// What holds for every option that any analysis declares, so that a new one is tested as it is added.
/// </summary>
public class OptionContractTests
{
    public static TheoryData<string> EveryAnalysis => [.. Analyses.All.Select(analysis => analysis.Name)];

    public static TheoryData<string, string> EveryOption => OptionsWhere(_ => true);

    public static TheoryData<string, string> EveryRange => OptionsWhere(option => option.Range is not null);

    public static TheoryData<string, string> EveryFlag => OptionsWhere(option => option.HasFlag && !option.IsFile);

    public static TheoryData<string, string> EveryFile => OptionsWhere(option => option.IsFile);

    [Theory]
    [MemberData(nameof(EveryAnalysis))]
    public void Every_setting_is_a_declared_option(string name)
    {
        var analysis = Analyses.Named(name);

        var keys = StudySettings.PropertiesOf(analysis.SettingsType).Select(property => property.Name);
        var undeclared = keys.Except(analysis.Options.Select(option => option.Key));

        // The one exception is the copy of another section.
        Assert.All(undeclared, key => Assert.Equal(PrepareAnalysis.Section, key));
    }

    [Theory]
    [MemberData(nameof(EveryOption))]
    public void It_has_help_and_at_most_one_default(string analysis, string key)
    {
        var option = Find(analysis, key);

        var help = option.Help();

        Assert.EndsWith(".", help.Meaning);
        Assert.DoesNotContain("{0", help.Meaning + help.Default);
        Assert.False(option.Default is not null && option.DefaultInWords is not null, "It has two defaults.");
        if (option.HasFlag && option.Kind == ValueKind.Text)
        {
            Assert.NotNull(help.Takes);
        }
    }

    [Theory]
    [MemberData(nameof(EveryRange))]
    public void Its_default_is_within_its_range(string analysis, string key)
    {
        var option = Find(analysis, key);

        Assert.NotNull(option.Range);
        if (option.Default is not null)
        {
            Assert.InRange(Convert.ToDouble(option.Default), option.Range.Lowest, option.Range.Highest);
        }
    }

    [Theory]
    [MemberData(nameof(EveryRange))]
    public void Both_ends_of_its_range_are_taken_and_values_past_them_are_refused(string analysis, string key)
    {
        var option = Find(analysis, key);
        var range = option.Range;
        Assert.NotNull(range);
        var isWhole = option.Kind == ValueKind.WholeNumber;
        var justBelow = isWhole ? range.Lowest - 1 : Math.BitDecrement(range.Lowest);
        var justAbove = isWhole ? range.Highest + 1 : Math.BitIncrement(range.Highest);

        foreach (var end in new[] { range.Lowest, range.Highest })
        {
            var settled = Analyses.Named(analysis).Settle(SectionWith(analysis, analysis, key, end));

            Assert.Equal(end, settled.GetProperty(key).GetDouble());
        }

        foreach (var past in new[] { justBelow, justAbove })
        {
            var outcome = Outcome(analysis, SectionWith(analysis, analysis, key, past));

            Assert.Equal($"{option.Name} cannot be {past}. It must be from {range.InWords()}.", outcome);
        }
    }

    [Theory]
    [MemberData(nameof(EveryFlag))]
    public void Its_flag_and_its_key_give_the_same_settings(string analysis, string key)
    {
        var option = Find(analysis, key);
        var value = UnusualValue(option);
        string[] flag = option.Kind == ValueKind.Switch ? [option.Name] : [option.Name, $"{value}"];

        // On roads, the flags that say how to read a table are for the crash records.
        string[] readingKeys = ["sheet", "encoding", "decimal", "date_order", "time_zone"];
        var section = analysis == "roads" && readingKeys.Contains(key) ? PrepareAnalysis.Section : analysis;

        var fromFlag = Outcome(analysis, SettingsFromFlags(analysis, flag));
        var fromKey = Outcome(analysis, SectionWith(analysis, section, key, value));

        Assert.Equal(fromKey, fromFlag);
        Assert.NotEqual(Outcome(analysis, []), fromFlag);
    }

    [Theory]
    [MemberData(nameof(EveryFile))]
    public void A_path_given_by_its_flag_stays_out_of_the_settings(string analysis, string key)
    {
        var option = Find(analysis, key);

        var settings = SettingsFromFlags(analysis, option.Name, "elsewhere/file.csv");

        Assert.Empty(settings);
    }

    [Fact]
    public void Roads_puts_the_flags_of_prepare_in_that_section_and_keeps_its_own_period()
    {
        var settings = SettingsFromFlags("roads", "--snap-metres", "12.5", "--until", "2020");

        Assert.Equal("""{"until":"2020","prepare":{"snap_metres":12.5}}""", settings.ToJsonString());
    }

    private static TheoryData<string, string> OptionsWhere(Func<DeclaredOption, bool> applies)
    {
        var cases = new TheoryData<string, string>();
        foreach (var analysis in Analyses.All)
        {
            foreach (var option in analysis.Options.Where(applies))
            {
                cases.Add(analysis.Name, option.Key);
            }
        }

        return cases;
    }

    private static DeclaredOption Find(string analysis, string key) =>
        Analyses.Named(analysis).Options.Single(option => option.Key == key);

    /// <summary>Any value but the default. An option that wants text of some special form refuses this one.</summary>
    private static JsonNode UnusualValue(DeclaredOption option) =>
        option.Kind switch
        {
            ValueKind.Switch => true,
            ValueKind.Choice => option.Help().Choices[^1],
            ValueKind.WholeNumber or ValueKind.Number => option.Range?.Highest ?? 7,
            _ => "2020",
        };

    /// <summary>What the analysis is given by a study.json that has one key, in one section.</summary>
    private static JsonObject SectionWith(string analysis, string section, string key, JsonNode value)
    {
        var file = new JsonObject { [section] = new JsonObject { [key] = value } };
        return StudySettings.Section(Encoding.UTF8.GetBytes(file.ToJsonString()), analysis);
    }

    private static JsonObject SettingsFromFlags(string analysis, params string[] flags)
    {
        var root = CommandLine.Create(new Screen(TextWriter.Null, TextWriter.Null));
        var parsed = root.Parse([analysis, "input.csv", .. flags]);
        Assert.Empty(parsed.Errors);

        var settings = new JsonObject();
        var command = Assert.IsType<AnalysisCommand>(parsed.CommandResult.Command);
        command.Flags.Apply(parsed, settings);
        return settings;
    }

    /// <summary>The settled settings as text, or else the refusal.</summary>
    private static string Outcome(string analysis, JsonObject settings)
    {
        try
        {
            return Analyses.Named(analysis).Settle(settings).GetRawText();
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
    }
}

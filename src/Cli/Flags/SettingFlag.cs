using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Flags;

/// <summary>
/// The flag of a declared option. It writes its value into the settings under the option's key, so that from then on
/// a flag and a line of study.json are the same thing.
/// </summary>
internal sealed class SettingFlag
{
    private readonly DeclaredOption declared;

    public SettingFlag(DeclaredOption declared)
    {
        this.declared = declared;

        // Numbers and choices are taken as text, so that the refusal of a bad one is ours and not the parser's.
        var help = declared.Help();
        Option = declared.Kind == ValueKind.Switch ? Flag.From<bool>(help) : Flag.From<string>(help);
    }

    public Option Option { get; }

    public string Key => declared.Key;

    /// <summary>The section inside the analysis's own that it belongs to, if any.</summary>
    public string? Section { get; init; }

    /// <summary>Overrides the setting, if the flag was given.</summary>
    public void Apply(ParseResult parsed, JsonObject settings)
    {
        if (ValueIn(parsed) is not { } value)
        {
            return;
        }

        var section = Section is null ? settings : StudySettings.Open(settings, Section);
        FileSettings.SetForAll(section, declared.Key, value);
    }

    /// <summary>Null if the flag was not given.</summary>
    /// <exception cref="InputException">It is not the kind of value that the option takes.</exception>
    public JsonNode? ValueIn(ParseResult parsed)
    {
        if (parsed.GetResult(Option) is not { Implicit: false } given)
        {
            return null;
        }

        if (declared.Kind == ValueKind.Switch)
        {
            return given.GetValueOrDefault<bool>();
        }

        var text = given.GetValueOrDefault<string>();
        return declared.Kind switch
        {
            ValueKind.WholeNumber => ParseWholeNumber(text),
            ValueKind.Number => ParseNumber(text),
            ValueKind.Choice => ParseChoice(text),
            _ => JsonValue.Create(text),
        };
    }

    private JsonValue ParseWholeNumber(string text)
    {
        if (!long.TryParse(text, out var number))
        {
            throw Refusal(text, "a whole number");
        }

        return JsonValue.Create(number);
    }

    private JsonValue ParseNumber(string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, provider: null, out var number) || !double.IsFinite(number))
        {
            throw Refusal(text, "a number, written with a point");
        }

        return JsonValue.Create(number);
    }

    private JsonValue ParseChoice(string text)
    {
        var choices = ValueKinds.ChoicesOf(declared.Property.PropertyType);
        var choice = text.ToLowerInvariant();
        if (!choices.Contains(choice))
        {
            throw Refusal(text, $"one of {Words.List(choices)}");
        }

        return JsonValue.Create(choice);
    }

    private InputException Refusal(string text, string wanted) =>
        new($"{declared.Name} cannot be {Words.Quote(text)}. It must be {wanted}.");
}

using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

/// <summary>An option that stands for the setting of the same name in study.json.</summary>
internal sealed record Setting(Option Option, Func<ParseResult, JsonNode?> Value)
{
    /// <summary>Those of every analysis.</summary>
    public static Setting[] Shared(string step) => [Text("--count", "COLUMN", "The column of counts."), .. Periods(step), .. Reading()];

    /// <summary>Those that say what to fit and what to forecast.</summary>
    public static Setting[] Periods(string step) =>
    [
        Text("--since", "T", "Leave out what is before T: a year, month, day or time."),
        Text("--until", "T", "Fit up to and including T, and forecast from there. Later counts are used only for scoring."),
        Whole("--horizon", "STEPS", $"How many {step} to forecast."),
        Flag("--backtest", "Keep the fit, roll the origin through the data after --until, and write backtest.csv."),
        Whole("--seed", "N", "The seed of the random numbers. [default: 1]"),
    ];

    /// <summary>Those of every file of rows.</summary>
    public static Setting[] Reading() =>
    [
        Text("--sheet", "NAME", "The sheet of a workbook."),
        Text("--encoding", "NAME", "The text encoding, such as windows-1250, where it is neither UTF-8 nor UTF-16."),
        Choice<Data.Tables.DecimalMark>("--decimal", "The decimal mark, where the file leaves it unclear."),
        Choice<Data.Tables.DateOrder>("--date-order", "Whether 01/02/2024 has the day or the month first, where no date shows it."),
    ];

    /// <summary>The section inside the analysis's own that it belongs to, if any.</summary>
    public string? Section { get; init; }

    /// <summary>Overrides the setting, if the option was given.</summary>
    public void Apply(ParseResult parsed, JsonObject settings)
    {
        if (Value(parsed) is { } value)
        {
            (Section is null ? settings : settings[Section] ??= new JsonObject())[Option.Name[2..].Replace('-', '_')] = value;
        }
    }

    public static Setting Time() => Text("--time", "COLUMN", "The column of times, or several such as year,month.");

    public static Setting RainThreshold() => Number("--rain-threshold", "AMOUNT", "A wet day has more than this, in the unit of your column. [default: 2.6]");

    public static Setting Crs() => Text("--crs", "EPSG:N", "The coordinate system of a file that is not in degrees and does not say.");

    public static Setting Text(string name, string value, string description) => Of(new Option<string>(name) { HelpName = value, Description = description }, text => text);

    public static Setting Flag(string name, string description) => Of(new Option<bool>(name) { Description = description }, flag => flag);

    public static Setting Whole(string name, string value, string description) => Parsed(name, value, description, "a whole number", text => long.TryParse(text, out var number) ? number : null);

    public static Setting Number(string name, string value, string description) =>
        Parsed(name, value, description, "a number, written with a point", text => double.TryParse(text, System.Globalization.NumberStyles.Float, null, out var number) && double.IsFinite(number) ? number : null);

    public static Setting Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] words = [.. Enum.GetValues<T>().Select(Json.Word)];
        return Parsed(name, string.Join('|', words), description, $"one of {Models.Words.List(words)}", text => words.Contains(text.ToLowerInvariant()) ? text.ToLowerInvariant() : null);
    }

    private static Setting Parsed(string name, string value, string description, string wanted, Func<string, JsonNode?> parse) => Of(
        new Option<string>(name) { HelpName = value, Description = description },
        text => parse(text) ?? throw new Data.InputException($"{name} cannot be {Models.Words.Quote(text)}. It must be {wanted}."));

    private static Setting Of<T>(Option<T> option, Func<T, JsonNode?> convert) =>
        new(option, parsed => parsed.GetResult(option) is { Implicit: false } && parsed.GetValue(option) is { } given ? convert(given) : null);
}

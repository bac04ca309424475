namespace RoadRisk.Pipeline.Options;

/// <summary>What users are told about an option. The manual keeps its `backticks`, and --help drops them.</summary>
/// <param name="Name">Its flag, or its key if it has no flag.</param>
/// <param name="Takes">The word that stands for its value, such as COLUMN. A switch or a choice has none.</param>
internal sealed record OptionHelp(string Name, string? Takes, string Meaning)
{
    public string[] Choices { get; init; } = [];

    /// <summary>Such as "2 to 16".</summary>
    public string? Range { get; init; }

    /// <summary>A value in backticks, or a phrase.</summary>
    public string? Default { get; init; }

    public static string PlainText(string text) => text.Replace("`", "");
}

namespace RoadRisk.Reports.Pages;

internal sealed record Section(string Id, string Title, Template Body);

/// <summary>A figure in large type, above the words that finish its sentence.</summary>
internal sealed record Tile(string Figure, string Meaning);

/// <summary>
/// The shape of every report: the answer, then the evidence and the diagnostics, then what was done to the input.
/// </summary>
internal sealed class Report
{
    public required string Title { get; init; }

    public required string Subtitle { get; init; }

    public required Digest Digest { get; init; }

    /// <summary>A sentence to follow the headline.</summary>
    public string? Advice { get; init; }

    public required Tile[] Tiles { get; init; }

    public required Section[] Sections { get; init; }

    /// <summary>Any that it needs beyond those for charts, tables and maps.</summary>
    public string[] Scripts { get; init; } = [];

    public byte[] Render()
    {
        var answer = new Answer(Digest, Advice, Tiles);
        var input = new Section("input", "Input and choices", new InputSection(Digest));
        return new Frame(Title, Subtitle, answer, [.. Sections, input]).Render(Scripts);
    }
}

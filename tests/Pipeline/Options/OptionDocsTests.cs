using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Tests.Pipeline.Options;

/// <summary>
/// The manual's tables of options and the schema are what the declarations make. With the variable set, as
/// scripts/refresh-option-docs sets it, these tests write them.
/// </summary>
public class OptionDocsTests
{
    private const string RefreshVariable = "ROADRISK_REFRESH_DOCS";
    private const string TableStart = "<!-- Options: scripts/refresh-option-docs writes this table. -->";
    private const string TableEnd = "<!-- End of options. -->";

    public static TheoryData<string> EveryAnalysis => [.. Analyses.All.Select(analysis => analysis.Name)];

    [Theory]
    [MemberData(nameof(EveryAnalysis))]
    public void The_page_of_an_analysis_has_its_options(string analysis)
    {
        var table = OptionTable.Of(Analyses.Named(analysis));

        AssertHasTable($"docs/{analysis}.md", table);
    }

    [Fact]
    public void The_page_on_the_command_line_has_the_shared_options()
    {
        AssertHasTable("docs/command-line.md", OptionTable.OfEveryAnalysis());
    }

    [Fact]
    public void The_schema_has_every_option()
    {
        AssertIsFresh("docs/study.schema.json", StudySchema.Text());
    }

    private static void AssertHasTable(string page, string table)
    {
        var text = File.ReadAllText(Path.Combine(Needs.Root, page));
        var start = text.IndexOf(TableStart, StringComparison.Ordinal);
        var end = text.IndexOf(TableEnd, StringComparison.Ordinal);
        Assert.True(start >= 0 && end > start, $"{page} needs the line {TableStart} and then the line {TableEnd}");

        AssertIsFresh(page, $"{text[..start]}{TableStart}\n\n{table}\n\n{text[end..]}");
    }

    private static void AssertIsFresh(string file, string expected)
    {
        var path = Path.Combine(Needs.Root, file);
        if (Environment.GetEnvironmentVariable(RefreshVariable) == "1")
        {
            File.WriteAllText(path, expected);
        }

        var isFresh = File.ReadAllText(path) == expected;
        Assert.True(isFresh, $"{file} does not match the declared options. Run scripts/refresh-option-docs.");
    }
}

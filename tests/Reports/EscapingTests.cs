using System.Text;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Tests.Reports;

/// <summary>Users' names for files, places and series reach every page, and must stay text there.</summary>
public sealed class EscapingTests : IDisposable
{
    /// <summary>It has a quote, an element, and an entity that must stay as typed.</summary>
    private const string Name = "x'><img src=x>&amp;東";

    private static readonly SimulatedStreets Town = new(seed: 1, side: 4);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Text_in_markup_is_escaped_and_markup_is_not()
    {
        const string Text = "<b>\"&'";
        const string Escaped = "&lt;b&gt;&quot;&amp;&#x27;";
        var table = new LongTable(
            id: Text,
            noun: "rows",
            headings: ["Name"],
            rows:
            [
                [new Cell(Text)],
            ]
        );

        var html = Encoding.UTF8.GetString(Page.Render("Title", table, scripts: []));

        Assert.Contains($"<div id=\"{Escaped}\"", html);
        Assert.Contains($"<tr><th scope=\"row\">{Escaped}</th></tr>", html);
        Assert.DoesNotContain(Text, html);
    }

    [Theory]
    [InlineData("hotspots")]
    [InlineData("zones")]
    [InlineData("daily")]
    [InlineData("flow")]
    [InlineData("roads")]
    [InlineData("prepare")]
    [InlineData("run")]
    public async Task An_awkward_name_stays_text_in_every_kind_of_page(string command)
    {
        await Command.RunAsync(scratch["out"], [command, .. ArgumentsOf(command)]);

        await using var browser = await Browser.OpenAsync(scratch["out/report.html"]);

        Assert.Contains(Name, await browser.Page.InnerTextAsync("body"));
        Assert.Equal(0, await browser.Page.Locator("img").CountAsync());
        Assert.DoesNotContain(Name, await File.ReadAllTextAsync(scratch["out/report.html"]));
        Assert.Empty(browser.Errors);
    }

    /// <summary>Inputs with the name in them and on them, and options that keep the run short.</summary>
    private string[] ArgumentsOf(string command) =>
        command switch
        {
            "hotspots" => [Table(Sites()), "--model", "eb"],
            "zones" => [Table(Samples.Months().Replace("District 02", Name)), "--chains", "2", "--draws", "100"],
            "daily" => [Table(TwoSeriesOfDays()), "--model", "paper", "--order", "1,0", "--horizon", "14"],
            "flow" => [Table(Samples.Flows().Replace("High Street", Name)), "--model", "mp", "--draws", "100"],
            "roads" => [Crashes(), "--network", Network(), "--model", "eb"],
            "prepare" => [Crashes(), "--network", Network()],
            _ => [Study()],
        };

    private string Table(string csv) => scratch.Write($"{Name}.csv", csv);

    private static string Sites() => $"site,year,crashes\n{Name},2020,3\n{Name},2021,5\nother,2020,1\nother,2021,0\n";

    private static string TwoSeriesOfDays()
    {
        var csv = new StringBuilder("date,crashes,series\n");
        foreach (var line in Samples.Days().TrimEnd().Split('\n').TakeLast(100))
        {
            csv.Append($"{line},{Name}\n{line},other\n");
        }

        return csv.ToString();
    }

    private string Crashes() => scratch.Write($"{Name}.csv", SampleTables.Crashes(Town, years: 2, perDay: 2));

    private string Network()
    {
        var geoJson = Encoding.UTF8.GetString(SampleTables.Network(Town));
        return scratch.Write("network.geojson", geoJson.Replace("Street 1", Name));
    }

    private string Study()
    {
        scratch.Write($"{Name}/{Name}.csv", Sites());
        return scratch[Name];
    }
}

namespace RoadRisk.Reports.Pages;

public sealed partial class Frame
{
    private static readonly string[] SharedScripts = ["plotly.js", "data.js", "charts.js", "table.js", "map.js"];

    private readonly string title;
    private readonly string subtitle;
    private readonly Template lead;
    private readonly Section[] sections;

    internal Frame(string title, string subtitle, Template lead, Section[] sections)
    {
        this.title = title;
        this.subtitle = subtitle;
        this.lead = lead;
        this.sections = sections;
    }

    internal byte[] Render(params string[] moreScripts) => Page.Render(title, this, [.. SharedScripts, .. moreScripts]);
}

using RoadRisk.Models;

namespace RoadRisk.Reports.Pages;

internal sealed record Section(string Id, string Title, Html Body);

/// <summary>The shape of every report: the answer, then the evidence and the diagnostics, then what was done to the input.</summary>
internal static class Report
{
    /// <param name="sections">Those that are null are left out.</param>
    public static byte[] Render(string title, string subtitle, Digest digest, Html answer, Section?[] sections, params string[] scripts)
    {
        Section[] all = [.. sections.OfType<Section>(), new("input", "Input and choices", $"{Page.List(digest.Warnings, "warnings")}{Page.List(digest.Choices, "choices")}")];
        var alert = digest.Warnings.Length == 0 ? Html.Empty : $"<p class=\"alert\">Read the <a href=\"#input\">{Words.Count(digest.Warnings.Length, "warning")}</a> before relying on this.</p>";
        return Page.Render(title, $"""
            <header>
            <p class="brand">RoadRisk</p>
            <h1>{title}</h1>
            <p class="note">{subtitle}</p>
            <nav>{Html.Each(all, section => $"<a href=\"#{section.Id}\">{section.Title}</a>")}</nav>
            </header>
            <main>
            <p class="lead" id="headline"><strong>{digest.Headline}</strong></p>
            {answer}
            {alert}
            {Html.Each(all, section => $"<section id=\"{section.Id}\"><h2>{section.Title}</h2>\n{section.Body}</section>\n")}
            </main>
            """, ["plotly.js", "data.js", "charts.js", "table.js", "map.js", .. scripts]);
    }
}

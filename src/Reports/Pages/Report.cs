using RoadRisk.Models;

namespace RoadRisk.Reports.Pages;

internal sealed record Section(string Id, string Title, Html Body);

/// <summary>The shape of every report: the answer, then the evidence and the diagnostics, then what was done to the input.</summary>
internal static class Report
{
    /// <param name="sections">Those that are null are left out.</param>
    public static byte[] Render(string title, string subtitle, Digest digest, Html answer, Section?[] sections, params string[] scripts)
    {
        var alert = digest.Warnings.Length == 0 ? Html.Empty : $"<p class=\"alert\">Read the <a href=\"#input\">{Words.Count(digest.Warnings.Length, "warning")}</a> before relying on this.</p>";
        return Frame(
            title, subtitle, $"<p class=\"lead\" id=\"headline\"><strong>{digest.Headline}</strong></p>\n{answer}\n{alert}",
            [.. sections, new("input", "Input and choices", $"{Page.List(digest.Warnings, "warnings")}{Page.List(digest.Choices, "choices")}")], scripts);
    }

    public static byte[] Frame(string title, string subtitle, Html lead, Section?[] sections, params string[] scripts) => Page.Render(title, $"""
        <header>
        <p class="brand">RoadRisk</p>
        <h1>{title}</h1>
        <p class="note">{subtitle}</p>
        <nav>{Html.Each(sections.OfType<Section>(), section => $"<a href=\"#{section.Id}\">{section.Title}</a>")}</nav>
        </header>
        <main>
        {lead}
        {Html.Each(sections.OfType<Section>(), section => $"<section id=\"{section.Id}\"><h2>{section.Title}</h2>\n{section.Body}</section>\n")}
        </main>
        """, ["plotly.js", "data.js", "charts.js", "table.js", "map.js", .. scripts]);
}

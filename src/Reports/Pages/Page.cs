using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace RoadRisk.Reports.Pages;

/// <summary>The frame of every page: one file, with its styles and scripts inside, that loads nothing from anywhere else.</summary>
internal static class Page
{
    /// <param name="scripts">Names of this assembly's scripts, which are the only ones that the page allows to run.</param>
    /// <param name="callsServer">The page may fetch and frame from the server that sent it.</param>
    public static byte[] Render(string title, Html body, string[] scripts, bool callsServer = false)
    {
        var sources = Array.ConvertAll(scripts, Asset);
        var hashes = string.Join(' ', sources.Select(source => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(source)))}'"));
        var policy = $"default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; form-action 'none'; script-src {hashes}{(callsServer ? "; connect-src 'self'; frame-src 'self'" : "")}";
        return Encoding.UTF8.GetBytes(Html.Of($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{title} · RoadRisk</title>
            <style>{Html.Trusted(Asset("page.css"))}</style>
            </head>
            <body>
            {body}
            {Html.Each(sources, source => $"<script>{Html.Trusted(source)}</script>\n")}
            </body>
            </html>
            """).ToString());
    }

    /// <summary>Data for a script, which <c>unpack</c> in data.js reads when it is first needed.</summary>
    public static Html Data<T>(string id, T value)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, new ZLibCompressionOptions { CompressionLevel = 3 }))
        {
            JsonSerializer.Serialize(gzip, value, Json.Compact);
        }

        return $"<script type=\"application/gzip\" id=\"{id}\">{Html.Trusted(Convert.ToBase64String(packed.ToArray()))}</script>\n";
    }

    /// <summary>A small table whose first column names the rows.</summary>
    public static Html Table(string[] headings, IEnumerable<string[]> rows, string id) => $"""
        <div class="scroll"><table id="{id}" class="plain">
        <thead><tr>{Html.Each(headings, heading => $"<th scope=\"col\">{heading}</th>")}</tr></thead>
        <tbody>{Html.Each(rows, row => $"<tr><th scope=\"row\">{row[0]}</th>{Html.Each(row[1..], cell => $"<td>{cell}</td>")}</tr>\n")}</tbody>
        </table></div>
        """;

    /// <summary>A table that sorts, filters and pages. Without scripts it shows its first rows.</summary>
    /// <param name="rows">Each cell's text, and the number that it sorts by. They start in the order of the first column.</param>
    public static Html LongTable(string id, string noun, string[] headings, int nameColumn, IReadOnlyList<(string Text, double? Order)[]> rows) => $"""
        <div id="{id}" data-table>{Table(headings, rows.Take(15).Select(row => Array.ConvertAll(row, cell => cell.Text)), $"{id}-top")}</div>
        {Data($"{id}-data", new { headings, nameColumn, noun, Rows = rows.Select(row => Array.ConvertAll(row, cell => (object?[])[cell.Text, ForecastTable.Rounded(cell.Order, 6)])) })}
        """;

    /// <summary>Charts with a list that chooses which series they show. A series lacks the charts that are null.</summary>
    public static Html Deck(string id, string label, IReadOnlyList<string> names, (string Title, string Caption)[] slots, Func<int, Chart?[]> charts, bool sideBySide = true) => $"""
        <div class="deck">
        <div class="controls"{(names.Count > 1 ? "" : " hidden")}><label>{label} <select id="{id}">{Html.Each(names, name => $"<option>{name}</option>")}</select></label></div>
        <p class="chosen paper"></p>
        <div class="{(sideBySide ? "pair" : "")}">{Html.Each(slots.Index(), slot => Chart.Frame($"{id}-{slot.Index}", slot.Item.Title, slot.Item.Caption))}</div>
        {Html.Each(names.Index(), name => Data($"{id}-data-{name.Index}", charts(name.Index).Select(chart => chart?.ForScript())))}
        </div>
        """;

    /// <summary>A link to a text file that is packed inside the page.</summary>
    public static Html Download(string id, string file, byte[] text) => $"<a href=\"#{id}\" data-download=\"{file}\">{file}</a>{Data(id, Encoding.UTF8.GetString(text))}";

    public static Html Tiles(params (string Figure, string Meaning)[] tiles) => $"<div class=\"tiles\">{Html.Each(tiles, tile => $"<div><b>{tile.Figure}</b>{tile.Meaning}</div>")}</div>";

    public static Html List(IEnumerable<string> items, string kind) => $"<ul class=\"{kind}\">{Html.Each(items, item => $"<li>{item}</li>")}</ul>";

    /// <summary>Browsers hash a script after turning its line ends into line feeds.</summary>
    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name) ?? throw new InvalidOperationException($"{name} is not embedded."));
        return reader.ReadToEnd().Replace("\r\n", "\n");
    }
}

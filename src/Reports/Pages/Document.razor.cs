using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Components;

namespace RoadRisk.Reports.Pages;

public sealed partial class Document
{
    private MarkupString[] sources = [];

    [Parameter]
    public required string Title { get; set; }

    [Parameter]
    public required RenderFragment Body { get; set; }

    [Parameter]
    public required string[] Scripts { get; set; }

    [Parameter]
    public bool CallsServer { get; set; }

    protected override void OnParametersSet() => sources = Array.ConvertAll(Scripts, RawMarkup.Asset);

    /// <summary>The content security policy, under which no script runs but the page's own.</summary>
    private string Policy()
    {
        var hashes = string.Join(' ', sources.Select(HashOf));
        List<string> directives =
        [
            "default-src 'none'",
            "style-src 'unsafe-inline'",
            "img-src data: blob:",
            "base-uri 'none'",
            "form-action 'none'",
            $"script-src {hashes}",
        ];
        if (CallsServer)
        {
            directives.Add("connect-src 'self'");
            directives.Add("frame-src 'self'");
        }

        return string.Join("; ", directives);
    }

    private static string HashOf(MarkupString source)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(source.Value));
        return $"'sha256-{Convert.ToBase64String(hash)}'";
    }
}

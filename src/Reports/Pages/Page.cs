using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace RoadRisk.Reports.Pages;

/// <summary>Renders a template as a whole page, inside <see cref="Document"/>.</summary>
internal static class Page
{
    /// <summary>The default encoder would write every letter beyond ASCII as an entity.</summary>
    private static readonly ServiceProvider Services = new ServiceCollection()
        .AddSingleton(HtmlEncoder.Create(UnicodeRanges.All))
        .BuildServiceProvider();

    /// <param name="scripts">Names of this assembly's scripts, the only ones that the page allows to run.</param>
    /// <param name="callsServer">The page may fetch and frame from the server that sent it.</param>
    public static byte[] Render(string title, RenderFragment body, string[] scripts, bool callsServer = false)
    {
        var parameters = new Dictionary<string, object?>
        {
            [nameof(Document.Title)] = title,
            [nameof(Document.Body)] = body,
            [nameof(Document.Scripts)] = scripts,
            [nameof(Document.CallsServer)] = callsServer,
        };
        using var renderer = new HtmlRenderer(Services, NullLoggerFactory.Instance);
        var rendering = renderer.Dispatcher.InvokeAsync(() => RenderAsync(renderer, parameters));

        // No template awaits anything and the renderer is this call's own, so the task has finished already.
        return rendering.GetAwaiter().GetResult();
    }

    private static async Task<byte[]> RenderAsync(HtmlRenderer renderer, Dictionary<string, object?> parameters)
    {
        var document = await renderer.RenderComponentAsync<Document>(ParameterView.FromDictionary(parameters));
        return Encoding.UTF8.GetBytes(document.ToHtmlString());
    }
}

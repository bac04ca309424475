using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace RoadRisk.Reports.Pages;

/// <summary>Markup. Whatever is interpolated into it is escaped, unless it is markup itself, so users' text cannot become markup.</summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder markup = new(literalLength + 16 * formattedCount);

    public static Html Empty => new(0, 0);

    public static Html Of(Html html) => html;

    /// <summary>For the project's own scripts and styles, and for nothing that came from a user.</summary>
    public static Html Trusted(string markup)
    {
        var html = new Html(markup.Length, 0);
        html.AppendLiteral(markup);
        return html;
    }

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> render)
    {
        var all = Empty;
        foreach (var item in items)
        {
            all.AppendFormatted(render(item));
        }

        return all;
    }

    public void AppendLiteral(string literal) => markup.Append(literal);

    public void AppendFormatted(Html html) => markup.Append(html.markup);

    public void AppendFormatted(string? text) => markup.Append(WebUtility.HtmlEncode(text));

    public void AppendFormatted(long number, string? format = null) => markup.Append(number.ToString(format));

    public override string ToString() => markup.ToString();
}

using System.IO.Compression;
using System.Text.Json;
using Microsoft.AspNetCore.Components;

namespace RoadRisk.Reports.Pages;

/// <summary>
/// All that goes into a page without being escaped. Razor escapes everything else, so users' text cannot become markup.
/// </summary>
internal static class RawMarkup
{
    /// <summary>Low, since a large report packs many megabytes while the user waits.</summary>
    private const int CompressionLevel = 3;

    /// <summary>One of the scripts or styles that are embedded in this assembly.</summary>
    public static MarkupString Asset(string name)
    {
        var stream = typeof(RawMarkup).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"{name} is not embedded.");
        using var reader = new StreamReader(stream);

        // Browsers hash a script after turning its line ends into line feeds.
        return new MarkupString(reader.ReadToEnd().Replace("\r\n", "\n"));
    }

    /// <summary>JSON, gzipped and then in base 64, which has no character that means anything in markup.</summary>
    public static MarkupString Packed(object value)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, new ZLibCompressionOptions { CompressionLevel = CompressionLevel }))
        {
            JsonSerializer.Serialize(gzip, value, Json.Compact);
        }

        return new MarkupString(Convert.ToBase64String(packed.ToArray()));
    }
}

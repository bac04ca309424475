using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace RoadRisk.Data.Geo;

/// <summary>Reads a user's XML as a stream, with a limit on its nesting and with no entities of its own.</summary>
internal static partial class XmlFile
{
    /// <summary>A polygon in a KML document needs eight levels, which leaves plenty for folders.</summary>
    public const int MaxDepth = 64;

    /// <summary>How far into a file its root element is looked for.</summary>
    private const int SampleBytes = 4096;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        IgnoreWhitespace = true,
        CheckCharacters = false,
    };

    /// <summary>The name of the first element, without any prefix. Empty if the file is not XML.</summary>
    public static string RootOf(byte[] bytes)
    {
        // UTF-16 looks like Latin-1 with zeros between the letters.
        var start = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, SampleBytes)).Replace("\0", "");
        return Root().Match(start).Groups["name"].Value;
    }

    /// <summary>The reader, at each node in turn.</summary>
    public static IEnumerable<XmlReader> Nodes(byte[] bytes)
    {
        using var reader = XmlReader.Create(new MemoryStream(bytes), Settings);
        while (reader.Read())
        {
            if (reader.Depth >= MaxDepth)
            {
                throw new InvalidDataException($"it is nested deeper than the limit of {MaxDepth} levels");
            }

            yield return reader;
        }
    }

    /// <summary>Any byte-order mark, then any comments and declarations, and then an element.</summary>
    [GeneratedRegex(
        @"^[ï»¿ÿþ\s]*(?>(?:<!--.*?-->|<!DOCTYPE[^>\[]*\[.*?\]\s*>|<[?!][^>]*>)\s*)*<(?:\w+:)?(?<name>\w+)",
        RegexOptions.Singleline
    )]
    private static partial Regex Root();
}

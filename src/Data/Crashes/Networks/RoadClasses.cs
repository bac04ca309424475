namespace RoadRisk.Data.Crashes.Networks;

/// <summary>Sees through the spellings of a road's class.</summary>
internal static class RoadClasses
{
    /// <summary>OpenStreetMap's ending for a ramp, which belongs to the class of the road that it serves.</summary>
    private const string Link = "link";

    private static readonly Dictionary<string, string> Synonyms = RoadWords.Meanings(
        "motorway freeway interstate autobahn autoroute autopista autostrada autosnelweg, link ramp slip, "
            + "- road roads rd street class"
    );

    /// <summary>The main values of OpenStreetMap's highway tag, as keys.</summary>
    private static readonly string[] Highways =
    [
        "motorway",
        "trunk",
        "primary",
        "secondary",
        "tertiary",
        "unclassified",
        "residential",
        "service",
        "track",
        "footway",
        "cycleway",
        "path",
    ];

    /// <summary>The same for "A Road" and "A", or "Freeway" and "motorway". Empty if it says nothing.</summary>
    public static string Key(string? text) =>
        string.Concat(RoadName.WordsOf(text ?? "").Select(word => Synonyms.GetValueOrDefault(word, word)));

    /// <summary>Both are keys. A crash on a ramp may be recorded under the main road's class.</summary>
    public static bool Agree(string recorded, string road) =>
        recorded.Length > 0 && (recorded == road || (IsLink(road) && IsRampOf(recorded, road)));

    public static bool IsHighwayTag(string text) => Highways.Contains(text.ToLowerInvariant().Replace("_link", ""));

    private static bool IsLink(string key) => key.EndsWith(Link, StringComparison.Ordinal);

    private static bool IsRampOf(string recorded, string link) =>
        recorded == Link || link.AsSpan(0, link.Length - Link.Length).SequenceEqual(recorded);
}

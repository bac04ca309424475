using System.Text.Json;
using System.Text.Json.Serialization;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Publishers;

/// <summary>
/// One of the files in Publishers/. Wherever a profile names a column, "a|b" means the first of those that is there.
/// </summary>
/// <param name="Name">Completes "100 rows of…".</param>
/// <param name="Source">Whose layout it is, and where its facts were read.</param>
/// <param name="Tables">The first that fits is taken.</param>
internal sealed record PublisherProfile(string Name, string[] Source, TableProfile[] Tables)
{
    private const string ResourcePrefix = "Publishers.";

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter<DateOrder>() },
    };

    public static IReadOnlyList<PublisherProfile> All { get; } =
    [
        .. typeof(PublisherProfile)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(Load),
    ];

    private static PublisherProfile Load(string resource)
    {
        using var stream = typeof(PublisherProfile).Assembly.GetManifestResourceStream(resource) ?? Stream.Null;
        return JsonSerializer.Deserialize<PublisherProfile>(stream, Format)
            ?? throw new InvalidOperationException($"The profile {resource} is empty.");
    }
}

/// <summary>One of a publisher's tables. Most properties stand in for the option of the same name.</summary>
/// <param name="Holds">What a row is, in the plural.</param>
/// <param name="IdentifiedBy">Sets of columns. A table that has the whole of any one set is this table.</param>
internal sealed record TableProfile(string Holds, string[][] IdentifiedBy)
{
    /// <summary>It goes with a table of crashes, and is not one itself.</summary>
    public bool Companion { get; init; }

    public string? Id { get; init; }

    /// <summary>One column, or the year's, the month's and the day's.</summary>
    public string[]? Time { get; init; }

    public DateOrder? DateOrder { get; init; }

    public string? TimeZone { get; init; }

    /// <summary>The columns of x and y. Naming them rules out any second pair, so few profiles should.</summary>
    public string[]? Position { get; init; }

    public GridProfile? Grid { get; init; }

    /// <summary>Best first.</summary>
    public string[]? Zones { get; init; }

    public string? Severity { get; init; }

    public string? SeverityCodes { get; init; }

    public string? Killed { get; init; }

    public string? Serious { get; init; }

    public string? Slight { get; init; }

    public string? Injured { get; init; }
}

/// <summary>
/// A grid that applies only while the eastings are in its range, as portals also export in other systems.
/// </summary>
internal sealed record GridProfile(int Epsg, string Easting, double From, double To);

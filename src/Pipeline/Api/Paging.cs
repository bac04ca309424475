namespace RoadRisk.Pipeline.Api;

/// <summary>The part of a list or a table that a request asks for.</summary>
internal sealed record Paging(int Offset, int Limit)
{
    private const int UsualLimit = 1000;

    /// <param name="most">The largest limit that the route allows.</param>
    public static Parameter[] Parameters(int most) =>
        [
            new("offset", "How many to skip.", IsWhole: true),
            new("limit", $"How many to send: {DefaultLimit(most)} by default, and at most {most}.", IsWhole: true),
        ];

    /// <param name="most">The largest limit that the route allows.</param>
    public static Paging Of(ApiRequest request, int most)
    {
        var offset = request.Whole("offset", fallback: 0, lowest: 0, highest: int.MaxValue);
        var limit = request.Whole("limit", fallback: DefaultLimit(most), lowest: 1, highest: most);
        return new Paging(offset, limit);
    }

    public IEnumerable<T> Take<T>(IEnumerable<T> all) => all.Skip(Offset).Take(Limit);

    /// <summary>The address of the next page, or null after the last.</summary>
    /// <param name="more">Further parameters, each starting with an ampersand.</param>
    public string? Next(string path, int total, string more = "")
    {
        var nextOffset = (long)Offset + Limit;
        return nextOffset < total ? $"{path}?offset={nextOffset}&limit={Limit}{more}" : null;
    }

    private static int DefaultLimit(int most) => Math.Min(most, UsualLimit);
}

namespace RoadRisk.Pipeline.Api;

internal sealed record Paging(int Offset, int Limit)
{
    public static Parameter[] Parameters(int most) =>
        [new("offset", "How many to skip.", IsWhole: true), new("limit", $"How many to send: {Usual(most)} by default, and at most {most}.", IsWhole: true)];

    public static Paging Of(ApiRequest request, int most) => new(request.Whole("offset", 0, 0, int.MaxValue), request.Whole("limit", Usual(most), 1, most));

    public IEnumerable<T> Take<T>(IEnumerable<T> all) => all.Skip(Offset).Take(Limit);

    /// <summary>The address of the next page, or null after the last.</summary>
    public string? Next(string path, int total, string more = "") => (long)Offset + Limit < total ? $"{path}?offset={Offset + Limit}&limit={Limit}{more}" : null;

    private static int Usual(int most) => Math.Min(most, 1000);
}

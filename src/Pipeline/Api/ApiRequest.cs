using System.Collections.Specialized;
using RoadRisk.Models;

namespace RoadRisk.Pipeline.Api;

/// <summary>An HTTP request, as any host can supply it.</summary>
/// <param name="Header">Looks one up by name.</param>
internal sealed record ApiRequest(
    string Method,
    string Path,
    NameValueCollection Query,
    Func<string, string?> Header,
    Stream Body
)
{
    /// <summary>The parts of the path that the route's template names.</summary>
    public Dictionary<string, string> Route { get; init; } = [];

    /// <summary>A parameter of the query, or null if it is not there.</summary>
    public string? Optional(string name) =>
        Query.GetValues(name) switch
        {
            null => null,
            [var only] => only,
            _ => throw ApiException.BadRequest($"The parameter {name} is given more than once."),
        };

    public string Required(string name) =>
        Optional(name) ?? throw ApiException.BadRequest($"The parameter {name} is missing from the query.");

    public int Whole(string name, int fallback, int lowest, int highest)
    {
        var text = Optional(name);
        if (text is null)
        {
            return fallback;
        }

        if (!int.TryParse(text, out var value) || value < lowest || value > highest)
        {
            throw ApiException.BadRequest(
                $"The parameter {name} cannot be {Words.Quote(text)}. "
                    + $"It must be a whole number from {lowest} to {highest}."
            );
        }

        return value;
    }
}

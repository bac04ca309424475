using System.Net;
using System.Security.Cryptography;
using System.Text;
using RoadRisk.Pipeline.Api;

namespace RoadRisk.Cli.Service;

/// <summary>Decides who may use <c>roadrisk serve</c>. In Azure, the Functions host does that.</summary>
/// <param name="key">Null only on loopback.</param>
internal sealed class Gate(string? key)
{
    /// <summary>The reply that refuses a request, or null to let it in.</summary>
    /// <param name="isPage">It asks for the web page, which holds no data, so that anything may link to it.</param>
    public ApiResponse? Refusal(ApiRequest request, bool isPage)
    {
        // Another site can point its own name at 127.0.0.1, and is then the same origin to the browser. The Host header shows it.
        var host = Uri.TryCreate($"http://{request.Header("Host")}", UriKind.Absolute, out var address) ? address : null;
        if (key is null && !(host?.Host == "localhost" || (IPAddress.TryParse(host?.DnsSafeHost, out var ip) && IPAddress.IsLoopback(ip))))
        {
            return ApiResponse.Refusal(403, "Without a key, this service answers only to localhost. Start it with --key to use another name.");
        }

        if (isPage)
        {
            return null;
        }

        var isForeign = request.Header("Sec-Fetch-Site") is { } site
            ? site is not ("same-origin" or "none")
            : request.Header("Origin") is { } origin && !origin.Split("://")[^1].Equals(request.Header("Host"), StringComparison.OrdinalIgnoreCase);
        return isForeign ? ApiResponse.Refusal(403, "Requests from other web sites are refused.")
            : key is null || CryptographicOperations.FixedTimeEquals(Hash(key), Hash(request.Header("x-functions-key") ?? request.Query["code"] ?? "")) ? null
            : ApiResponse.Refusal(401, "The key is missing or wrong. Send it in the x-functions-key header, or as the parameter code.");
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}

using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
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
        if (key is null && !NamesThisMachine(request))
        {
            return ApiResponse.Refusal(
                StatusCodes.Status403Forbidden,
                "Without a key, this service answers only to localhost. Start it with --key to use another name."
            );
        }

        if (isPage)
        {
            return null;
        }

        if (IsFromAnotherSite(request))
        {
            return ApiResponse.Refusal(StatusCodes.Status403Forbidden, "Requests from other web sites are refused.");
        }

        if (key is not null && !HasKey(request, key))
        {
            return ApiResponse.Refusal(
                StatusCodes.Status401Unauthorized,
                "The key is missing or wrong. Send it in the x-functions-key header, or as the parameter code."
            );
        }

        return null;
    }

    /// <summary>
    /// Another site can point its own name at 127.0.0.1, and is then the same origin to the browser. The Host header
    /// shows it.
    /// </summary>
    private static bool NamesThisMachine(ApiRequest request)
    {
        if (!Uri.TryCreate($"http://{request.Header("Host")}", UriKind.Absolute, out var named))
        {
            return false;
        }

        if (named.Host == "localhost")
        {
            return true;
        }

        return IPAddress.TryParse(named.DnsSafeHost, out var address) && IPAddress.IsLoopback(address);
    }

    /// <summary>Browsers say where a request comes from. Other callers send neither header.</summary>
    private static bool IsFromAnotherSite(ApiRequest request)
    {
        if (request.Header("Sec-Fetch-Site") is { } site)
        {
            return site is not ("same-origin" or "none");
        }

        if (request.Header("Origin") is { } origin)
        {
            var originHost = origin.Split("://")[^1];
            return !originHost.Equals(request.Header("Host"), StringComparison.OrdinalIgnoreCase);
        }

        return false;
    }

    /// <summary>Hashes are compared, so that the time taken gives away neither the key nor its length.</summary>
    private static bool HasKey(ApiRequest request, string key)
    {
        var sent = request.Header("x-functions-key") ?? request.Query["code"] ?? "";
        return CryptographicOperations.FixedTimeEquals(Hash(key), Hash(sent));
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}

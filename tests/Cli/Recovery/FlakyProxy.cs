using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Tests.Cli.Recovery;

/// <summary>
/// Stands in front of Azurite, and fails one request in 25: half before they reach the storage, and half after it has
/// acted on them. Some writes of draws get a status that the storage client does not retry, so that the orchestration
/// has to.
/// </summary>
internal sealed class FlakyProxy : IAsyncDisposable
{
    /// <summary>Of each round of this many requests, one is lost, and the reply to another.</summary>
    private const int Round = 50;

    /// <summary>A write of draws is refused if its turn is a multiple of this.</summary>
    private const int RefusalPeriod = 11;

    private readonly List<WebApplication> servers = [];
    private int requests;
    private int failures;

    public int Failures => failures;

    /// <summary>A connection string that reaches the same account through this proxy.</summary>
    public string InFrontOf(string account) => Azurite.Through(account, Listen);

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));

    private static async Task<HttpRequestMessage> CopyRequestAsync(HttpContext context)
    {
        // A request's signature covers its address as it was sent.
        var incoming = context.Request;
        var target = context.Features.Get<IHttpRequestFeature>()?.RawTarget;
        var request = new HttpRequestMessage(new HttpMethod(incoming.Method), target);
        if (incoming.ContentLength is not null)
        {
            request.Content = new ByteArrayContent(await Streams.ReadAllAsync(incoming.Body, checkSize: _ => { }));
        }

        foreach (var (name, value) in incoming.Headers)
        {
            var isRequestHeader = request.Headers.TryAddWithoutValidation(name, $"{value}");
            if (!isRequestHeader)
            {
                request.Content?.Headers.TryAddWithoutValidation(name, $"{value}");
            }
        }

        return request;
    }

    private static async Task CopyReplyAsync(HttpResponseMessage reply, HttpResponse response)
    {
        response.StatusCode = (int)reply.StatusCode;
        foreach (var (name, values) in reply.Headers.NonValidated.Concat(reply.Content.Headers.NonValidated))
        {
            var isAboutConnection = name is "Transfer-Encoding" or "Connection" or "Keep-Alive";
            if (!isAboutConnection)
            {
                response.Headers[name] = $"{values}";
            }
        }

        var body = await reply.Content.ReadAsByteArrayAsync();
        if (body.Length > 0)
        {
            await response.Body.WriteAsync(body);
        }
    }

    /// <summary>Starts a server that relays to one of Azurite's ports, and returns its own port.</summary>
    private int Listen(int upstreamPort)
    {
        var upstream = Loopback.Client($"http://127.0.0.1:{upstreamPort}");
        var server = Loopback.ServeAsync(context => RelayAsync(context, upstream)).GetAwaiter().GetResult();
        servers.Add(server);
        return new Uri(server.Urls.First()).Port;
    }

    private async Task RelayAsync(HttpContext context, HttpClient upstream)
    {
        var turn = Interlocked.Increment(ref requests);
        using var request = await CopyRequestAsync(context);

        var isWriteOfDraws = context.Request.Method == "PUT" && $"{context.Request.Path}".Contains("/draws/");
        if (isWriteOfDraws && turn % RefusalPeriod == 0)
        {
            Fail(context, StatusCodes.Status403Forbidden);
            return;
        }

        var isRequestLost = turn % Round == 0;
        if (isRequestLost)
        {
            Fail(context, StatusCodes.Status503ServiceUnavailable);
            return;
        }

        using var reply = await upstream.SendAsync(request);
        var isReplyLost = turn % Round == Round / 2;
        if (isReplyLost)
        {
            Fail(context, StatusCodes.Status503ServiceUnavailable);
            return;
        }

        await CopyReplyAsync(reply, context.Response);
    }

    private void Fail(HttpContext context, int status)
    {
        Interlocked.Increment(ref failures);
        context.Response.StatusCode = status;
    }
}

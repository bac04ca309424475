using System.Net;
using System.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RoadRisk.Pipeline.Api;

namespace RoadRisk.Cli.Service;

/// <summary>The API and the page, on Kestrel.</summary>
internal static class WebServer
{
    public static async Task<WebApplication> StartAsync(IPEndPoint endpoint, Gate gate, HttpApi api)
    {
        // The empty builder reads no configuration, so no file or variable can open another address.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Services.AddSingleton<IHostLifetime, CommandLifetime>();
        builder.WebHost.UseKestrelCore();
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(endpoint);
            kestrel.AddServerHeader = false;

            // The API has its own limit, and says what it is.
            kestrel.Limits.MaxRequestBodySize = 2L * ApiLimits.UploadBytes;
        });

        var app = builder.Build();
        app.Run(async context =>
        {
            var response = await AnswerAsync(ToApiRequest(context.Request), gate, api);
            await SendAsync(context.Response, response);
        });
        await app.StartAsync();
        return app;
    }

    private static ApiRequest ToApiRequest(HttpRequest http)
    {
        var path = http.Path.Value ?? "";
        var query = HttpUtility.ParseQueryString(http.QueryString.Value ?? "");
        return new ApiRequest(http.Method, path, query, name => http.Headers[name].FirstOrDefault(), http.Body);
    }

    private static async Task<ApiResponse> AnswerAsync(ApiRequest request, Gate gate, HttpApi api)
    {
        var isPage = request is { Method: "GET", Path: "/" };
        if (gate.Refusal(request, isPage) is { } refusal)
        {
            return refusal;
        }

        return isPage ? HttpApi.Page() : await api.HandleAsync(request);
    }

    private static async Task SendAsync(HttpResponse http, ApiResponse response)
    {
        http.StatusCode = response.Status;
        http.ContentType = response.ContentType;
        http.ContentLength = response.Body.Length;
        foreach (var (name, value) in response.Headers)
        {
            http.Headers[name] = value;
        }

        await http.Body.WriteAsync(response.Body);
    }

    /// <summary>Leaves Ctrl+C and SIGTERM to the command.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace RoadRisk.Tests.Support;

/// <summary>Ports, clients and servers that stay on this machine.</summary>
internal static class Loopback
{
    /// <summary>Asks the system to choose a port that is free.</summary>
    private const int AnyPort = 0;

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, AnyPort);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static HttpClient Client(string address)
    {
        var direct = new SocketsHttpHandler { UseProxy = false };
        return new HttpClient(direct) { BaseAddress = new Uri(address), Timeout = Wait.Patience };
    }

    /// <summary>A web server on a free port, whose address is the first of its URLs.</summary>
    public static async Task<WebApplication> ServeAsync(RequestDelegate handle)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore();
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, AnyPort);
            kestrel.Limits.MaxRequestBodySize = null;
        });

        var app = builder.Build();
        app.Run(handle);
        await app.StartAsync();
        return app;
    }
}

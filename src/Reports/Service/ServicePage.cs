using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Service;

/// <summary>The service's web page. It holds no data: service.js gets all of that from the API.</summary>
internal static class ServicePage
{
    public static byte[] Render() =>
        Page.Render("Studies", new ServiceBody(), ["data.js", "service.js"], callsServer: true);
}

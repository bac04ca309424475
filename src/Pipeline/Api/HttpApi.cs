using RoadRisk.Data;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Service;

namespace RoadRisk.Pipeline.Api;

/// <summary>The HTTP API, the same on every host. The host has checked the key before a request gets here.</summary>
internal sealed class HttpApi(Backend backend, IEngine engine, ApiLimits limits)
{
    public Route[] Routes { get; } = new RouteTable(backend, engine, limits).All();

    public static ApiResponse Page() => ApiResponse.Ok(MediaTypes.Html, ServicePage.Render());

    /// <summary>Every fault becomes a refusal.</summary>
    public async Task<ApiResponse> HandleAsync(ApiRequest request)
    {
        try
        {
            limits.Admit();
            return await DispatchAsync(request);
        }
        catch (ApiException error)
        {
            return ApiResponse.Refusal(error.Status, error.Message);
        }
        catch (InputException error)
        {
            return ApiResponse.Refusal(HttpStatus.BadRequest, error.Message);
        }
        catch (Exception error)
        {
            // The cause may name the server's paths and addresses, so it goes to the log alone.
            backend.Log.ServiceFault(error, "A request");
            return RefusalFor(error);
        }
    }

    private static ApiResponse RefusalFor(Exception fault)
    {
        if (fault is StoreException { IsFull: true })
        {
            return ApiResponse.Refusal(
                HttpStatus.InsufficientStorage,
                "The service's disk is full. Earlier files and results are unharmed."
            );
        }

        if (PassingFaults.Include(fault))
        {
            return ApiResponse.Refusal(HttpStatus.ServiceUnavailable, "The storage did not answer. Try again shortly.");
        }

        return ApiResponse.Refusal(
            HttpStatus.InternalServerError,
            "The request failed. The service's log has the cause."
        );
    }

    private async Task<ApiResponse> DispatchAsync(ApiRequest request)
    {
        var otherMethods = new List<string>();
        foreach (var route in Routes)
        {
            var values = route.Match(request.Path);
            if (values is null)
            {
                continue;
            }

            if (route.Method.Equals(request.Method, StringComparison.OrdinalIgnoreCase))
            {
                return await route.Handle(request with { Route = values });
            }

            otherMethods.Add(route.Method);
        }

        if (otherMethods.Count == 0)
        {
            throw ApiException.NotFound("There is nothing at this address. /api/openapi.json describes the API.");
        }

        var allowed = string.Join(", ", otherMethods);
        var refusal = ApiResponse.Refusal(HttpStatus.MethodNotAllowed, $"This address takes {allowed}.");
        return refusal.With("Allow", allowed);
    }
}

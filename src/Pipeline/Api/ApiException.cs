namespace RoadRisk.Pipeline.Api;

/// <summary>Ends a request with this status.</summary>
internal sealed class ApiException(int status, string detail) : Exception(detail)
{
    public int Status => status;

    public static ApiException BadRequest(string detail) => new(HttpStatus.BadRequest, detail);

    public static ApiException NotFound(string detail) => new(HttpStatus.NotFound, detail);

    public static ApiException Conflict(string detail) => new(HttpStatus.Conflict, detail);
}

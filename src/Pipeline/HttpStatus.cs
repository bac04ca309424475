namespace RoadRisk.Pipeline;

/// <summary>The HTTP status codes that the API sends and storage answers with, as the integers that both use.</summary>
internal static class HttpStatus
{
    public const int Ok = 200;
    public const int Created = 201;
    public const int Accepted = 202;
    public const int BadRequest = 400;
    public const int NotFound = 404;
    public const int MethodNotAllowed = 405;
    public const int Conflict = 409;
    public const int PreconditionFailed = 412;
    public const int ContentTooLarge = 413;
    public const int UnsupportedMediaType = 415;
    public const int TooManyRequests = 429;
    public const int InternalServerError = 500;
    public const int ServiceUnavailable = 503;
    public const int InsufficientStorage = 507;
}

namespace RoadRisk.Pipeline;

/// <summary>
/// Trouble with the network or a service which, unlike a <see cref="LastingException"/>, is worth another try.
/// </summary>
internal static class PassingFaults
{
    public static bool Include(Exception error) =>
        error
            is Azure.RequestFailedException
                or AggregateException
                or IOException
                or HttpRequestException
                or OperationCanceledException
                or TimeoutException;
}

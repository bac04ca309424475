namespace RoadRisk.Pipeline.Stores;

/// <summary>A fault of the storage that waiting won't cure, such as a full disk. The message says what to do.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause)
{
    public bool IsFull { get; init; }

    /// <summary>The other kind of fault: trouble with the network or the service, which is worth another try.</summary>
    public static bool MayPass(Exception error) =>
        error is Azure.RequestFailedException or AggregateException or IOException or HttpRequestException or OperationCanceledException or TimeoutException;
}

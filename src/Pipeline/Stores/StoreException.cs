namespace RoadRisk.Pipeline.Stores;

/// <summary>Something could not be stored, or what was stored is missing, damaged or from a newer release.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : LastingException(message, cause)
{
    /// <summary>The cause is a full disk.</summary>
    public bool IsFull { get; init; }
}

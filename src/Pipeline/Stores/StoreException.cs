namespace RoadRisk.Pipeline.Stores;

/// <summary>A fault of the storage that waiting won't cure, such as a full disk. The message says what to do.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);

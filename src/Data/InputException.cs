namespace RoadRisk.Data;

/// <summary>
/// A fault in the user's files or settings. The message says where it is, why, and what to do. Retrying cannot help.
/// </summary>
internal sealed class InputException(string message) : Exception(message);

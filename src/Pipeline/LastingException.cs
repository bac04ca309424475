namespace RoadRisk.Pipeline;

/// <summary>
/// A fault that is neither the user's input nor a bug, and that another try won't cure. Its message says what to do,
/// so it is shown as it stands, with no stack trace.
/// </summary>
internal abstract class LastingException(string message, Exception? cause = null) : Exception(message, cause);

namespace RoadRisk.Data;

/// <summary>
/// A fault in the user's files or settings. The message says where it is, why, and what to do. Retrying cannot help.
/// </summary>
internal sealed class InputException(string message) : Exception(message)
{
    /// <summary>Whether <paramref name="read"/> runs to its end without finding such a fault.</summary>
    public static bool IsAvoidedBy(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}

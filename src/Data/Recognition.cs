namespace RoadRisk.Data;

/// <summary>Telling what kind of file something is, by trying to read it as that kind.</summary>
internal static class Recognition
{
    /// <summary>The test's answer, or false if it cannot even read the file.</summary>
    public static bool Passes(Func<bool> test)
    {
        try
        {
            return test();
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Whether <paramref name="read"/> runs to its end without finding a fault in the file.</summary>
    public static bool CanRead(Action read) =>
        Passes(() =>
        {
            read();
            return true;
        });
}

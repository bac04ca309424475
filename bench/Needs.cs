namespace RoadRisk.Tests.Support;

/// <summary>Where scripts/bench, which runs from the repository's root, has put things.</summary>
internal static class Needs
{
    public static string Shared(string path)
    {
        var shared = Environment.GetEnvironmentVariable("ROADRISK_SHARED") ?? "../shared";
        return Existing(Path.Combine(shared, path));
    }

    public static string Tool(string path) => Existing(Path.Combine(".tools", path));

    public static string Program(string name) => name;

    private static string Existing(string path)
    {
        if (!Path.Exists(path))
        {
            throw new FileNotFoundException($"The benchmark needs {path}.");
        }

        return Path.GetFullPath(path);
    }
}

namespace RoadRisk.Tests.Support;

/// <summary>
/// Things outside the repository. A test that lacks one is skipped and says so, except in CI, where it fails.
/// </summary>
internal static class Needs
{
    public const string HalleCovariates =
        "log1p(MajorVolume),log1p(MinorVolume),Urban,Intersection,Signalized,"
        + "SpeedLimit,MajorRoad,MajorIntersection,FourLegs";

    /// <summary>The repository's top folder.</summary>
    public static string Root { get; } = FindRoot();

    /// <summary>A file of the real data and reference answers, which are kept beside the repository.</summary>
    public static string Shared(string path)
    {
        var shared = Environment.GetEnvironmentVariable("ROADRISK_SHARED") ?? Path.Combine(Root, "..", "shared");
        return Existing(Path.Combine(shared, path), $"../shared/{path} is not there.");
    }

    /// <summary>Something that scripts/test installs or builds.</summary>
    public static string Tool(string path)
    {
        var tool = Path.Combine(Root, ".tools", path);
        return Existing(tool, $".tools/{path} is not there. Run scripts/test, which installs it.");
    }

    /// <summary>The first of a program's names that is on the PATH.</summary>
    public static string Program(params string[] names)
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        var folders = searchPath.Split(Path.PathSeparator);
        var candidates = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)));
        var program = candidates.FirstOrDefault(File.Exists) ?? "";
        return Existing(program, $"{names[0]} is not on the PATH. Run scripts/test, which installs it.");
    }

    /// <param name="otherwise">What the skipped or failed test says if there is no such file.</param>
    public static string Existing(string path, string otherwise)
    {
        if (!File.Exists(path))
        {
            var areSkipsForbidden = Environment.GetEnvironmentVariable("ROADRISK_NO_SKIPS") is not null;
            Assert.False(areSkipsForbidden, otherwise);
            Assert.Skip(otherwise);
        }

        return Path.GetFullPath(path);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "RoadRisk.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests are not inside the repository.");
        }

        return folder.FullName;
    }
}

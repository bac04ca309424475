namespace RoadRisk.Tests.Support;

/// <summary>Things outside the repository. A test that lacks one is skipped and says so, except in CI, where it fails.</summary>
internal static class Needs
{
    public const string HalleCovariates = "log1p(MajorVolume),log1p(MinorVolume),Urban,Intersection,Signalized,SpeedLimit,MajorRoad,MajorIntersection,FourLegs";

    public static string Root { get; } = FindRoot();

    /// <summary>A file of the real data and reference answers, which are kept beside the repository.</summary>
    public static string Shared(string path) =>
        Existing(Path.Combine(Environment.GetEnvironmentVariable("ROADRISK_SHARED") ?? Path.Combine(Root, "..", "shared"), path), $"../shared/{path} is not there.");

    /// <summary>Something that scripts/test installs or builds.</summary>
    public static string Tool(string path) => Existing(Path.Combine(Root, ".tools", path), $".tools/{path} is not there. Run scripts/test, which installs it.");

    public static string Program(params string[] names) => Existing(
        names.SelectMany(name => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists) ?? "",
        $"{names[0]} is not on the PATH. Run scripts/test, which installs it.");

    public static string Existing(string path, string otherwise)
    {
        if (!File.Exists(path))
        {
            Assert.False(Environment.GetEnvironmentVariable("ROADRISK_NO_SKIPS") is not null, otherwise);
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

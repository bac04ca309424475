using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Crashes">One count per year, oldest first.</param>
internal sealed record SimulatedSite(
    string Name,
    int MajorVolume,
    int MinorVolume,
    string Control,
    int SpeedLimit,
    int[] Crashes
);

/// <summary>
/// An invented town for the demo, tests and benchmarks. Its risks drift and a few of its sites trend, so that it
/// follows none of the fitted models exactly.
/// </summary>
internal static class SimulatedTown
{
    // The major road carries about 6,600 vehicles a day, give or take a factor of two.
    private const double MeanLogVolume = 8.8;
    private const double LogVolumeSd = 0.7;

    /// <summary>Some minor roads have a volume of zero, as in real data.</summary>
    private const double NoMinorVolumeChance = 0.15;

    /// <summary>The others have up to this share of the major road's.</summary>
    private const double LargestMinorShare = 0.6;

    // The coefficients of the log of a typical junction's crashes in a year.
    private const double Intercept = -5.2;
    private const double PerLogMajorVolume = 0.55;
    private const double PerLogMinorVolume = 0.14;
    private const double PerSpeedLimit = 0.008;

    /// <summary>The shape and the rate of each site's own gamma factor, whose mean is then 1.</summary>
    private const double SiteShape = 2.5;

    // Crashes fall by 2% a year, and about one site in seven has a trend of its own besides.
    private const double TownTrend = -0.02;
    private const double OwnTrendChance = 0.15;
    private const double OwnTrendSd = 0.08;

    /// <summary>Of the yearly step in the log of a site's risk.</summary>
    private const double DriftSd = 0.14;

    /// <summary>About half the step's variance, so that drift alone does not raise the mean.</summary>
    private const double DriftCorrection = 0.01;

    private static readonly string[] Trees =
    [
        "Alder",
        "Ash",
        "Beech",
        "Birch",
        "Cedar",
        "Cherry",
        "Chestnut",
        "Elm",
        "Fir",
        "Hawthorn",
        "Hazel",
        "Holly",
        "Larch",
        "Lime",
        "Maple",
        "Oak",
        "Pine",
        "Poplar",
        "Rowan",
        "Willow",
    ];

    /// <summary>Giving way is listed twice, so that half of the junctions have it.</summary>
    private static readonly (string Name, double LogRatio)[] Controls =
    [
        ("give way", 0),
        ("give way", 0),
        ("signals", 0.35),
        ("roundabout", -0.4),
    ];

    private static readonly int[] SpeedLimits = [30, 50, 70];

    /// <summary>A larger town starts with the junctions of a smaller one.</summary>
    public static IEnumerable<SimulatedSite> Junctions(long seed, int count, int years) =>
        Enumerable.Range(0, count).Select(index => Junction(seed, index, years));

    private static SimulatedSite Junction(long seed, int index, int years)
    {
        var tree = Trees[index % Trees.Length];
        var avenue = index / Trees.Length + 1;
        var name = $"{tree} Street / Avenue {avenue}";

        var random = new RandomStream(seed, "town/" + name, chain: 0);
        var major = (int)Math.Exp(random.NormalFromMeanAndSd(MeanLogVolume, LogVolumeSd));
        var minor = random.Uniform() < NoMinorVolumeChance ? 0 : (int)(major * LargestMinorShare * random.Uniform());
        var (control, controlEffect) = DrawOne(Controls, random);
        var speedLimit = DrawOne(SpeedLimits, random);

        var logTypical =
            Intercept
            + PerLogMajorVolume * Math.Log(major)
            + PerLogMinorVolume * Math.Log(1 + minor)
            + controlEffect
            + PerSpeedLimit * speedLimit;
        var crashes = DrawCrashes(Math.Exp(logTypical), years, random);
        return new SimulatedSite(name, major, minor, control, speedLimit, crashes);
    }

    private static int[] DrawCrashes(double typical, int years, RandomStream random)
    {
        var level = typical * random.GammaFromShapeAndRate(SiteShape, SiteShape);
        var ownTrend = random.Uniform() < OwnTrendChance ? random.NormalFromMeanAndSd(0, OwnTrendSd) : 0;
        var meanStep = TownTrend + ownTrend - DriftCorrection;

        var crashes = new int[years];
        for (var year = 0; year < years; year++)
        {
            crashes[year] = random.PoissonFromMean(level);
            level *= Math.Exp(random.NormalFromMeanAndSd(meanStep, DriftSd));
        }

        return crashes;
    }

    private static T DrawOne<T>(T[] choices, RandomStream random) => choices[(int)(random.Uniform() * choices.Length)];
}

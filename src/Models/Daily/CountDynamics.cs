namespace RoadRisk.Models.Daily;

/// <summary>What auto learns of how a series moves. Standard deviations are on the log scale.</summary>
/// <param name="Size">Of the negative binomial.</param>
/// <param name="LevelSd">Of the level's daily step.</param>
/// <param name="SpellSd">Of a spell, which is a passing departure from the level.</param>
/// <param name="SpellMemory">The share of a spell that is left the next day.</param>
/// <param name="SeasonSd">Of the prior of the first harmonic.</param>
/// <param name="SeasonDecay">The prior of the k-th harmonic is k to this power times narrower.</param>
internal sealed record CountDynamics(
    double Size,
    double LevelSd,
    double SpellSd,
    double SpellMemory,
    double SeasonSd,
    double SeasonDecay
)
{
    /// <summary>How many numbers <see cref="From"/> takes.</summary>
    public const int Count = 6;

    // Shifts and odd days are fixed, since few series have enough of either to learn from.

    /// <summary>The level shifts about once in five years.</summary>
    public const double ShiftChance = 1 / 1800.0;

    /// <summary>A shift moves it by about 30%.</summary>
    public const double ShiftSd = 0.3;

    /// <summary>An odd day comes about three times a year.</summary>
    public const double OddChance = 0.008;

    /// <summary>It is about 40% out, and says little of the days after it.</summary>
    public const double OddSd = 0.4;

    /// <summary>The daily step of the weekday effects, which lets them change by about 3% in a year.</summary>
    public const double WeekdaySd = 0.0015;

    /// <summary>At a size of 100, a day's rate varies by 10% beyond what a Poisson count allows.</summary>
    private static readonly LogNormalPrior SizePrior = new(Median: 100, LogSd: 2);

    /// <summary>A daily step of 0.2% lets the level wander by about 4% in a year.</summary>
    private static readonly LogNormalPrior LevelSdPrior = new(Median: 0.002, LogSd: 1);

    /// <summary>A spell takes the rate about 4% from its level.</summary>
    private static readonly LogNormalPrior SpellSdPrior = new(Median: 0.04, LogSd: 1);

    /// <summary>The median leaves 73% of a spell the next day, so that it halves in about two days.</summary>
    private static readonly LogitNormalPrior SpellMemoryPrior = new(LogitMean: 1, LogitSd: 1.2);

    /// <summary>The slowest wave of the year moves the rate by about 6%.</summary>
    private static readonly LogNormalPrior SeasonSdPrior = new(Median: 0.06, LogSd: 1);

    /// <summary>The k-th harmonic is nearly k times smaller than the first, which keeps the year smooth.</summary>
    private static readonly LogNormalPrior SeasonDecayPrior = new(Median: 0.9, LogSd: 0.4);

    /// <summary>Each free number has a standard normal prior.</summary>
    public static CountDynamics From(double[] free) =>
        new(
            Size: SizePrior.At(free[0]),
            LevelSd: LevelSdPrior.At(free[1]),
            SpellSd: SpellSdPrior.At(free[2]),
            SpellMemory: SpellMemoryPrior.At(free[3]),
            SeasonSd: SeasonSdPrior.At(free[4]),
            SeasonDecay: SeasonDecayPrior.At(free[5])
        );

    /// <summary>The share of a spell's variance that is new each day, which keeps that variance steady.</summary>
    public double SpellRenewal() => 1 - SpellMemory * SpellMemory;

    private readonly record struct LogNormalPrior(double Median, double LogSd)
    {
        public double At(double standardNormal) => Median * Math.Exp(LogSd * standardNormal);
    }

    private readonly record struct LogitNormalPrior(double LogitMean, double LogitSd)
    {
        public double At(double standardNormal) => 1 / (1 + Math.Exp(-LogitMean - LogitSd * standardNormal));
    }
}

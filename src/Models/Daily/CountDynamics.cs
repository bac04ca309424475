namespace RoadRisk.Models.Daily;

/// <summary>What auto learns of how a series moves. Standard deviations are on the log scale.</summary>
/// <param name="Size">Of the negative binomial.</param>
/// <param name="LevelSd">Of the level's daily step.</param>
/// <param name="SpellSd">Of a spell: a departure from the level, of which <paramref name="SpellMemory"/> is left the next day.</param>
/// <param name="SeasonSd">The prior of the first harmonic. That of the k-th is k to the power <paramref name="SeasonDecay"/> times smaller.</param>
internal sealed record CountDynamics(double Size, double LevelSd, double SpellSd, double SpellMemory, double SeasonSd, double SeasonDecay)
{
    /// <summary>A shift of the level about once in five years, and an odd day about three times a year. Few series have enough of either to learn from.</summary>
    public const double ShiftChance = 1 / 1800.0, ShiftSd = 0.3, OddChance = 0.008, OddSd = 0.4;

    /// <summary>The daily step of the weekday effects, which lets them change by about 3% in a year.</summary>
    public const double WeekdaySd = 0.0015;

    /// <summary>How many numbers <see cref="From"/> takes.</summary>
    public const int Count = 6;

    /// <summary>Each free number has a standard normal prior.</summary>
    public static CountDynamics From(double[] free) => new(
        100 * Math.Exp(2 * free[0]), 0.002 * Math.Exp(free[1]), 0.04 * Math.Exp(free[2]), 1 / (1 + Math.Exp(-1 - 1.2 * free[3])), 0.06 * Math.Exp(free[4]), 0.9 * Math.Exp(0.4 * free[5]));
}

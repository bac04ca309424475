using System.Runtime.CompilerServices;
using MathNet.Numerics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>
/// A dynamic log-linear model of counts, filtered by matching a normal's moments after each day. The state is the design's
/// coefficients, of which the first is the level and the second the spell. A day is ordinary, or odd, or the first after a shift.
/// </summary>
internal sealed class CountFilter
{
    public const int Level = 0, Spell = 1;

    private readonly Dense rows;
    private readonly CountDynamics dynamics;
    private readonly int[] weekdays;
    private readonly double[] gain;

    /// <param name="rows">The design, a row for each day.</param>
    /// <param name="logMean">A rough level, from which it starts.</param>
    public CountFilter(Term[] terms, Dense rows, CountDynamics dynamics, double logMean)
    {
        var firstSeason = Array.FindIndex(terms, term => term.Kind == TermKind.Season);
        double PriorSd(Term term, int index) => term.Kind switch
        {
            TermKind.Level => index == Level ? 1 : dynamics.SpellSd,
            TermKind.Season => dynamics.SeasonSd * Math.Pow((index - firstSeason) / 2 + 1, -dynamics.SeasonDecay),
            TermKind.Weekday => 0.3,
            _ => 0.15,
        };

        (this.rows, this.dynamics, gain, Mean) = (rows, dynamics, new double[terms.Length], new double[terms.Length]);
        (Covariance, weekdays) = (Dense.Diagonal([.. terms.Select((term, index) => Math.Pow(PriorSd(term, index), 2))]), [.. Enumerable.Range(0, terms.Length).Where(term => terms[term].Kind == TermKind.Weekday)]);
        Mean[Level] = logMean;
    }

    public double[] Mean { get; }

    public Dense Covariance { get; }

    /// <summary>How many days it has taken in.</summary>
    public int Days { get; private set; }

    public double LogLikelihood { get; private set; }

    /// <summary>Takes in the next day. Returns its error in standard deviations, or NaN if it is unknown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Step(double? value)
    {
        var row = rows.Row(Days++);
        Drift();
        if (value is not { } count)
        {
            Covariance[Level, Level] += CountDynamics.ShiftChance * CountDynamics.ShiftSd * CountDynamics.ShiftSd;
            return double.NaN;
        }

        Covariance.Apply(row, gain);
        var (mean, variance, size) = (Lanes.Dot(row, Mean), Lanes.Dot(row, gain), dynamics.Size);
        const double Shift = CountDynamics.ShiftSd * CountDynamics.ShiftSd;
        ReadOnlySpan<double> variances = [variance, variance + CountDynamics.OddSd * CountDynamics.OddSd, variance + Shift];
        Span<double> weights = [1 - CountDynamics.OddChance - CountDynamics.ShiftChance, CountDynamics.OddChance, CountDynamics.ShiftChance];
        ReadOnlySpan<CountUpdate> updates = [CountUpdate.Of(count, size, mean, variances[0]), CountUpdate.Of(count, size, mean, variances[1]), CountUpdate.Of(count, size, mean, variances[2])];
        var (highest, total) = (Math.Max(updates[0].LogEvidence, updates[1].LogEvidence), 0.0);
        for (var kind = 0; kind < 3; kind++)
        {
            total += weights[kind] *= Math.Exp(updates[kind].LogEvidence - highest);
        }

        // Each kind moves the state along the gain, and a shift along the level too. These are the mixture's first two moments.
        var (move, spread, levelMove, levelSpread) = (0.0, 0.0, 0.0, 0.0);
        for (var kind = 0; kind < 3; kind++)
        {
            var (weight, slope) = (weights[kind] / total, (updates[kind].Mean - mean) / variances[kind]);
            var curvature = slope * slope - (variances[kind] - updates[kind].Variance) / (variances[kind] * variances[kind]);
            (move, spread, levelMove, levelSpread) = (move + weight * slope, spread + weight * curvature, weight * slope * Shift, weight * curvature * Shift);
        }

        Lanes.AddScaled(Mean, gain, move);
        Mean[Level] += levelMove;
        Lanes.AddScaled(Covariance.Row(Level), gain, levelSpread - move * levelMove);
        for (var i = 0; i < gain.Length; i++)
        {
            Lanes.AddScaled(Covariance.Row(i), gain, gain[i] * (spread - move * move));
            Covariance[i, Level] += gain[i] * (levelSpread - move * levelMove);
        }

        Covariance[Level, Level] += Shift * (weights[2] / total + levelSpread) - levelMove * levelMove;
        LogLikelihood += highest + Math.Log(total) + SpecialFunctions.GammaLn(count + size) - SpecialFunctions.GammaLn(size) - SpecialFunctions.GammaLn(count + 1) - count * Math.Log(size);
        var expected = Math.Exp(mean + variance / 2);
        return (count - expected) / Math.Sqrt(expected + expected * expected * (Math.Exp(variance) * (1 + 1 / size) - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drift()
    {
        Mean[Spell] *= dynamics.SpellMemory;
        for (var i = 0; i < gain.Length; i++)
        {
            Covariance[Spell, i] *= dynamics.SpellMemory;
            Covariance[i, Spell] *= dynamics.SpellMemory;
        }

        Covariance[Spell, Spell] += dynamics.SpellSd * dynamics.SpellSd * (1 - dynamics.SpellMemory * dynamics.SpellMemory);
        Covariance[Level, Level] += dynamics.LevelSd * dynamics.LevelSd;
        foreach (var term in weekdays)
        {
            Covariance[term, term] += CountDynamics.WeekdaySd * CountDynamics.WeekdaySd;
        }
    }
}

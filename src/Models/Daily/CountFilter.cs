using System.Runtime.CompilerServices;
using MathNet.Numerics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>
/// A dynamic log-linear model of counts, filtered by matching a normal's moments after each day. The state is the
/// design's coefficients, of which the first is the level and the second the spell. A day is ordinary, or odd, or the
/// first after a shift.
/// </summary>
internal sealed class CountFilter
{
    /// <summary>The level's place in the state.</summary>
    public const int Level = 0;

    /// <summary>The spell's place in the state.</summary>
    public const int Spell = 1;

    // The coefficients' priors are normal, on the log scale. All but the level's are centred on zero.

    /// <summary>The level starts from a rough guess, which may be out by a factor of e.</summary>
    private const double LevelPriorSd = 1;

    /// <summary>A weekday may differ from Monday by about 30%.</summary>
    private const double WeekdayPriorSd = 0.3;

    /// <summary>Weather, a holiday or a unit of a further column may change the rate by about 15%.</summary>
    private const double EffectPriorSd = 0.15;

    private const double OrdinaryChance = 1 - CountDynamics.OddChance - CountDynamics.ShiftChance;
    private const double OddVariance = CountDynamics.OddSd * CountDynamics.OddSd;
    private const double ShiftVariance = CountDynamics.ShiftSd * CountDynamics.ShiftSd;

    private readonly Dense rows;
    private readonly CountDynamics dynamics;
    private readonly int[] weekdayTerms;

    /// <summary>The covariance of the state with the day's log mean.</summary>
    private readonly double[] gain;

    /// <param name="rows">The design, a row for each day.</param>
    /// <param name="logMean">A rough level, from which it starts.</param>
    public CountFilter(Term[] terms, Dense rows, CountDynamics dynamics, double logMean)
    {
        this.rows = rows;
        this.dynamics = dynamics;
        weekdayTerms = [.. Enumerable.Range(0, terms.Length).Where(term => terms[term].Kind == TermKind.Weekday)];
        gain = new double[terms.Length];

        Mean = new double[terms.Length];
        Mean[Level] = logMean;
        Covariance = PriorCovariance(terms, dynamics);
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
        var row = rows.Row(Days);
        Days++;
        Drift();
        if (value is not { } count)
        {
            // The level may have shifted unseen.
            Covariance[Level, Level] += CountDynamics.ShiftChance * CountDynamics.ShiftSd * CountDynamics.ShiftSd;
            return double.NaN;
        }

        Covariance.Apply(row, gain);
        var logMean = Lanes.Dot(row, Mean);
        var logVariance = Lanes.Dot(row, gain);
        TakeIn(count, logMean, logVariance);
        return StandardisedError(count, logMean, logVariance);
    }

    private static Dense PriorCovariance(Term[] terms, CountDynamics dynamics)
    {
        // The season's terms come in pairs, a sine and a cosine.
        var firstSeason = Array.FindIndex(terms, term => term.Kind == TermKind.Season);
        int Harmonic(int index) => (index - firstSeason) / 2 + 1;

        double PriorSd(Term term, int index) =>
            term.Kind switch
            {
                TermKind.Level when index == Level => LevelPriorSd,
                TermKind.Level => dynamics.SpellSd,
                TermKind.Season => dynamics.SeasonSd * Math.Pow(Harmonic(index), -dynamics.SeasonDecay),
                TermKind.Weekday => WeekdayPriorSd,
                _ => EffectPriorSd,
            };

        return Dense.Diagonal([.. terms.Select((term, index) => Math.Pow(PriorSd(term, index), 2))]);
    }

    /// <summary>Moves the state on by a day: the spell fades, and the level and the weekdays wander.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drift()
    {
        Mean[Spell] *= dynamics.SpellMemory;
        for (var i = 0; i < gain.Length; i++)
        {
            Covariance[Spell, i] *= dynamics.SpellMemory;
            Covariance[i, Spell] *= dynamics.SpellMemory;
        }

        Covariance[Spell, Spell] += dynamics.SpellSd * dynamics.SpellSd * dynamics.SpellRenewal();
        Covariance[Level, Level] += dynamics.LevelSd * dynamics.LevelSd;
        foreach (var term in weekdayTerms)
        {
            Covariance[term, term] += CountDynamics.WeekdaySd * CountDynamics.WeekdaySd;
        }
    }

    /// <summary>Weighs the three kinds of day by how well each explains the count, and updates the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeIn(double count, double logMean, double logVariance)
    {
        var size = dynamics.Size;
        var ordinary = Explanation.Of(count, size, logMean, logVariance);
        var odd = Explanation.Of(count, size, logMean, logVariance + OddVariance);
        var shift = Explanation.Of(count, size, logMean, logVariance + ShiftVariance);

        // A shift's variance lies between the other two, so their evidence is enough to keep these from overflowing.
        var highest = Math.Max(ordinary.LogEvidence, odd.LogEvidence);
        var ordinaryWeight = OrdinaryChance * Math.Exp(ordinary.LogEvidence - highest);
        var oddWeight = CountDynamics.OddChance * Math.Exp(odd.LogEvidence - highest);
        var shiftWeight = CountDynamics.ShiftChance * Math.Exp(shift.LogEvidence - highest);
        var total = ordinaryWeight + oddWeight + shiftWeight;

        var ordinaryShare = ordinaryWeight / total;
        var oddShare = oddWeight / total;
        var shiftShare = shiftWeight / total;
        var move = ordinaryShare * ordinary.Slope + oddShare * odd.Slope + shiftShare * shift.Slope;
        var spread = ordinaryShare * ordinary.Curvature + oddShare * odd.Curvature + shiftShare * shift.Curvature;
        MatchMoments(move, spread, shiftShare, shift);

        LogLikelihood +=
            highest
            + Math.Log(total)
            + SpecialFunctions.GammaLn(count + size)
            - SpecialFunctions.GammaLn(size)
            - SpecialFunctions.GammaLn(count + 1)
            - count * Math.Log(size);
    }

    /// <summary>
    /// Gives the state the mixture's first two moments. Each kind of day moves it along the gain, and a shift moves it
    /// along the level too.
    /// </summary>
    /// <param name="move">The mixture's average slope.</param>
    /// <param name="spread">The mixture's average curvature.</param>
    /// <param name="shiftShare">The chance, given the count, that the level has just shifted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MatchMoments(double move, double spread, double shiftShare, Explanation shift)
    {
        var levelMove = shiftShare * shift.Slope * ShiftVariance;
        var levelSpread = shiftShare * shift.Curvature * ShiftVariance;
        Lanes.AddScaled(Mean, gain, move);
        Mean[Level] += levelMove;

        var alongGain = spread - move * move;
        var betweenGainAndLevel = levelSpread - move * levelMove;
        Lanes.AddScaled(Covariance.Row(Level), gain, betweenGainAndLevel);
        for (var i = 0; i < gain.Length; i++)
        {
            Lanes.AddScaled(Covariance.Row(i), gain, gain[i] * alongGain);
            Covariance[i, Level] += gain[i] * betweenGainAndLevel;
        }

        Covariance[Level, Level] += ShiftVariance * (shiftShare + levelSpread) - levelMove * levelMove;
    }

    /// <summary>Against an ordinary day's forecast: a negative binomial whose mean is log-normal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StandardisedError(double count, double logMean, double logVariance)
    {
        var expected = Math.Exp(logMean + logVariance / 2);
        var overdispersion = Math.Exp(logVariance) * (1 + 1 / dynamics.Size) - 1;
        return (count - expected) / Math.Sqrt(expected + expected * expected * overdispersion);
    }

    /// <summary>What a count says if the day is of one kind.</summary>
    /// <param name="Slope">The evidence's first derivative in the prior's mean, over the evidence.</param>
    /// <param name="Curvature">The same for its second derivative.</param>
    private readonly record struct Explanation(double LogEvidence, double Slope, double Curvature)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Explanation Of(double count, double size, double priorMean, double priorVariance)
        {
            var update = CountUpdate.Of(count, size, priorMean, priorVariance);
            var slope = (update.Mean - priorMean) / priorVariance;
            var curvature = slope * slope - (priorVariance - update.Variance) / (priorVariance * priorVariance);
            return new Explanation(update.LogEvidence, slope, curvature);
        }
    }
}

using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>auto: negative binomial counts around a moving level, with its dynamics at their posterior mode.</summary>
internal sealed class CountModel : IDailyModel
{
    /// <summary>The dynamics are learnt from at most this many of the latest days, to bound the time taken.</summary>
    private const int LearningDays = 6 * DailyJob.Year;

    /// <summary>In the log posterior, where a tenth is too little to prefer one set of dynamics to another.</summary>
    private const double SearchTolerance = 0.1;

    /// <summary>The shortest wave is then about three weeks. Their priors shrink those that are not needed.</summary>
    private const int Harmonics = 16;

    /// <summary>With under two years, each date has been seen only once or twice.</summary>
    private const int HarmonicsOfOneYear = 10;

    /// <summary>Added to the first days' mean, so that it has a logarithm even if they had no crash.</summary>
    private const double StartingRateOffset = 0.02;

    /// <summary>A mean of 66 million, which keeps a wild path's count within an integer.</summary>
    private const double LargestLogMean = 18;

    private readonly DailyJob job;
    private readonly CountDynamics dynamics;
    private readonly CountFilter filter;
    private readonly Dense rows;

    public CountModel(DailyJob job)
    {
        this.job = job;
        Design = DesignOf(job);
        rows = Design.Rows(first: 0, job.Values.Length);
        dynamics = LikeliestDynamics();

        filter = StartFilter(rows, dynamics, firstDay: 0);
        Residuals = new double[job.FittedDays()];
        for (var day = 0; day < Residuals.Length; day++)
        {
            Residuals[day] = filter.Step(job.Values[day]);
        }

        // These are copies, since the filter moves on to later origins.
        Coefficients = [.. filter.Mean];
        Covariance = filter.Covariance.Copy();
    }

    public Design Design { get; }

    public double[] Coefficients { get; }

    public Dense Covariance { get; }

    public bool IsLogLinear => true;

    public Parameter[] Parameters =>
        [
            new("size", dynamics.Size, StdError: null),
            new("level_sd", dynamics.LevelSd, StdError: null),
            new("spell_sd", dynamics.SpellSd, StdError: null),
            new("spell_memory", dynamics.SpellMemory, StdError: null),
            new("season_sd", dynamics.SeasonSd, StdError: null),
            new("season_decay", dynamics.SeasonDecay, StdError: null),
        ];

    public double[] Residuals { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[][] Paths(int origin, int count, RandomStream random)
    {
        foreach (var value in job.Values[filter.Days..(origin + 1)])
        {
            filter.Step(value);
        }

        var factor = filter.Covariance.Copy();
        factor.Factorise();
        var unknown = Design.Unknown(origin, job.Horizon);
        var spellStepSd = dynamics.SpellSd * Math.Sqrt(dynamics.SpellRenewal());

        var paths = Array.ConvertAll(unknown, _ => new float[count]);
        for (var path = 0; path < count; path++)
        {
            var state = random.NormalFromFactor(factor);
            Lanes.AddScaled(state, filter.Mean, 1);
            var lag = Design.DrawLag(random);
            for (var step = 0; step < job.Horizon; step++)
            {
                Advance(state, spellStepSd, random);

                var day = origin + 1 + step;
                var regression = Lanes.Dot(rows.Row(day), state) + Design.Borrowed(day, lag, unknown[step], state);
                var logMean = Math.Min(regression + DrawDeparture(step, random), LargestLogMean);
                paths[step][path] = random.NegativeBinomialFromMeanAndSize(Math.Exp(logMean), dynamics.Size);
            }
        }

        return paths;
    }

    /// <summary>The level and the spell come first, where <see cref="CountFilter"/> looks for them.</summary>
    private static Design DesignOf(DailyJob job)
    {
        var harmonics = job.Years() switch
        {
            0 => 0,
            1 => HarmonicsOfOneYear,
            _ => Harmonics,
        };
        Term[] terms =
        [
            TimeTerms.Constant(job, "level"),
            TimeTerms.Constant(job, "spell"),
            .. TimeTerms.Weekdays(job),
            .. job.Terms,
            .. TimeTerms.Season(job, harmonics),
        ];
        return new Design(job, terms);
    }

    /// <summary>
    /// What one day alone adds to the log mean: either it is odd, or its weekday's effect has drifted since the origin.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double DrawDeparture(int step, RandomStream random)
    {
        var isOdd = random.Uniform() < CountDynamics.OddChance;
        var sd = isOdd ? CountDynamics.OddSd : CountDynamics.WeekdaySd * Math.Sqrt(step);
        return DrawCentred(sd, random);
    }

    /// <summary>A step in the log mean, centred so that the mean count neither grows nor shrinks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double DrawCentred(double sd, RandomStream random) => sd * (random.StandardNormal() - sd / 2);

    /// <summary>Moves a path's level and spell on by a day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(double[] state, double spellStepSd, RandomStream random)
    {
        var isShift = random.Uniform() < CountDynamics.ShiftChance;
        state[CountFilter.Level] += DrawCentred(isShift ? CountDynamics.ShiftSd : dynamics.LevelSd, random);

        var fadedSpell = dynamics.SpellMemory * state[CountFilter.Spell];
        state[CountFilter.Spell] = fadedSpell + spellStepSd * random.StandardNormal();
    }

    /// <summary>The posterior mode, searched for from the priors' medians.</summary>
    private CountDynamics LikeliestDynamics()
    {
        var firstDay = Math.Max(0, job.KnownDays().Last() + 1 - LearningDays);
        var recentRows = Design.Rows(firstDay, job.FittedDays() - firstDay);
        var recentValues = job.Values[firstDay..job.FittedDays()];

        double MinusLogPosterior(double[] free)
        {
            var trial = StartFilter(recentRows, CountDynamics.From(free), firstDay);
            foreach (var value in recentValues)
            {
                trial.Step(value);
            }

            return Lanes.Dot(free, free) / 2 - trial.LogLikelihood;
        }

        var mode = Minimiser.Search(MinusLogPosterior, new double[CountDynamics.Count], SearchTolerance);
        return CountDynamics.From(mode);
    }

    /// <summary>A filter whose level starts at the mean of the first few known days.</summary>
    private CountFilter StartFilter(Dense rowsFromFirstDay, CountDynamics withDynamics, int firstDay)
    {
        var knownValues = job.Values[firstDay..job.FittedDays()].OfType<double>();
        var startingRate = StartingRateOffset + knownValues.Take(DailyJob.FewestDays).Average();
        return new CountFilter(Design.Terms, rowsFromFirstDay, withDynamics, Math.Log(startingRate));
    }
}

using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>auto: negative binomial counts around a moving level, with its dynamics at their posterior mode.</summary>
internal sealed class CountModel : IDailyModel
{
    /// <summary>The dynamics are learnt from at most this many of the latest days, which bounds the search's time.</summary>
    private const int LearningDays = 6 * DailyJob.Year;

    private readonly DailyJob job;
    private readonly CountDynamics dynamics;
    private readonly CountFilter filter;
    private readonly Dense rows;

    public CountModel(DailyJob job)
    {
        var harmonics = job.Years() switch { 0 => 0, 1 => 10, _ => 16 };
        (this.job, Design) = (job, new Design(job, [Design.Constant(job, "level"), Design.Constant(job, "spell"), .. Design.WeekdayTerms(job), .. job.Terms, .. Design.SeasonTerms(job, harmonics)]));
        rows = RowsFrom(0, job.Values.Length);
        var first = Math.Max(0, job.KnownDays().Last() + 1 - LearningDays);
        var recent = RowsFrom(first, job.FittedDays() - first);
        dynamics = CountDynamics.From(Minimiser.Search(free =>
        {
            var trial = Start(recent, CountDynamics.From(free), first);
            Array.ForEach(job.Values[first..job.FittedDays()], value => trial.Step(value));
            return Lanes.Dot(free, free) / 2 - trial.LogLikelihood;
        }, new double[CountDynamics.Count], tolerance: 0.1));

        filter = Start(rows, dynamics, 0);
        Residuals = Array.ConvertAll(job.Values[..job.FittedDays()], filter.Step);
        (Coefficients, Covariance) = ([.. filter.Mean], filter.Covariance.Copy());
    }

    public Design Design { get; }

    public double[] Coefficients { get; }

    public Dense Covariance { get; }

    public bool IsLogLinear => true;

    public Parameter[] Parameters =>
    [
        new("size", dynamics.Size, null), new("level_sd", dynamics.LevelSd, null), new("spell_sd", dynamics.SpellSd, null), new("spell_memory", dynamics.SpellMemory, null),
        new("season_sd", dynamics.SeasonSd, null), new("season_decay", dynamics.SeasonDecay, null),
    ];

    public double[] Residuals { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[][] Paths(int origin, int count, RandomStream random)
    {
        Array.ForEach(job.Values[filter.Days..(origin + 1)], value => filter.Step(value));
        var (factor, unknown, spellStep) = (filter.Covariance.Copy(), Design.Unknown(origin, job.Horizon), dynamics.SpellSd * Math.Sqrt(1 - dynamics.SpellMemory * dynamics.SpellMemory));
        factor.Factorise();

        // The level's steps are centred so that the mean count neither grows nor shrinks.
        double Centred(double sd) => sd * (random.StandardNormal() - sd / 2);
        float[][] paths = [.. unknown.Select(_ => new float[count])];
        for (var path = 0; path < count; path++)
        {
            var (state, lag) = (random.NormalFromFactor(factor), Design.DrawLag(random));
            Lanes.AddScaled(state, filter.Mean, 1);
            for (var step = 0; step < job.Horizon; step++)
            {
                state[CountFilter.Level] += Centred(random.Uniform() < CountDynamics.ShiftChance ? CountDynamics.ShiftSd : dynamics.LevelSd);
                state[CountFilter.Spell] = dynamics.SpellMemory * state[CountFilter.Spell] + spellStep * random.StandardNormal();
                var log = Lanes.Dot(rows.Row(origin + 1 + step), state) + Design.Borrowed(origin + 1 + step, lag, unknown[step], state)
                    + Centred(random.Uniform() < CountDynamics.OddChance ? CountDynamics.OddSd : CountDynamics.WeekdaySd * Math.Sqrt(step));
                paths[step][path] = random.NegativeBinomialFromMeanAndSize(Math.Exp(Math.Min(log, 18)), dynamics.Size);
            }
        }

        return paths;
    }

    private Dense RowsFrom(int first, int days) => Dense.Of(days, Design.Terms.Length, (day, term) => Design.Columns[term][first + day]);

    private CountFilter Start(Dense design, CountDynamics with, int first) => new(Design.Terms, design, with, Math.Log(0.02 + job.Values[first..job.FittedDays()].OfType<double>().Take(DailyJob.FewestDays).Average()));
}

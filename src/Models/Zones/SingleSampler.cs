using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The one-zone model of Hewett et al., section 3.1, in which the sine's and the cosine's coefficients drift as the
/// level does. Its four variances are drawn by Metropolis–Hastings on the filter's likelihood, and the states by the
/// backward sampler. The default priors are in <see cref="PaperPriors"/>.
/// </summary>
internal sealed class SingleSampler : IZoneSampler
{
    /// <summary>The Metropolis steps that the variances take in each sweep.</summary>
    private const int StepsPerDraw = 4;

    /// <summary>The proposal's first guess of the posterior sd of log V, of which every month says something.</summary>
    private const double LogNoiseScale = 0.2;

    /// <summary>Its first guess for each log W, of which the data say less.</summary>
    private const double LogDriftScale = 1;

    // The columns of the states.
    private const int Sine = 0;
    private const int Cosine = 1;
    private const int Level = 2;
    private const int StateCount = 3;

    private readonly ScaledZone zone;
    private readonly int origin;
    private readonly RandomStream random;

    /// <summary>In the order of <see cref="logs"/>.</summary>
    private readonly Prior[] priors;
    private readonly AdaptiveMetropolis sampler;
    private readonly RandomWalkFilter filter;

    /// <summary>The paper's F for each fitted and forecast month: what each state is multiplied by.</summary>
    private readonly double[][] loadings;
    private readonly Moment[] everyMonth;

    /// <summary>The likelihood needs only these, with the time between them as the paper's k².</summary>
    private readonly Moment[] observedMonths;

    /// <summary>A row for each fitted month.</summary>
    private readonly Dense states;

    /// <summary>Of V, then of W for the sine, the cosine and the level.</summary>
    private double[] logs;
    private bool learns = true;

    public SingleSampler(ZoneJob job, ScaledZone zone, int origin, int warmUp, RandomStream random)
    {
        this.zone = zone;
        this.origin = origin;
        this.random = random;

        var noise = job.Priors.Noise ?? PaperPriors.Noise(zone);
        var waveDrift = job.Priors.Drift ?? PaperPriors.WaveDrift(zone);
        var levelDrift = job.Priors.Drift ?? PaperPriors.LevelDrift(zone);
        priors = [noise, waveDrift, waveDrift, levelDrift];
        logs = Array.ConvertAll(priors, prior => prior.DrawLogStart(guess: zone.TypicalNoise, random));
        sampler = new AdaptiveMetropolis([LogNoiseScale, LogDriftScale, LogDriftScale, LogDriftScale], warmUp, random);

        var months = origin + 1;
        loadings = [.. Enumerable.Range(job.Panel.FirstMonth, months + job.Horizon).Select(LoadingsOf)];
        everyMonth = [.. Enumerable.Range(0, months).Select(MomentOf)];
        observedMonths = WithoutGaps(everyMonth);

        var seasonalMean = job.Priors.SeasonalMean ?? 0;
        double[] startMeans = [seasonalMean, seasonalMean, zone.Centre];
        filter = new RandomWalkFilter(startMeans, Dense.Diagonal(PaperPriors.StartVariances(zone)), months);
        states = new Dense(months, StateCount);
    }

    public double[] Fit
    {
        get => [.. logs];
        set
        {
            logs = value;
            learns = false;
        }
    }

    public void Advance(bool withPast)
    {
        if (learns)
        {
            sampler.Step(LogPosterior, logs, StepsPerDraw);
        }

        var drift = DriftCovariance(logs);
        filter.Forward(everyMonth, drift, [NoiseVariance(logs)]);
        filter.SampleBackward(everyMonth, drift, random, states, earliest: withPast ? 0 : origin);
    }

    public void Record(DrawsRecorder shared, DrawsRecorder[] byZone)
    {
        var recorder = byZone[0];
        recorder.Add(ZoneDraws.LogV, logs[0]);
        recorder.AddVector(ZoneDraws.LogW, logs.AsSpan(1));
        recorder.AddVector(ZoneDraws.Theta, [states[origin, Sine], states[origin, Cosine]]);
        recorder.Add(ZoneDraws.Level, states[origin, Level]);
    }

    public void RecordPast(DrawsRecorder shared, DrawsRecorder[] byZone)
    {
        double[] EveryMonth(Func<int, double> valueAt) => [.. Enumerable.Range(0, states.Rows).Select(valueAt)];

        var recorder = byZone[0];
        recorder.AddVector(ZoneDraws.Fitted, EveryMonth(month => DrawObservation(states.Row(month), month)));
        recorder.AddVector(ZoneDraws.SinePath, EveryMonth(month => states[month, Sine]));
        recorder.AddVector(ZoneDraws.CosinePath, EveryMonth(month => states[month, Cosine]));
    }

    public Dense Forecast(int horizon)
    {
        var state = states.Row(origin).ToArray();
        var logDrifts = logs.AsSpan(1);
        var path = new Dense(1, horizon);
        for (var step = 0; step < horizon; step++)
        {
            for (var i = 0; i < state.Length; i++)
            {
                state[i] += Math.Exp(logDrifts[i] / 2) * random.StandardNormal();
            }

            path[0, step] = DrawObservation(state, origin + 1 + step);
        }

        return path;
    }

    private static double[] LoadingsOf(int calendarMonth) =>
        [ZonePanel.Wave(Sine, calendarMonth), ZonePanel.Wave(Cosine, calendarMonth), 1];

    private static Moment[] WithoutGaps(Moment[] moments)
    {
        List<Moment> observed = [];
        var previous = -1;
        for (var month = 0; month < moments.Length; month++)
        {
            if (moments[month].Readings.Length > 0)
            {
                observed.Add(moments[month] with { Elapsed = month - previous });
                previous = month;
            }
        }

        return [.. observed];
    }

    private static double NoiseVariance(double[] logs) => Math.Exp(logs[0]);

    private static Dense DriftCovariance(double[] logs) => Dense.Diagonal(Array.ConvertAll(logs[1..], Math.Exp));

    private Moment MomentOf(int month)
    {
        if (zone.Value(month) is not { } value)
        {
            return new Moment(Elapsed: 1, Readings: []);
        }

        return new Moment(Elapsed: 1, Readings: [new Reading(loadings[month], value, Noise: 0)]);
    }

    /// <summary>Of the variances' logarithms, with the states integrated out by the filter.</summary>
    private double LogPosterior(double[] position)
    {
        var logPrior = 0.0;
        for (var i = 0; i < priors.Length; i++)
        {
            logPrior += priors[i].At(position[i]).LogDensity;
        }

        return filter.Forward(observedMonths, DriftCovariance(position), [NoiseVariance(position)]) + logPrior;
    }

    /// <summary>The paper's equation 1, in the user's units.</summary>
    private double DrawObservation(ReadOnlySpan<double> state, int month)
    {
        var mean = Lanes.Dot(state, loadings[month]);
        var noiseSd = Math.Exp(logs[0] / 2);
        return zone.Back(mean + noiseSd * random.StandardNormal(), month);
    }
}

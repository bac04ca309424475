using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The one-zone model of Hewett et al., section 3.1, in which the sine's and the cosine's coefficients drift as the level does.
/// Its four variances are drawn by Metropolis–Hastings on the filter's likelihood, and the states by the backward sampler.
/// </summary>
internal sealed class SingleSampler : IZoneSampler
{
    private const int StepsPerDraw = 4;

    private readonly ScaledZone zone;
    private readonly RandomStream random;
    private readonly Prior[] priors;
    private readonly AdaptiveMetropolis sampler;
    private readonly RandomWalkFilter filter;
    private readonly Moment[] everyMonth, observedMonths;
    private readonly double[][] loadings;
    private readonly Dense states;

    /// <summary>Of V, then of W for the sine, the cosine and the level.</summary>
    private double[] logs;
    private bool learns = true;

    public SingleSampler(ZoneJob job, ScaledZone zone, int origin, int warmUp, RandomStream random)
    {
        (this.zone, this.random) = (zone, random);
        var seasonalDrift = job.Priors.Drift ?? new Prior(zone.TypicalNoise / 400, 2);
        priors = [job.Priors.Noise ?? new Prior(zone.TypicalNoise, 2), seasonalDrift, seasonalDrift, job.Priors.Drift ?? new Prior(zone.TypicalNoise / 40, 2)];
        logs = Array.ConvertAll(priors, prior => Math.Log(prior.Median ?? zone.TypicalNoise) + random.StandardNormal() / 2);
        sampler = new AdaptiveMetropolis([0.2, 1, 1, 1], warmUp, random);

        loadings = [.. Enumerable.Range(job.Panel.FirstMonth, origin + 1 + job.Horizon).Select(month => (double[])[ZonePanel.Wave(0, month), ZonePanel.Wave(1, month), 1])];
        everyMonth = [.. Enumerable.Range(0, origin + 1).Select(t => new Moment(1, zone.Value(t) is { } value ? [new Reading(loadings[t], value, 0)] : []))];
        int[] observed = [.. Enumerable.Range(0, origin + 1).Where(t => everyMonth[t].Readings.Length > 0)];
        observedMonths = [.. observed.Zip(observed.Prepend(-1), (t, before) => everyMonth[t] with { Elapsed = t - before })];

        var (mean, variance) = Start(zone, job.Priors);
        filter = new RandomWalkFilter(mean, Dense.Diagonal(variance), origin + 1);
        states = new Dense(origin + 1, 3);
    }

    public double[] Fit
    {
        get => [.. logs];
        set => (logs, learns) = (value, false);
    }

    public void Advance(bool withPast)
    {
        if (learns)
        {
            sampler.Step(at => filter.Forward(observedMonths, Drift(at), [Math.Exp(at[0])]) + priors.Zip(at).Sum(pair => pair.First.At(pair.Second).LogDensity), logs, StepsPerDraw);
        }

        filter.Forward(everyMonth, Drift(logs), [Math.Exp(logs[0])]);
        filter.SampleBackward(everyMonth, Drift(logs), random, states, earliest: withPast ? 0 : states.Rows - 1);
    }

    public void Record(DrawsRecorder shared, DrawsRecorder[] zones)
    {
        zones[0].Add(ZoneDraws.LogV, logs[0]);
        zones[0].AddVector(ZoneDraws.LogW, logs.AsSpan(1));
        zones[0].AddVector(ZoneDraws.Theta, states.Row(states.Rows - 1)[..2]);
        zones[0].Add(ZoneDraws.Level, states[states.Rows - 1, 2]);
    }

    public void RecordPast(DrawsRecorder shared, DrawsRecorder[] zones)
    {
        double[] Path(Func<int, double> value) => [.. Enumerable.Range(0, states.Rows).Select(value)];
        zones[0].AddVector(ZoneDraws.Fitted, Path(t => Observe(states.Row(t), t)));
        zones[0].AddVector(ZoneDraws.SinePath, Path(t => states[t, 0]));
        zones[0].AddVector(ZoneDraws.CosinePath, Path(t => states[t, 1]));
    }

    public Dense Forecast(int horizon)
    {
        var (state, path) = (states.Row(states.Rows - 1).ToArray(), new Dense(1, horizon));
        for (var step = 0; step < horizon; step++)
        {
            for (var i = 0; i < state.Length; i++)
            {
                state[i] += Math.Exp(logs[i + 1] / 2) * random.StandardNormal();
            }

            path[0, step] = Observe(state, states.Rows + step);
        }

        return path;
    }

    /// <summary>The paper's C₀, which suits a rate of 6, scaled to the zone's own.</summary>
    private static (double[] Mean, double[] Variance) Start(ScaledZone zone, ZonePriors priors) =>
        ([priors.SeasonalMean ?? 0, priors.SeasonalMean ?? 0, zone.Centre], [.. ((double[])[1.5, 1.5, 20]).Select(variance => variance * zone.Size * zone.Size / 36)]);

    private static Dense Drift(double[] logs) => Dense.Diagonal(Array.ConvertAll(logs[1..], Math.Exp));

    private double Observe(ReadOnlySpan<double> state, int month) => zone.Back(Lanes.Dot(state, loadings[month]) + Math.Exp(logs[0] / 2) * random.StandardNormal(), month);
}

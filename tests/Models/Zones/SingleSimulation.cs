using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using static RoadRisk.Tests.Models.Zones.Simulation;

namespace RoadRisk.Tests.Models.Zones;

/// <summary>Draws the one-zone model's parameters from their priors, and its data from the model.</summary>
internal static class SingleSimulation
{
    private const string Name = "0";

    /// <summary>
    /// The sampler centres its first level on the data, and at this rate its prior there is nearly flat.
    /// </summary>
    private const double FirstLevel = 6;

    /// <summary>The paper's C₀ for the sine and the cosine, which the sampler uses as it is at that rate.</summary>
    private const double FirstWaveVariance = 1.5;

    private static readonly int[] MissingMonths = [5, 6, 15];

    public static Simulation Run(RandomStream random)
    {
        var logNoise = DrawLog(Noise, random);
        double[] logDrifts = [DrawLog(Drift, random), DrawLog(Drift, random), DrawLog(Drift, random)];

        double Step(double logVariance) => Math.Exp(logVariance / 2) * random.StandardNormal();

        var sine = random.NormalFromMeanAndSd(SeasonalMean, Math.Sqrt(FirstWaveVariance));
        var cosine = random.NormalFromMeanAndSd(SeasonalMean, Math.Sqrt(FirstWaveVariance));
        var state = new State(sine, cosine, FirstLevel);
        var states = new State[Months + 1];
        var values = new double?[Months + 1];
        for (var month = 0; month <= Months; month++)
        {
            state = new State(
                Sine: state.Sine + Step(logDrifts[0]),
                Cosine: state.Cosine + Step(logDrifts[1]),
                Level: state.Level + Step(logDrifts[2])
            );
            states[month] = state;
            values[month] = MissingMonths.Contains(month) ? null : state.MeanIn(month) + Step(logNoise);
        }

        var zone = new Zone(Name, Place: null, values, Exposure: null, Covariates: []);
        var job = Job(ZoneMethod.Single, ZoneScale.Raw, [zone], covariates: []);
        var sampler = new SingleSampler(job, new ScaledZone(zone, job), Origin, WarmUp, random);
        Truth[] truths =
        [
            new(Name, "log_V", logNoise),
            new(Name, "log_W[1]", logDrifts[0]),
            new(Name, "log_W[3]", logDrifts[2]),
            new(Name, "theta[2]", states[Origin].Cosine),
            new(Name, "level", states[Origin].Level),
            new(Name, NextValue, values[Months] ?? 0),
        ];
        return new Simulation(sampler, [zone], truths);
    }

    private readonly record struct State(double Sine, double Cosine, double Level)
    {
        public double MeanIn(int month) => Sine * ZonePanel.Wave(0, month) + Cosine * ZonePanel.Wave(1, month) + Level;
    }
}

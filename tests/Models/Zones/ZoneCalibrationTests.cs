using RoadRisk.Models;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Tests.Models.Algebra;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Zones;

/// <summary>Simulation-based calibration: parameters from the prior, data from the model, and the truth's rank among the draws.</summary>
public class ZoneCalibrationTests
{
    private const int Replicates = 300, Zones = 3, Months = 24, WarmUp = 100, Kept = 40, Thinning = 3;

    private static readonly Place[] Places = [new(0, 50), new(0.05, 50), new(0.1, 50.1)];

    private static readonly ZonePriors Priors = new(new Prior(0.01, 0.7), new Prior(0.001, 0.7), new Prior(0.03, 0.5), new Prior(0.05, 0.5), new Prior(0.1, 0.7), 0.02);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void The_joint_model_passes(bool isAuto, bool withGaps) => AssertCalibrated($"{isAuto} {withGaps}", random =>
    {
        var distances = new Distances([.. Places.Select(place => new Zone("", place, [], null, []))], isAuto ? 0.05 : 0);
        double[] Process(double logSd, double logDecay)
        {
            var (factor, draw) = (distances.Kernel(logSd, logDecay, new Dense(Zones, Zones)), new double[Zones]);
            factor.Factorise();
            factor.Apply([.. draw.Select(_ => random.StandardNormal())], draw);
            return draw;
        }

        double[] logV = [.. Places.Select(_ => Log(Priors.Noise, random))], logW = [.. Places.Select(_ => Log(Priors.Drift, random))];
        var (drift, shock) = ((Sd: Log(Priors.SharedDriftSd, random), Decay: Log(Priors.Decay, random)), (Sd: isAuto ? Log(new Prior(0.03, 1), random) : -50, Decay: Log(Priors.Decay, random)));
        var seasons = Enumerable.Range(0, isAuto ? 11 : 2).Select(_ => (Sd: Log(Priors.SeasonalSd, random), Regional: isAuto ? Math.Exp(Log(new Prior(0.03, 1.25), random)) * random.StandardNormal() : 0))
            .Select(term => (term.Sd, Theta: Array.ConvertAll(Process(term.Sd, Log(Priors.Decay, random)), theta => theta + term.Regional + 0.02))).ToArray();
        var events = Enumerable.Range(0, Disruptions.Slots).Where(_ => isAuto && random.Uniform() < Disruptions.SlotShare(Months))
            .Select(_ => (Start: (int)(random.Uniform() * Months), Kept: Disruptions.Persistence[(int)(random.Uniform() * 3)], Size: Disruptions.SizeSd * random.StandardNormal())).ToArray();
        var (beta, covariate, levels) = (0.15 * random.StandardNormal(), Matrices.Random(Zones, Months + 1), new[] { 6.0, 6, 6 });

        // auto's data are counts so coarse that their rounding matters, on a scale fixed in advance; the paper's are the normal values themselves.
        var values = Places.Select(_ => new double?[Months + 1]).ToArray();
        for (var t = 0; t <= Months; t++)
        {
            var (step, shared) = (Process(drift.Sd, drift.Decay), Process(shock.Sd, shock.Decay));
            for (var j = 0; j < Zones; j++)
            {
                levels[j] += step[j] + Math.Exp(logW[j] / 2) * random.StandardNormal();
                var value = levels[j] + shared[j] + Math.Exp(logV[j] / 2) * random.StandardNormal() + beta * covariate[j, t]
                    + seasons.Select((term, k) => term.Theta[j] * ZonePanel.Wave(k, t)).Sum() + events.Sum(one => t < one.Start ? 0 : one.Size * Math.Pow(one.Kept, t - one.Start));
                values[j][t] = withGaps && t < Months && (t == 7 || (j == 1 && t < 12) || (j == 2 && t % 5 == 3)) ? null : isAuto ? Math.Round(3 * value * value / 4) : value;
            }
        }

        var job = Job(isAuto ? ZoneMethod.Auto : ZoneMethod.Paper, isAuto ? ZoneScale.Root : ZoneScale.Raw, [.. Places.Select((place, j) => new Zone($"{j}", place, values[j], null, [covariate.Row(j).ToArray()]))]);
        return (new JointSampler(job, Array.ConvertAll(job.Panel.Zones, zone => new ScaledZone(zone, job, isAuto ? 3 : null)), Months - 1, WarmUp, random),
        [
            ("1", "log_V", logV[1]), ("0", "log_W", logW[0]), ("1", "theta[1]", seasons[0].Theta[1]), ("2", "theta[2]", seasons[1].Theta[2]), ("", "log_sigma[1]", seasons[0].Sd),
            ("", "log_sigma[3]", drift.Sd), ("", "log_phi[3]", drift.Decay), ("", "beta[1]", beta), ("2", "next", values[2][Months] ?? 0),
        ]);
    });

    [Fact]
    public void The_single_model_passes() => AssertCalibrated("single", random =>
    {
        double[] logs = [Log(Priors.Noise, random), .. Enumerable.Range(0, 3).Select(_ => Log(Priors.Drift, random))];

        // The sampler centres its first level on the data, and at this rate its prior there is nearly flat.
        double[] state = [.. ((double[])[0.02, 0.02]).Select(mean => random.NormalFromMeanAndSd(mean, Math.Sqrt(1.5))), 6];
        var (values, last) = (new double?[Months + 1], state);
        for (var t = 0; t <= Months; t++)
        {
            (last, state) = (state, [.. state.Select((value, i) => value + Math.Exp(logs[i + 1] / 2) * random.StandardNormal())]);
            values[t] = t is 5 or 6 or 15 ? null : state[0] * ZonePanel.Wave(0, t) + state[1] * ZonePanel.Wave(1, t) + state[2] + Math.Exp(logs[0] / 2) * random.StandardNormal();
        }

        var job = Job(ZoneMethod.Single, ZoneScale.Raw, [new Zone("0", null, values, null, [])]);
        return (new SingleSampler(job, new ScaledZone(job.Panel.Zones[0], job), Months - 1, WarmUp, random),
            [("0", "log_V", logs[0]), ("0", "log_W[1]", logs[1]), ("0", "log_W[3]", logs[3]), ("0", "theta[2]", last[1]), ("0", "level", last[2]), ("0", "next", values[Months] ?? 0)]);
    });

    private static double Log(Prior? prior, RandomStream random) => random.NormalFromMeanAndSd(Math.Log(prior?.Median ?? 1), prior?.LogSd ?? 1);

    private static ZoneJob Job(ZoneMethod method, ZoneScale scale, Zone[] zones) =>
        new(new ZonePanel(zones, 0, IsCounts: scale == ZoneScale.Root, zones[0].Covariates.Length > 0 ? [new("x", 0.15)] : []), method, scale, Priors, [Months - 1], 1, 1, 1, Kept);

    private static void AssertCalibrated(string name, Func<RandomStream, (IZoneSampler Sampler, (string Series, string Name, double Value)[] Truths)> simulate)
    {
        var ranks = Enumerable.Range(0, Replicates).SelectMany(replicate =>
        {
            var random = new RandomStream(1, name, replicate);
            var (sampler, truths) = simulate(random);
            DrawsRecorder[] recorders = [new(""), .. Enumerable.Range(0, sampler is SingleSampler ? 1 : Zones).Select(j => new DrawsRecorder($"{j}"))];
            for (var draw = -WarmUp; draw < Kept * Thinning; draw++)
            {
                sampler.Advance(withPast: false);
                if (draw >= 0 && draw % Thinning == 0)
                {
                    sampler.Record(recorders[0], recorders[1..]);
                    recorders[^1].Add("next", sampler.Forecast(1).Data[^1]);
                }
            }

            var draws = recorders.Select(recorder => recorder.Build()).ToDictionary(series => series.Series);
            return truths.Select(truth => (truth.Name, Rank: Rank(truth.Value, draws[truth.Series].Doubles(truth.Name), random.Uniform())));
        });
        Assert.All(ranks.ToLookup(rank => rank.Name, rank => rank.Rank), parameter => AssertUniform([.. parameter], $"The rank of {parameter.Key}"));
    }
}

using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models.Zones;

/// <summary>
/// Simulation-based calibration: parameters from the prior, data from the model, and the truth's rank among the draws.
/// </summary>
public class ZoneCalibrationTests
{
    private const int Replicates = 300;

    // Ranks are uniform only among draws that are nearly independent, so the chains are thinned.
    private const int Kept = 40;
    private const int Thinning = 3;

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void The_joint_model_passes(bool isAuto, bool withGaps) =>
        AssertCalibrated($"{isAuto} {withGaps}", random => new JointSimulation(isAuto, random).Run(withGaps));

    [Fact]
    public void The_single_model_passes() => AssertCalibrated("single", SingleSimulation.Run);

    /// <param name="name">Of the random streams.</param>
    private static void AssertCalibrated(string name, Func<RandomStream, Simulation> simulate)
    {
        List<(string Parameter, double Rank)> ranks = [];
        for (var replicate = 0; replicate < Replicates; replicate++)
        {
            var random = new RandomStream(1, name, replicate);
            var simulation = simulate(random);
            var drawsBySeries = Sample(simulation);
            foreach (var truth in simulation.Truths)
            {
                var draws = drawsBySeries[truth.Series].Doubles(truth.Parameter);
                ranks.Add((truth.Parameter, Statistics.Rank(truth.Value, draws, random.Uniform())));
            }
        }

        Assert.All(ranks.ToLookup(rank => rank.Parameter, rank => rank.Rank), parameter =>
            Statistics.AssertUniform([.. parameter], $"The rank of {parameter.Key}")
        );
    }

    private static Dictionary<string, Draws> Sample(Simulation simulation)
    {
        var sampler = simulation.Sampler;
        var shared = new DrawsRecorder(Simulation.Shared);
        var byZone = Array.ConvertAll(simulation.Zones, zone => new DrawsRecorder(zone.Name));
        for (var draw = -Simulation.WarmUp; draw < Kept * Thinning; draw++)
        {
            sampler.Advance(withPast: false);
            if (draw >= 0 && draw % Thinning == 0)
            {
                sampler.Record(shared, byZone);
                byZone[^1].Add(Simulation.NextValue, sampler.Forecast(horizon: 1).Data[^1]);
            }
        }

        return byZone.Prepend(shared).Select(recorder => recorder.Build()).ToDictionary(draws => draws.Series);
    }
}

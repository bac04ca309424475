using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Zones;

/// <summary>
/// Ordinary kriging: the best linear prediction of one zone's value from others', whose common mean is unknown.
/// </summary>
/// <param name="Weights">Of the other zones' values. They sum to 1.</param>
/// <param name="ErrorVariance">Of the prediction, for values whose own variance is 1.</param>
internal sealed record Kriging(double[] Weights, double ErrorVariance)
{
    /// <summary>Half of the variance is taken as spatial, with the typical distance as its range.</summary>
    private const double SpatialShare = 0.5;

    public static Kriging Of(Zone[] known, Zone target)
    {
        var distances = new Distances([.. known, target], nugget: 0);
        var targetIndex = known.Length;

        double Covariance(int i, int j) =>
            i == j ? 1 : SpatialShare * Math.Exp(-distances.Km[i, j] / distances.Typical);

        var factor = Dense.Of(known.Length, known.Length, Covariance);
        factor.Factorise();

        // These would be the weights if the mean were known.
        double[] withTarget = [.. Enumerable.Range(0, known.Length).Select(zone => Covariance(zone, targetIndex))];
        double[] weights = [.. withTarget];
        factor.Solve(weights);
        var unexplained = 1 - Lanes.Dot(weights, withTarget);

        // What they lack of 1 goes to the estimate of the mean, whose own error adds to the prediction's.
        double[] meanWeights = [.. Enumerable.Repeat(1.0, known.Length)];
        factor.Solve(meanWeights);
        var meanPrecision = meanWeights.Sum();
        var shortfall = 1 - weights.Sum();
        Lanes.AddScaled(weights, meanWeights, shortfall / meanPrecision);

        return new Kriging(weights, ErrorVariance: unexplained + shortfall * shortfall / meanPrecision);
    }
}

using RoadRisk.Models.Roads;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>Turns the network's four outputs into each head's parameters, and gives their loss.</summary>
internal static class Heads
{
    // Scores are whole numbers, so the density has no bound as ρ nears 1. At 2 there is no mass at zero.
    private const double LowestPower = 1.1;
    private const double HighestPower = 1.9;

    /// <summary>An output of zero gives a sigmoid of 5%, so π and ρ start near the bottom of their ranges.</summary>
    private const int SigmoidShift = 3;

    /// <summary>Keeps the loss of a cell with no crash finite, however sure the network was of one.</summary>
    private const double SmallestChanceOfZero = 1e-6;

    // The Tweedie's series has this many terms, and so many more for each unit of the highest score.
    private const int FewestJumps = 40;
    private const int JumpsPerScore = 4;

    // Each output is bounded before its link, so that one wild step cannot make a loss overflow.
    private static readonly Bounds LogRateRatio = new(Lowest: -12, Highest: 8);
    private static readonly Bounds ExtraZerosLogit = new(Lowest: -12, Highest: 3);
    private static readonly Bounds LogScoreRatio = new(Lowest: -2, Highest: 2);
    private static readonly Bounds LogSize = new(Lowest: -8, Highest: 6);
    private static readonly Bounds LogSdRatio = new(Lowest: -2, Highest: 4);

    /// <summary>Every link is smooth and positive, and outputs of zero give the rate itself.</summary>
    /// <param name="logRate">The log of the rate of crashes that the first output multiplies.</param>
    /// <returns>The parameters in the order that <see cref="Head"/> lists them.</returns>
    public static Tensor[] Parameters(Architecture model, Tensor[] outputs, Tensor logRate, double meanScore)
    {
        var rate = (LogRateRatio.Clamp(outputs[0]) + logRate).exp();
        var extraZeros = model.IsInflated ? ExtraZeros(outputs[1]) : zeros_like(rate);
        var mean = rate * meanScore;
        return model.Head switch
        {
            Head.ZeroInflatedTweedie => [extraZeros, .. TweedieParameters(rate, mean, outputs[2], outputs[3])],
            Head.ZeroInflatedNegativeBinomial => [extraZeros, mean, LogSize.Clamp(outputs[2]).exp()],
            Head.Gaussian => [mean, GaussianSd(logRate, outputs[2])],
            _ => [mean],
        };
    }

    /// <summary>The negative log-likelihood summed over the cells, or the squared error for a point forecast.</summary>
    public static Tensor Loss(Head head, Tensor[] parameters, Tensor observed) =>
        head switch
        {
            Head.Point => (parameters[0] - observed).square().sum(),
            Head.Gaussian => GaussianLoss(mean: parameters[0], sd: parameters[1], observed),
            _ => ZeroInflatedLoss(head, parameters, observed),
        };

    private static Tensor ExtraZeros(Tensor output) => ExtraZerosLogit.Clamp(output - SigmoidShift).sigmoid();

    /// <summary>An output of zero gives the root of the rate, as for a Poisson count.</summary>
    private static Tensor GaussianSd(Tensor logRate, Tensor output) => (logRate / 2 + LogSdRatio.Clamp(output)).exp();

    /// <summary>
    /// μ, φ and ρ. The first two come from the rate of jumps and their mean size, which the data tell apart far
    /// better.
    /// </summary>
    /// <param name="usualMean">The mean if each jump had the usual score.</param>
    private static Tensor[] TweedieParameters(Tensor rate, Tensor usualMean, Tensor scoreOutput, Tensor powerOutput)
    {
        var mean = usualMean * LogScoreRatio.Clamp(scoreOutput).exp();
        var power = LowestPower + (HighestPower - LowestPower) * (powerOutput - SigmoidShift).sigmoid();
        var dispersion = mean.pow(2 - power) / (rate * (2 - power));
        return [mean, dispersion, power];
    }

    private static Tensor GaussianLoss(Tensor mean, Tensor sd, Tensor observed)
    {
        var error = mean - observed;
        return (sd.log() + (error / sd).square() / 2).sum();
    }

    /// <summary>Only the few cells with a crash need the density, so they can afford double precision.</summary>
    private static Tensor ZeroInflatedLoss(Head head, Tensor[] parameters, Tensor observed)
    {
        var crashedCells = (observed > 0).nonzero().squeeze(1);
        Tensor AtCrashes(Tensor values) => values.index_select(0, crashedCells).to_type(float64);

        var scores = AtCrashes(observed);
        var parametersAtCrashes = Array.ConvertAll(parameters, AtCrashes);
        var ofQuietCells = (LogChanceOfZero(head, parameters) * (observed == 0)).sum();
        var ofCrashes = LogDensity(head, parametersAtCrashes, scores).sum().to_type(observed.dtype);
        return -(ofQuietCells + ofCrashes);
    }

    /// <summary>
    /// The mass at zero is π + (1 − π) P(0), as in the paper's equation 6; its equation 11 takes the logarithm
    /// wrongly. It is nearly 1, so it is found by how far it falls short of that.
    /// </summary>
    private static Tensor LogChanceOfZero(Head head, Tensor[] parameters)
    {
        var extraZeros = parameters[0];
        var mean = parameters[1];
        var logPlainZero =
            head == Head.ZeroInflatedTweedie
                ? -JumpRate(mean, dispersion: parameters[2], power: parameters[3])
                : LogNegativeBinomialZero(mean, size: parameters[2]);
        var minusChanceOfCrash = (1 - extraZeros) * logPlainZero.expm1();
        return minusChanceOfCrash.clamp_min(-1 + SmallestChanceOfZero).log1p();
    }

    /// <summary>Of scores above zero.</summary>
    private static Tensor LogDensity(Head head, Tensor[] parameters, Tensor scores)
    {
        var extraZeros = parameters[0];
        var mean = parameters[1];
        var logNoExtraZero = (-extraZeros).log1p();
        var logPlainDensity =
            head == Head.ZeroInflatedTweedie
                ? LogTweedie(scores, mean, dispersion: parameters[2], power: parameters[3])
                : LogNegativeBinomial(scores, mean, size: parameters[2]);
        return logNoExtraZero + logPlainDensity;
    }

    private static Tensor JumpRate(Tensor mean, Tensor dispersion, Tensor power) =>
        mean.pow(2 - power) / (dispersion * (2 - power));

    /// <summary>The series of <see cref="Tweedie.Density"/>, with a row for each number of jumps.</summary>
    private static Tensor LogTweedie(Tensor scores, Tensor mean, Tensor dispersion, Tensor power)
    {
        var highestScore = scores.numel() > 0 ? Math.Ceiling(scores.max().item<double>()) : 0;
        var mostJumps = FewestJumps + JumpsPerScore * highestScore;
        var jumps = arange(1, mostJumps + 1, dtype: float64, device: scores.device).unsqueeze(1);

        var rate = JumpRate(mean, dispersion, power);
        var shapes = jumps * ((2 - power) / (power - 1));
        var scale = dispersion * (power - 1) * mean.pow(power - 1);

        // The factors that every term shares are left until after the sum.
        var logPoissonWeights = jumps * rate.log() - (jumps + 1).lgamma();
        var logTerms = logPoissonWeights + shapes * (scores / scale).log() - shapes.lgamma();
        return logTerms.logsumexp(0) - rate - scores / scale - scores.log();
    }

    private static Tensor LogNegativeBinomial(Tensor scores, Tensor mean, Tensor size)
    {
        var logCoefficient = (scores + size).lgamma() - size.lgamma() - (scores + 1).lgamma();
        return logCoefficient + scores * (mean / (mean + size)).log() - size * (mean / size).log1p();
    }

    private static Tensor LogNegativeBinomialZero(Tensor mean, Tensor size) => -size * (mean / size).log1p();

    private readonly record struct Bounds(int Lowest, int Highest)
    {
        public Tensor Clamp(Tensor values) => values.clamp(Lowest, Highest);
    }
}

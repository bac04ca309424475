using RoadRisk.Models.Roads;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>Turns the network's four outputs into each head's parameters, and gives their loss.</summary>
internal static class Heads
{
    /// <summary>Scores are whole numbers, so the density has no bound as ρ nears 1.</summary>
    private const double LowestPower = 1.1, HighestPower = 1.9;

    /// <summary>
    /// Every link is smooth and positive, and outputs of zero give the rate itself. The Tweedie's μ and φ come from its rate of
    /// jumps and their mean size, which the data tell apart far better.
    /// </summary>
    /// <param name="logRate">The log of the rate of crashes that the first output multiplies.</param>
    public static Tensor[] Parameters(Architecture model, Tensor[] outputs, Tensor logRate, double meanScore)
    {
        var rate = (outputs[0].clamp(-12, 8) + logRate).exp();
        var extraZeros = model.IsInflated ? (outputs[1] - 3).clamp(-12, 3).sigmoid() : zeros_like(rate);
        switch (model.Head)
        {
            case Head.ZeroInflatedTweedie:
                var (mean, power) = (rate * meanScore * outputs[2].clamp(-2, 2).exp(), LowestPower + (HighestPower - LowestPower) * (outputs[3] - 3).sigmoid());
                return [extraZeros, mean, mean.pow(2 - power) / (rate * (2 - power)), power];
            case Head.ZeroInflatedNegativeBinomial:
                return [extraZeros, rate * meanScore, outputs[2].clamp(-8, 6).exp()];
            case Head.Gaussian:
                return [rate * meanScore, (logRate / 2 + outputs[2].clamp(-2, 4)).exp()];
            default:
                return [rate * meanScore];
        }
    }

    /// <summary>The negative log-likelihood summed over the cells, or the squared error for a point forecast.</summary>
    public static Tensor Loss(Head head, Tensor[] parameters, Tensor observed)
    {
        if (head is Head.Point or Head.Gaussian)
        {
            var error = parameters[0] - observed;
            return head == Head.Point ? error.square().sum() : (parameters[1].log() + (error / parameters[1]).square() / 2).sum();
        }

        // The mass at zero is π + (1 − π) P(0), as in the paper's equation 6; its equation 11 takes the logarithm wrongly.
        var crashed = (observed > 0).nonzero().squeeze(1);
        var (y, at) = (observed.index_select(0, crashed).to_type(float64), Array.ConvertAll(parameters, parameter => parameter.index_select(0, crashed).to_type(float64)));
        var logZero = head == Head.ZeroInflatedTweedie ? -JumpRate(parameters[1], parameters[2], parameters[3]) : -parameters[2] * (parameters[1] / parameters[2]).log1p();
        var quiet = ((1 - parameters[0]) * logZero.expm1()).clamp_min(-1 + 1e-6).log1p() * (observed == 0);
        return -(quiet.sum() + ((-at[0]).log1p() + (head == Head.ZeroInflatedTweedie ? LogTweedie(y, at[1], at[2], at[3]) : LogNegativeBinomial(y, at[1], at[2]))).sum().to_type(observed.dtype));
    }

    private static Tensor JumpRate(Tensor mean, Tensor dispersion, Tensor power) => mean.pow(2 - power) / (dispersion * (2 - power));

    /// <summary>The series of <see cref="Tweedie.Density"/>, with enough terms for a day's score.</summary>
    private static Tensor LogTweedie(Tensor y, Tensor mean, Tensor dispersion, Tensor power)
    {
        var jumps = arange(1, 41 + (y.numel() > 0 ? 4 * Math.Ceiling(y.max().item<double>()) : 0), dtype: float64, device: y.device).unsqueeze(1);
        var (rate, shapes, scale) = (JumpRate(mean, dispersion, power), jumps * ((2 - power) / (power - 1)), dispersion * (power - 1) * mean.pow(power - 1));
        return (jumps * rate.log() - (jumps + 1).lgamma() + shapes * (y / scale).log() - shapes.lgamma()).logsumexp(0) - rate - y / scale - y.log();
    }

    private static Tensor LogNegativeBinomial(Tensor y, Tensor mean, Tensor size) =>
        (y + size).lgamma() - size.lgamma() - (y + 1).lgamma() + y * (mean / (mean + size)).log() - size * (mean / size).log1p();
}

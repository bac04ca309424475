using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Roads;

/// <summary>The distribution that a model gives to a road's score on a day, with the parameters that it has.</summary>
internal enum Head
{
    /// <summary>π, μ, φ, ρ.</summary>
    ZeroInflatedTweedie,

    /// <summary>π, mean, size.</summary>
    ZeroInflatedNegativeBinomial,

    /// <summary>Mean, standard deviation.</summary>
    Gaussian,

    /// <summary>Mean. Its chance of a crash is that of a Poisson count with that mean.</summary>
    Point,
}

/// <summary>A forecast of every road's score on each day after an origin. A cell is day × roads + road.</summary>
/// <param name="Parameters">For each parameter of the head, a value per cell.</param>
internal sealed record RoadForecast(Head Head, int Roads, float[][] Parameters)
{
    public int Days => Parameters[0].Length / Roads;

    /// <summary>Poisson crashes at these daily rates, each scoring about <paramref name="meanScore"/>.</summary>
    public static RoadForecast OfRates(double[] rates, double meanScore, int days)
    {
        const double Power = 1.1;
        float[] Daily(Func<double, double> value) => [.. Enumerable.Repeat(Array.ConvertAll(rates, rate => (float)value(Math.Max(rate, 1e-9))), days).SelectMany(day => day)];
        return new RoadForecast(Head.ZeroInflatedTweedie, rates.Length, [Daily(_ => 0), Daily(rate => rate * meanScore), Daily(rate => Math.Pow(rate * meanScore, 2 - Power) / (rate * (2 - Power))), Daily(_ => Power)]);
    }

    public static RoadForecast FromDraws(Draws stored, int roads) => new(Head.ZeroInflatedTweedie, roads, Array.ConvertAll(stored.Parameters, parameter => parameter.Values));

    public Draws ToDraws() => new("", [.. ((string[])["pi", "mu", "phi", "rho"]).Zip(Parameters)]);

    public double Mean(int cell) => Head is Head.Gaussian or Head.Point ? Math.Max(0, Parameters[0][cell]) : (1 - (double)Parameters[0][cell]) * Parameters[1][cell];

    /// <summary>Of any crash.</summary>
    public double Chance(int cell) => Head switch
    {
        Head.Point => 1 - Math.Exp(-Mean(cell)),
        Head.Gaussian => Above(cell, 0.5),
        _ => Above(cell, 0),
    };

    public double Above(int cell, double score) => Head switch
    {
        Head.ZeroInflatedTweedie => (1 - (double)Parameters[0][cell]) * Tweedie.FromMeanDispersionAndPower(Parameters[1][cell], Parameters[2][cell], Parameters[3][cell]).ProbabilityAbove(score),
        Head.ZeroInflatedNegativeBinomial => (1 - (double)Parameters[0][cell]) * Math.Max(0, 1 - Enumerable.Range(0, (int)score + 1).Sum(count => Math.Exp(CountDistribution.LogProbability(count, Parameters[1][cell], Parameters[2][cell])))),
        Head.Gaussian => SpecialFunctions.Erfc((score - Parameters[0][cell]) / (Constants.Sqrt2 * Parameters[1][cell])) / 2,
        _ => Mean(cell) > score ? 1 : 0,
    };

    /// <summary>The central 95% interval, which on most roads and days is 0 to 0.</summary>
    public (double Lower, double Upper) Interval(int cell, double chance) => Head switch
    {
        Head.Point => (Mean(cell), Mean(cell)),
        Head.Gaussian => (Normal.InvCDF(Parameters[0][cell], Parameters[1][cell], Outcome.LowerTail), Normal.InvCDF(Parameters[0][cell], Parameters[1][cell], Outcome.UpperTail)),
        _ => (chance > Outcome.UpperTail ? Exceeded(cell, Outcome.UpperTail) : 0, chance > Outcome.LowerTail ? Exceeded(cell, Outcome.LowerTail) : 0),
    };

    /// <summary>Of the score rounded to a whole number, as real ones are, so that the heads compare fairly.</summary>
    public double Crps(int cell, double observed, double chance)
    {
        if (Head == Head.Point)
        {
            return Math.Abs(Mean(cell) - observed);
        }

        // Below a chance of 0.005 the rest of a quiet day's sum is under a ten-thousandth of the average score.
        var sum = Math.Pow(observed > 0 ? 1 - chance : chance, 2);
        for (var (score, above) = (1, chance); score < 1000 && (score < observed || above > 0.005); score++)
        {
            above = Above(cell, score + 0.5);
            sum += Math.Pow(score < observed ? 1 - above : above, 2);
        }

        return sum;
    }

    /// <summary>The score that is exceeded with this probability, by bisection.</summary>
    private double Exceeded(int cell, double probability)
    {
        var (low, high) = (0.0, 1.0);
        while (high < 1e4 && Above(cell, high) > probability)
        {
            (low, high) = (high, 2 * high);
        }

        while (high - low > 1e-3)
        {
            (low, high) = (low + high) / 2 is var middle && Above(cell, middle) > probability ? (middle, high) : (low, middle);
        }

        return Math.Round(high, 2);
    }
}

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
    /// <summary>The lowest power that the network may give, at which the jumps are most alike in size.</summary>
    private const double PowerOfRates = 1.1;

    /// <summary>Keeps the dispersion, which divides by the rate, finite.</summary>
    private const double SmallestRate = 1e-9;

    /// <summary>
    /// Below this chance of a higher score, the rest of a quiet day's CRPS is under a ten-thousandth of the average.
    /// </summary>
    private const double NegligibleChance = 0.005;

    /// <summary>Ends the CRPS's sum for a forecast with an endless tail.</summary>
    private const int LargestSummedScore = 1000;

    /// <summary>Ends the search for a quantile likewise.</summary>
    private const double LargestQuantile = 1e4;

    private const int QuantileDecimals = 2;

    /// <summary>A tenth of the last decimal that is kept.</summary>
    private const double QuantileTolerance = 1e-3;

    private static readonly string[] TweedieNames = ["pi", "mu", "phi", "rho"];

    public int Days => Parameters[0].Length / Roads;

    /// <summary>Poisson crashes at these daily rates, each scoring about <paramref name="meanScore"/>.</summary>
    public static RoadForecast OfRates(double[] rates, double meanScore, int days)
    {
        float[] EveryDay(Func<double, double> ofRate)
        {
            var oneDay = Array.ConvertAll(rates, rate => (float)ofRate(Math.Max(rate, SmallestRate)));
            return Repeat(oneDay, days);
        }

        double Dispersion(double rate) => Math.Pow(rate * meanScore, 2 - PowerOfRates) / (rate * (2 - PowerOfRates));

        var extraZeros = EveryDay(_ => 0);
        var means = EveryDay(rate => rate * meanScore);
        var dispersions = EveryDay(Dispersion);
        var powers = EveryDay(_ => PowerOfRates);
        return new RoadForecast(Head.ZeroInflatedTweedie, rates.Length, [extraZeros, means, dispersions, powers]);
    }

    /// <summary>A point forecast of these scores on every day.</summary>
    public static RoadForecast OfMeans(float[] means, int days) => new(Head.Point, means.Length, [Repeat(means, days)]);

    public static RoadForecast FromDraws(Draws stored, int roads) =>
        new(Head.ZeroInflatedTweedie, roads, Array.ConvertAll(stored.Parameters, parameter => parameter.Values));

    public Draws ToDraws() => new(Series: "", [.. TweedieNames.Zip(Parameters)]);

    public double Mean(int cell)
    {
        if (Head is Head.Gaussian or Head.Point)
        {
            return Math.Max(0, Parameters[0][cell]);
        }

        return ChanceOfNoExtraZero(cell) * Parameters[1][cell];
    }

    /// <summary>Of any crash. A Gaussian score is one if it rounds to 1 or more.</summary>
    public double Chance(int cell) =>
        Head switch
        {
            Head.Point => 1 - Math.Exp(-Mean(cell)),
            Head.Gaussian => Above(cell, score: 0.5),
            _ => Above(cell, score: 0),
        };

    /// <summary>The chance of a higher score than this.</summary>
    public double Above(int cell, double score) =>
        Head switch
        {
            Head.ZeroInflatedTweedie => ChanceOfNoExtraZero(cell) * TweedieAbove(cell, score),
            Head.ZeroInflatedNegativeBinomial => ChanceOfNoExtraZero(cell) * NegativeBinomialAbove(cell, score),
            Head.Gaussian => GaussianAbove(cell, score),
            _ => Mean(cell) > score ? 1 : 0,
        };

    /// <summary>The central 95% interval, which on most roads and days is 0 to 0.</summary>
    /// <param name="chance">The cell's <see cref="Chance"/>.</param>
    public (double Lower, double Upper) Interval(int cell, double chance)
    {
        if (Head == Head.Point)
        {
            return (Mean(cell), Mean(cell));
        }

        if (Head == Head.Gaussian)
        {
            var mean = Parameters[0][cell];
            var sd = Parameters[1][cell];
            return (Normal.InvCDF(mean, sd, Outcome.LowerTail), Normal.InvCDF(mean, sd, Outcome.UpperTail));
        }

        var lower = chance > Outcome.UpperTail ? ScoreExceeded(cell, Outcome.UpperTail) : 0;
        var upper = chance > Outcome.LowerTail ? ScoreExceeded(cell, Outcome.LowerTail) : 0;
        return (lower, upper);
    }

    /// <summary>Of the score rounded to a whole number, as real ones are, so that the heads compare fairly.</summary>
    /// <param name="chance">The cell's <see cref="Chance"/>.</param>
    public double Crps(int cell, double observed, double chance)
    {
        if (Head == Head.Point)
        {
            return Math.Abs(Mean(cell) - observed);
        }

        var above = chance;
        var sum = Math.Pow(observed > 0 ? 1 - above : above, 2);
        for (var score = 1; score < LargestSummedScore && (score < observed || above > NegligibleChance); score++)
        {
            above = Above(cell, score + 0.5);
            sum += Math.Pow(observed > score ? 1 - above : above, 2);
        }

        return sum;
    }

    private static float[] Repeat(float[] oneDay, int days) =>
        [.. Enumerable.Repeat(oneDay, days).SelectMany(day => day)];

    /// <summary>1 − π.</summary>
    private double ChanceOfNoExtraZero(int cell) => 1 - (double)Parameters[0][cell];

    private double TweedieAbove(int cell, double score)
    {
        var mean = Parameters[1][cell];
        var dispersion = Parameters[2][cell];
        var power = Parameters[3][cell];
        return Tweedie.FromMeanDispersionAndPower(mean, dispersion, power).ProbabilityAbove(score);
    }

    private double NegativeBinomialAbove(int cell, double score)
    {
        var mean = Parameters[1][cell];
        var size = Parameters[2][cell];
        var atOrBelow = 0.0;
        for (var count = 0; count <= (int)score; count++)
        {
            atOrBelow += Math.Exp(CountDistribution.LogProbability(count, mean, size));
        }

        return Math.Max(0, 1 - atOrBelow);
    }

    private double GaussianAbove(int cell, double score)
    {
        var mean = Parameters[0][cell];
        var sd = Parameters[1][cell];
        return SpecialFunctions.Erfc((score - mean) / (Constants.Sqrt2 * sd)) / 2;
    }

    /// <summary>The score that is exceeded with this probability, by doubling and then bisection.</summary>
    private double ScoreExceeded(int cell, double probability)
    {
        var low = 0.0;
        var high = 1.0;
        while (high < LargestQuantile && Above(cell, high) > probability)
        {
            low = high;
            high *= 2;
        }

        while (high - low > QuantileTolerance)
        {
            var middle = (low + high) / 2;
            if (Above(cell, middle) > probability)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Round(high, QuantileDecimals);
    }
}

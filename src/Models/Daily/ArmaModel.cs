using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>
/// The paper's model at one candidate. Its paths allow for the error of the regression's coefficients, and are cut off
/// at zero.
/// </summary>
internal sealed class ArmaModel : IDailyModel
{
    private readonly DailyJob job;
    private readonly ArmaOrder order;
    private readonly double[] arma;
    private readonly double noiseSd;

    /// <summary>What the regression leaves of each day's value, and zero where that is unknown.</summary>
    private readonly double[] errors;

    /// <param name="withErrors">
    /// Allow for the ARMA coefficients being estimated, which takes a few dozen more likelihoods.
    /// </param>
    public ArmaModel(DailyJob job, Candidate candidate, bool withErrors)
    {
        this.job = job;
        order = candidate.Order;
        arma = order.Coefficients(candidate.Free);
        Design = OrderSearch.DesignOf(job, candidate.Variant, candidate.Harmonics, candidate.Break);

        var regression = ArmaRegression.Of(job, Design.Columns, order);
        var joint = regression.Covariance(arma, withErrors);
        Coefficients = regression.Coefficients;
        noiseSd = Math.Sqrt(regression.NoiseVariance);

        var terms = Coefficients.Length;
        Covariance = Dense.Of(terms, terms, (i, j) => joint[arma.Length + i, arma.Length + j]);
        Residuals = [.. regression.Innovations.Select(Standardised)];
        errors = job.EachDay(RegressionError);

        var armaParameters = arma.Select((value, i) => Parameter.FromVariance(ArmaName(i), value, joint[i, i]));
        Parameters = [.. armaParameters, new Parameter("sigma", noiseSd, StdError: null)];
    }

    public Design Design { get; }

    public double[] Coefficients { get; }

    public Dense Covariance { get; }

    public bool IsLogLinear => false;

    public Parameter[] Parameters { get; }

    public double[] Residuals { get; }

    /// <summary>
    /// Paths come in mirrored pairs, so that their mean has no Monte Carlo error unless weather is unknown or zero is
    /// near.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[][] Paths(int origin, int count, RandomStream random)
    {
        var isKnown = Array.ConvertAll(Backtester.KnownAt(origin, job.Values), value => value is not null);
        var filter = new ArmaFilter(order, isKnown).Set(arma);
        var rows = Design.Rows(origin + 1, job.Horizon);
        var means = Means(filter, rows, origin);
        var unknown = Design.Unknown(origin, job.Horizon);

        var stateFactor = filter.NextCovariance();
        stateFactor.Factorise();
        var coefficientFactor = Covariance.Copy();
        coefficientFactor.Factorise();

        var paths = Array.ConvertAll(means, _ => new float[count]);
        for (var path = 0; path < count; path += 2)
        {
            var coefficientError = random.NormalFromFactor(coefficientFactor);
            var state = random.NormalFromFactor(stateFactor);
            var lag = Design.DrawLag(random);
            for (var step = 0; step < job.Horizon; step++)
            {
                var centre = means[step] + Design.Borrowed(origin + 1 + step, lag, unknown[step], Coefficients);
                var deviation = Lanes.Dot(rows.Row(step), coefficientError) + noiseSd * state[0];
                paths[step][path] = (float)Math.Max(0, centre + deviation);
                paths[step][path + 1] = (float)Math.Max(0, centre - deviation);
                filter.Advance(state, random.StandardNormal());
            }
        }

        return paths;
    }

    /// <summary>The regression on each day ahead, plus what is left by then of the errors up to the origin.</summary>
    private double[] Means(ArmaFilter filter, Dense rows, int origin)
    {
        var means = new double[job.Horizon];
        rows.Apply(Coefficients, means);

        var state = filter.Whiten(errors, white: new double[origin + 1]);
        for (var step = 0; step < job.Horizon; step++)
        {
            means[step] += state[0];
            filter.Advance(state, noise: 0);
        }

        return means;
    }

    private double Standardised(double innovation, int day) =>
        job.Values[day] is null ? double.NaN : innovation / noiseSd;

    private double RegressionError(int day) =>
        job.Values[day] is { } value ? value - Lanes.Dot(Design.Row(day), Coefficients) : 0;

    private string ArmaName(int index) => index < order.P ? $"ar{index + 1}" : $"ma{index - order.P + 1}";
}

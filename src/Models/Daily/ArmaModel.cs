using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>The paper's model at one candidate. Its paths allow for the error of the regression's coefficients, and are cut off at zero.</summary>
internal sealed class ArmaModel : IDailyModel
{
    private readonly DailyJob job;
    private readonly ArmaOrder order;
    private readonly double[] arma, errors;
    private readonly double noiseSd;

    /// <param name="withErrors">Allow for the ARMA coefficients being estimated, which takes a few dozen more likelihoods.</param>
    public ArmaModel(DailyJob job, Candidate candidate, bool withErrors)
    {
        (this.job, order, arma, Design) = (job, candidate.Order, candidate.Order.Coefficients(candidate.Free), OrderSearch.DesignOf(job, candidate.Variant, candidate.Harmonics, candidate.Break));
        var regression = new ArmaRegression(job.Values.AsSpan(0, job.FittedDays()), Design.Columns, order);
        var covariance = regression.Covariance(arma, withErrors);
        (Coefficients, noiseSd) = (regression.Coefficients, Math.Sqrt(regression.NoiseVariance));
        Covariance = Dense.Of(Coefficients.Length, Coefficients.Length, (i, j) => covariance[arma.Length + i, arma.Length + j]);
        Residuals = [.. regression.Innovations.Select((innovation, day) => job.Values[day] is null ? double.NaN : innovation / noiseSd)];
        Parameters =
        [
            .. arma.Select((value, i) => new Parameter(i < order.P ? $"ar{i + 1}" : $"ma{i - order.P + 1}", value, covariance[i, i] > 0 ? Math.Sqrt(covariance[i, i]) : null)),
            new("sigma", noiseSd, null),
        ];
        errors = Design.Daily(job, day => job.Values[day] - Lanes.Dot(Design.Row(day), Coefficients) ?? 0);
    }

    public Design Design { get; }

    public double[] Coefficients { get; }

    public Dense Covariance { get; }

    public bool IsLogLinear => false;

    public Parameter[] Parameters { get; }

    public double[] Residuals { get; }

    /// <summary>Paths come in mirrored pairs, so that their mean has no Monte Carlo error unless weather is unknown or zero is near.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[][] Paths(int origin, int count, RandomStream random)
    {
        var filter = new ArmaFilter(order, Array.ConvertAll(job.Values[..(origin + 1)], value => value is not null)).Set(arma);
        var (next, stateFactor, factor, unknown) = (filter.Whiten(errors, new double[origin + 1]), filter.NextCovariance(), Covariance.Copy(), Design.Unknown(origin, job.Horizon));
        var (rows, means) = (Dense.Of(job.Horizon, Coefficients.Length, (step, term) => Design.Columns[term][origin + 1 + step]), new double[job.Horizon]);
        stateFactor.Factorise();
        factor.Factorise();
        rows.Apply(Coefficients, means);
        for (var step = 0; step < job.Horizon; step++, filter.Advance(next, 0))
        {
            means[step] += next[0];
        }

        float[][] paths = [.. means.Select(_ => new float[count])];
        for (var path = 0; path < count; path += 2)
        {
            var (shift, state, lag) = (random.NormalFromFactor(factor), random.NormalFromFactor(stateFactor), Design.DrawLag(random));
            for (var step = 0; step < job.Horizon; step++, filter.Advance(state, random.StandardNormal()))
            {
                var (centre, deviation) = (means[step] + Design.Borrowed(origin + 1 + step, lag, unknown[step], Coefficients), Lanes.Dot(rows.Row(step), shift) + noiseSd * state[0]);
                (paths[step][path], paths[step][path + 1]) = ((float)Math.Max(0, centre + deviation), (float)Math.Max(0, centre - deviation));
            }
        }

        return paths;
    }
}

using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>Regression with ARMA errors by exact maximum likelihood. The coefficients and the noise are profiled out.</summary>
internal sealed class ArmaRegression
{
    private const int MaxRounds = 60;

    private readonly ArmaOrder order;
    private readonly double[][] columns;
    private readonly double[] values, errors;
    private readonly Dense white, factor;
    private readonly ArmaFilter filter;
    private readonly int known;

    /// <param name="values">The fitted days.</param>
    /// <param name="columns">At least as long. One that repeats earlier ones gets a coefficient of zero.</param>
    public ArmaRegression(ReadOnlySpan<double?> values, double[][] columns, ArmaOrder order)
    {
        var given = values.ToArray();
        (this.order, this.columns, this.values, known) = (order, columns, Array.ConvertAll(given, value => value ?? 0), given.Count(value => value is not null));
        (filter, errors) = (new ArmaFilter(order, Array.ConvertAll(given, value => value is not null)), new double[given.Length]);
        (white, factor, Coefficients) = (new Dense(columns.Length + 1, given.Length), new Dense(columns.Length, columns.Length), new double[columns.Length]);
    }

    public double[] Coefficients { get; }

    public double NoiseVariance { get; private set; }

    /// <summary>The standardised innovations times the noise's standard deviation, with zero on unknown days.</summary>
    public double[] Innovations => white.Row(columns.Length).ToArray();

    /// <summary>How much the sum of squared innovations falls with each column in turn. It is NaN for one that repeats earlier ones.</summary>
    public double[] Gains { get; private set; } = [];

    public double Bic(double logLikelihood) => Math.Log(known) * (Gains.Count(double.IsFinite) + order.Count() + 1) - 2 * logLikelihood;

    /// <summary>Sets the coefficients by generalised least squares, and returns the log-likelihood.</summary>
    public double Solve(double[] arma)
    {
        filter.Set(arma).Whiten(values, white.Row(columns.Length));
        for (var i = 0; i < columns.Length; i++)
        {
            filter.Whiten(columns[i], white.Row(i));
            Coefficients[i] = Lanes.Dot(white.Row(i), white.Row(columns.Length));
            for (var j = 0; j <= i; j++)
            {
                factor[i, j] = Lanes.Dot(white.Row(i), white.Row(j));
            }
        }

        factor.Factorise(tolerance: 1e-10);
        factor.SolveLower(Coefficients);
        Gains = [.. Coefficients.Select((projection, i) => factor[i, i] > 0 ? projection * projection : double.NaN)];
        factor.SolveUpper(Coefficients);
        values.CopyTo(errors, 0);
        for (var i = 0; i < columns.Length; i++)
        {
            Lanes.AddScaled(errors, columns[i].AsSpan(0, errors.Length), -Coefficients[i]);
        }

        filter.Whiten(errors, white.Row(columns.Length));
        NoiseVariance = Math.Max(1e-12, Lanes.Dot(white.Row(columns.Length), white.Row(columns.Length)) / known);
        return -(known * (Math.Log(Math.Tau * NoiseVariance) + 1) + filter.LogDeterminant) / 2;
    }

    /// <summary>
    /// Moves the free ARMA numbers to a maximum, and returns the log-likelihood there. They and the regression are nearly
    /// independent, so the two take turns, and the costly whitening of every column happens only a few times.
    /// </summary>
    public double Maximise(double[] free, double tolerance)
    {
        var best = Solve(order.Coefficients(free));
        for (var round = 0; round < MaxRounds && free.Length > 0; round++)
        {
            LeastSquares.Minimise(ScaledInnovations, free, errors.Length, tolerance / known);
            (var before, best) = (best, Solve(order.Coefficients(free)));
            if (!(best - before > 10 * tolerance))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The inverse of the observed information, of the ARMA coefficients and then the regression's, as R's arima reports it.</summary>
    /// <returns>Where the maximum is on a boundary, or without <paramref name="withArma"/>, the ARMA coefficients are taken as known and their variances are NaN.</returns>
    public Dense Covariance(double[] arma, bool withArma)
    {
        const double Step = 1e-4;
        double At(params (int Index, double Shift)[] moves) => Solve([.. arma.Select((value, index) => value + Step * moves.Sum(move => move.Index == index ? move.Shift : 0))]);
        var (count, slopes) = (arma.Length, new double[arma.Length][]);
        var curvature = Dense.Of(count, count, (i, j) => j > i || !withArma ? 0 : (At((i, 1), (j, -1)) + At((i, -1), (j, 1)) - At((i, 1), (j, 1)) - At((i, -1), (j, -1))) / (4 * Step * Step));
        for (var i = 0; i < count && withArma; i++)
        {
            At((i, 1));
            var above = Coefficients.ToArray();
            At((i, -1));
            slopes[i] = [.. Enumerable.Range(0, count).Select(j => i == j ? 1.0 : 0), .. above.Zip(Coefficients, (high, low) => (high - low) / (2 * Step))];
        }

        At();
        var (isInterior, conditional, ofArma) = (withArma && double.IsFinite(curvature.Factorise()) && slopes.All(slope => slope.All(double.IsFinite)), factor.Inverse(), curvature.Inverse());
        double Carried(int a, int b) => Enumerable.Range(0, count * count).Sum(cell => slopes[cell / count][a] * ofArma.Data[cell] * slopes[cell % count][b]);
        return Dense.Of(count + columns.Length, count + columns.Length, (a, b) => Math.Min(a, b) < count
            ? isInterior ? Carried(a, b) : double.NaN
            : NoiseVariance * conditional[a - count, b - count] + (isInterior ? Carried(a, b) : 0));
    }

    /// <summary>Scaled so that their sum of squares is least where the exact likelihood is greatest (Ansley 1979).</summary>
    private void ScaledInnovations(double[] free, Span<double> result)
    {
        filter.Set(order.Coefficients(free)).Whiten(errors, result);
        Lanes.AddScaled(result, result, Math.Exp(filter.LogDeterminant / (2 * known)) - 1);
    }
}

using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>
/// Regression with ARMA errors by exact maximum likelihood. The coefficients and the noise are profiled out.
/// </summary>
internal sealed class ArmaRegression
{
    /// <summary>A backstop on the turns that <see cref="Maximise"/> takes, which are usually few.</summary>
    private const int MaxRounds = 60;

    /// <summary>Another round follows only one that gained more than this many tolerances.</summary>
    private const int WorthwhileGain = 10;

    /// <summary>A column repeats earlier ones if they leave no more than this share of its sum of squares.</summary>
    private const double RepeatTolerance = 1e-10;

    /// <summary>Keeps the likelihood of a perfect fit finite.</summary>
    private const double SmallestNoiseVariance = 1e-12;

    /// <summary>The step in an ARMA coefficient for central differences.</summary>
    private const double Step = 1e-4;

    private readonly ArmaOrder order;
    private readonly double[][] columns;
    private readonly double[] values;
    private readonly int knownDays;
    private readonly ArmaFilter filter;

    /// <summary>What the regression leaves of the values.</summary>
    private readonly double[] errors;

    /// <summary>A row for each whitened column, and a last one for the whitened values or errors.</summary>
    private readonly Dense white;

    /// <summary>The Cholesky factor of the whitened columns' cross products.</summary>
    private readonly Dense factor;

    /// <param name="values">The fitted days.</param>
    /// <param name="columns">At least as long. One that repeats earlier ones gets a coefficient of zero.</param>
    public ArmaRegression(ReadOnlySpan<double?> values, double[][] columns, ArmaOrder order)
    {
        var given = values.ToArray();
        this.order = order;
        this.columns = columns;
        this.values = Array.ConvertAll(given, value => value ?? 0);
        knownDays = given.Count(value => value is not null);
        filter = new ArmaFilter(order, Array.ConvertAll(given, value => value is not null));

        errors = new double[given.Length];
        white = new Dense(columns.Length + 1, given.Length);
        factor = new Dense(columns.Length, columns.Length);
        Coefficients = new double[columns.Length];
    }

    public double[] Coefficients { get; }

    public double NoiseVariance { get; private set; }

    /// <summary>The standardised innovations times the noise's standard deviation, with zero on unknown days.</summary>
    public double[] Innovations => WhiteResponse.ToArray();

    /// <summary>
    /// How much the sum of squared innovations falls with each column in turn. It is NaN for one that repeats earlier
    /// ones.
    /// </summary>
    public double[] Gains { get; private set; } = [];

    private Span<double> WhiteResponse => white.Row(columns.Length);

    /// <summary>The regression of a job's fitted days.</summary>
    public static ArmaRegression Of(DailyJob job, double[][] columns, ArmaOrder order) =>
        new(job.Values.AsSpan(0, job.FittedDays()), columns, order);

    public double Bic(double logLikelihood)
    {
        // The columns that repeat no others, the ARMA coefficients, and the noise's variance.
        var parameters = Gains.Count(double.IsFinite) + order.Count() + 1;
        return Math.Log(knownDays) * parameters - 2 * logLikelihood;
    }

    /// <summary>Sets the coefficients by generalised least squares, and returns the log-likelihood.</summary>
    public double Solve(double[] arma)
    {
        filter.Set(arma);
        SetCoefficients();

        values.CopyTo(errors, 0);
        for (var i = 0; i < columns.Length; i++)
        {
            Lanes.AddScaled(errors, columns[i].AsSpan(0, errors.Length), -Coefficients[i]);
        }

        filter.Whiten(errors, WhiteResponse);
        NoiseVariance = Math.Max(SmallestNoiseVariance, Lanes.Dot(WhiteResponse, WhiteResponse) / knownDays);
        return -(knownDays * (Math.Log(Math.Tau * NoiseVariance) + 1) + filter.LogDeterminant) / 2;
    }

    /// <summary>
    /// Moves the free ARMA numbers to a maximum, and returns the log-likelihood there. They and the regression are
    /// nearly independent, so the two take turns, and the costly whitening of every column happens only a few times.
    /// </summary>
    public double Maximise(double[] free, double tolerance)
    {
        var logLikelihood = Solve(order.Coefficients(free));
        var isImproving = free.Length > 0;
        for (var round = 0; round < MaxRounds && isImproving; round++)
        {
            var before = logLikelihood;
            LeastSquares.Minimise(ScaledInnovations, free, errors.Length, tolerance / knownDays);
            logLikelihood = Solve(order.Coefficients(free));
            isImproving = logLikelihood - before > WorthwhileGain * tolerance;
        }

        return logLikelihood;
    }

    /// <summary>
    /// The inverse of the observed information, of the ARMA coefficients and then the regression's, as R's arima
    /// reports it. It leaves the regression solved at <paramref name="arma"/>.
    /// </summary>
    /// <returns>
    /// Where the maximum is on a boundary, or without <paramref name="withArma"/>, the ARMA coefficients are taken as
    /// known and their variances are NaN.
    /// </returns>
    public Dense Covariance(double[] arma, bool withArma)
    {
        var carried = withArma ? CovarianceCarriedFrom(arma) : null;
        SolveNear(arma);
        var givenArma = factor.Inverse();

        double Entry(int row, int column)
        {
            if (row < arma.Length || column < arma.Length)
            {
                return carried?[row, column] ?? double.NaN;
            }

            var conditional = NoiseVariance * givenArma[row - arma.Length, column - arma.Length];
            return conditional + (carried?[row, column] ?? 0);
        }

        var size = arma.Length + columns.Length;
        return Dense.Of(size, size, Entry);
    }

    /// <summary>Solves the normal equations of the whitened columns and values.</summary>
    private void SetCoefficients()
    {
        filter.Whiten(values, WhiteResponse);
        for (var i = 0; i < columns.Length; i++)
        {
            filter.Whiten(columns[i], white.Row(i));
            Coefficients[i] = Lanes.Dot(white.Row(i), WhiteResponse);
            for (var j = 0; j <= i; j++)
            {
                factor[i, j] = Lanes.Dot(white.Row(i), white.Row(j));
            }
        }

        factor.Factorise(RepeatTolerance);
        factor.SolveLower(Coefficients);
        Gains = [.. Coefficients.Select((projection, i) => factor[i, i] > 0 ? projection * projection : double.NaN)];
        factor.SolveUpper(Coefficients);
    }

    /// <summary>
    /// The covariance that doubt about the ARMA coefficients gives to all the coefficients, by the delta method. Null
    /// where the maximum is on a boundary.
    /// </summary>
    private Dense? CovarianceCarriedFrom(double[] arma)
    {
        var count = arma.Length;

        // Factorising reads only the lower half.
        var information = Dense.Of(count, count, (i, j) => j <= i ? Information(arma, i, j) : 0);
        double[][] slopes = [.. Enumerable.Range(0, count).Select(index => Slopes(arma, index))];

        var isPositiveDefinite = double.IsFinite(information.Factorise());
        if (!isPositiveDefinite || !slopes.All(slope => slope.All(double.IsFinite)))
        {
            return null;
        }

        var ofArma = information.Inverse();
        double Entry(int row, int column)
        {
            var sum = 0.0;
            for (var i = 0; i < count; i++)
            {
                for (var j = 0; j < count; j++)
                {
                    sum += slopes[i][row] * ofArma[i, j] * slopes[j][column];
                }
            }

            return sum;
        }

        var size = count + columns.Length;
        return Dense.Of(size, size, Entry);
    }

    /// <summary>Minus the second derivative of the profile log-likelihood in two ARMA coefficients.</summary>
    private double Information(double[] arma, int first, int second)
    {
        var upDown = SolveNear(arma, (first, 1), (second, -1));
        var downUp = SolveNear(arma, (first, -1), (second, 1));
        var bothUp = SolveNear(arma, (first, 1), (second, 1));
        var bothDown = SolveNear(arma, (first, -1), (second, -1));
        return (upDown + downUp - bothUp - bothDown) / (4 * Step * Step);
    }

    /// <summary>How each ARMA coefficient, and then each of the regression's, moves with one of the former.</summary>
    private double[] Slopes(double[] arma, int index)
    {
        var ofArma = new double[arma.Length];
        ofArma[index] = 1;

        SolveNear(arma, (index, 1));
        var above = Coefficients.ToArray();
        SolveNear(arma, (index, -1));
        var ofRegression = above.Zip(Coefficients, (high, low) => (high - low) / (2 * Step));

        return [.. ofArma, .. ofRegression];
    }

    /// <summary>Solves with some ARMA coefficients moved by so many steps. Returns the log-likelihood.</summary>
    private double SolveNear(double[] arma, params (int Index, int Steps)[] moves)
    {
        var steps = new int[arma.Length];
        foreach (var move in moves)
        {
            steps[move.Index] += move.Steps;
        }

        return Solve([.. arma.Select((value, index) => value + Step * steps[index])]);
    }

    /// <summary>
    /// Scaled so that their sum of squares is least where the exact likelihood is greatest (Ansley 1979).
    /// </summary>
    private void ScaledInnovations(double[] free, Span<double> result)
    {
        filter.Set(order.Coefficients(free));
        filter.Whiten(errors, result);
        var scale = Math.Exp(filter.LogDeterminant / (2 * knownDays));
        Lanes.AddScaled(result, result, scale - 1);
    }
}

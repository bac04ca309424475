using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models.Daily;

public class ArmaTests
{
    [Fact]
    public void The_likelihood_and_the_coefficients_equal_a_dense_calculation_with_any_gaps()
    {
        var lags = Gen.Int[0, 3];
        var cases = Gen.Select(lags, lags, Gen.Int, (p, q, seed) => (Order: new ArmaOrder(p, q), Seed: seed));

        cases.ForAll(drawn => AssertEqualsDenseCalculation(drawn.Order, drawn.Seed), count: 30);
    }

    [Fact]
    public void A_column_that_repeats_another_costs_nothing()
    {
        const double Rounding = 1e-9;
        double?[] values = [.. Enumerable.Range(0, 50).Select(day => (double?)(day * day % 17))];
        double[] ones = [.. values.Select(_ => 1.0)];
        var order = new ArmaOrder(P: 1, Q: 0);
        double[] arma = [0.3];
        var once = new ArmaRegression(values, [ones], order);
        var twice = new ArmaRegression(values, [ones, ones], order);

        var bicOnce = once.Bic(once.Solve(arma));
        var bicTwice = twice.Bic(twice.Solve(arma));

        Statistics.AssertClose(bicOnce, bicTwice, Rounding);
    }

    [Fact]
    public void The_search_finds_the_order_and_the_break_that_made_the_data()
    {
        const int Break = 810;
        const int FewestHarmonics = 5;
        var random = new RandomStream(seed: 1, "", chain: 0);
        var values = new double?[1400];
        var error = 0.0;
        for (var day = 0; day < values.Length; day++)
        {
            var trend = day < Break ? 120 + 20 * Math.Pow((double)day / Break, 2) : 100;
            error = 0.6 * error + 3 * random.StandardNormal();
            values[day] = trend + error;
        }

        var job = PaperJob(new DateOnly(2020, 1, 1), values, origin: values.Length - 1);

        var fits = OrderSearch.Orders(job).SelectMany(order => OrderSearch.Fit(job, order));
        var best = OrderSearch.Finish(job, fits)[0];

        Assert.Equal(new ArmaOrder(P: 1, Q: 0), best.Order);
        Assert.Equal(Break, best.Break);
        Assert.Equal(FewestHarmonics, best.Harmonics);
    }

    [Fact]
    public void A_date_keeps_its_place_in_the_year_across_a_leap_day()
    {
        // The sine rises by about 0.009 a day here, so half a day is well clear of this.
        const double Margin = 1e-3;
        var job = PaperJob(new DateOnly(2019, 1, 1), new double?[900], origin: 800);

        var sine = TimeTerms.Season(job, harmonics: 1).First().Values;

        double On(int year, int month, int day) => sine[new DateOnly(year, month, day).DayNumber - job.First.DayNumber];
        Assert.Equal(On(2019, 3, 1), On(2020, 3, 1));
        Assert.Equal(On(2019, 3, 1), On(2021, 3, 1));
        Assert.InRange(On(2020, 2, 29), On(2020, 2, 28) + Margin, On(2020, 3, 1) - Margin);
    }

    private static DailyJob PaperJob(DateOnly first, double?[] values, int origin) =>
        new("", first, values, Terms: [], [origin], Horizon: 1, DailyMethod.Paper, new SearchLimits(), Seed: 1);

    private static void AssertEqualsDenseCalculation(ArmaOrder order, int seed)
    {
        // Both calculations are exact, so these allow only for rounding in a nearly singular covariance.
        const double LikelihoodTolerance = 1e-6;
        const double CoefficientTolerance = 1e-7;

        var random = new RandomStream(seed, "", chain: 0);
        double[] free = [.. Enumerable.Range(0, order.Count()).Select(_ => 1.6 * random.Uniform() - 0.8)];
        var arma = order.Coefficients(free);
        var values = ValuesWithGaps(random);
        double[] ones = [.. values.Select(_ => 1.0)];
        double[] regressor = [.. values.Select(_ => random.Uniform())];
        double[][] columns = [ones, regressor];
        var dense = DenseFit(values, columns, Autocovariances(order, arma, lags: values.Length));
        var regression = new ArmaRegression(values, columns, order);

        var logLikelihood = regression.Solve(arma);

        Statistics.AssertClose(dense.LogLikelihood, logLikelihood, LikelihoodTolerance);
        Assert.All(dense.Coefficients.Zip(regression.Coefficients), pair =>
            Statistics.AssertClose(pair.First, pair.Second, CoefficientTolerance)
        );
    }

    /// <summary>Two patchy stretches, each followed by enough known days for the filter to settle.</summary>
    private static double?[] ValuesWithGaps(RandomStream random)
    {
        var values = new double?[120];
        for (var day = 0; day < values.Length; day++)
        {
            var isMissing = day % 60 < 12 && random.Uniform() < 0.4;
            values[day] = isMissing ? null : random.NormalFromMeanAndSd(5, 2);
        }

        return values;
    }

    /// <summary>With unit noise, from the process's response to one impulse, followed until it has died away.</summary>
    private static double[] Autocovariances(ArmaOrder order, double[] arma, int lags)
    {
        var ar = arma[..order.P];
        double[] ma = [1, .. arma[order.P..]];
        var response = new double[3000];
        for (var lag = 0; lag < response.Length; lag++)
        {
            var carried = ar.Take(lag).Select((coefficient, index) => coefficient * response[lag - 1 - index]);
            response[lag] = ma.ElementAtOrDefault(lag) + carried.Sum();
        }

        double At(int lag) => response.Zip(response.Skip(lag), (earlier, later) => earlier * later).Sum();
        return [.. Enumerable.Range(0, lags).Select(At)];
    }

    /// <summary>Generalised least squares with the whole covariance matrix of the known days.</summary>
    private static (double LogLikelihood, Vector<double> Coefficients) DenseFit(
        double?[] values,
        double[][] columns,
        double[] autocovariances
    )
    {
        int[] days = [.. Enumerable.Range(0, values.Length).Where(day => values[day] is not null)];
        double Covariance(int row, int column) => autocovariances[Math.Abs(days[row] - days[column])];
        var factor = Matrix<double>.Build.Dense(days.Length, days.Length, Covariance).Cholesky();
        var design = Matrix<double>.Build.Dense(days.Length, columns.Length, (row, term) => columns[term][days[row]]);
        var known = Vector<double>.Build.Dense(days.Length, row => values[days[row]] ?? 0);

        var information = design.TransposeThisAndMultiply(factor.Solve(design));
        var coefficients = information.Solve(design.TransposeThisAndMultiply(factor.Solve(known)));
        var errors = known - design * coefficients;
        var noiseVariance = errors * factor.Solve(errors) / days.Length;
        var logLikelihood = -(days.Length * (Math.Log(Math.Tau * noiseVariance) + 1) + factor.DeterminantLn) / 2;
        return (logLikelihood, coefficients);
    }
}

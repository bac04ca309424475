using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models.Daily;

public class ArmaTests
{
    [Fact]
    public void The_likelihood_and_the_coefficients_equal_a_dense_calculation_with_any_gaps() => Gen.Select(Gen.Int[0, 3], Gen.Int[0, 3], Gen.Int).ForAll(drawn =>
    {
        var (order, random) = (new ArmaOrder(drawn.Item1, drawn.Item2), new RandomStream(drawn.Item3, "", 0));
        var arma = order.Coefficients([.. Enumerable.Range(0, order.Count()).Select(_ => 1.6 * random.Uniform() - 0.8)]);
        double?[] values = [.. Enumerable.Range(0, 120).Select(day => day % 60 < 12 && random.Uniform() < 0.4 ? (double?)null : random.NormalFromMeanAndSd(5, 2))];
        double[][] columns = [[.. values.Select(_ => 1.0)], [.. values.Select(_ => random.Uniform())]];
        var weights = new double[3000];
        for (var lag = 0; lag < weights.Length; lag++)
        {
            weights[lag] = (lag == 0 ? 1 : lag <= order.Q ? arma[order.P + lag - 1] : 0) + Enumerable.Range(1, Math.Min(lag, order.P)).Sum(back => arma[back - 1] * weights[lag - back]);
        }

        var (days, covariances) = (Enumerable.Range(0, 120).Where(day => values[day] is not null).ToArray(), values.Select((_, lag) => weights.Zip(weights.Skip(lag), (a, b) => a * b).Sum()).ToArray());
        var covariance = Matrix<double>.Build.Dense(days.Length, days.Length, (i, j) => covariances[Math.Abs(days[i] - days[j])]).Cholesky();
        var (x, y) = (Matrix<double>.Build.Dense(days.Length, 2, (i, j) => columns[j][days[i]]), Vector<double>.Build.Dense(days.Length, i => values[days[i]] ?? 0));
        var beta = x.TransposeThisAndMultiply(covariance.Solve(x)).Solve(x.TransposeThisAndMultiply(covariance.Solve(y)));
        var variance = (y - x * beta) * covariance.Solve(y - x * beta) / days.Length;
        var regression = new ArmaRegression(values, columns, order);

        Statistics.AssertClose(-(days.Length * (Math.Log(Math.Tau * variance) + 1) + covariance.DeterminantLn) / 2, regression.Solve(arma), 1e-6);
        Assert.All(beta.Zip(regression.Coefficients), pair => Statistics.AssertClose(pair.First, pair.Second, 1e-7));
    }, count: 30);

    [Fact]
    public void A_column_that_repeats_another_costs_nothing()
    {
        double?[] values = [.. Enumerable.Range(0, 50).Select(day => (double?)(day * day % 17))];
        double[] ones = [.. values.Select(_ => 1.0)];
        var (once, twice) = (new ArmaRegression(values, [ones], new(1, 0)), new ArmaRegression(values, [ones, ones], new(1, 0)));

        Statistics.AssertClose(once.Bic(once.Solve([0.3])), twice.Bic(twice.Solve([0.3])), 1e-9);
    }

    [Fact]
    public void The_search_finds_the_order_and_the_break_that_made_the_data()
    {
        var (random, error) = (new RandomStream(1, "", 0), 0.0);
        double?[] values = [.. Enumerable.Range(0, 1400).Select(day => (double?)(day < 810 ? 120 + 20 * Math.Pow(day / 810.0, 2) : 100) + (error = 0.6 * error + 3 * random.StandardNormal()))];
        var job = new DailyJob("", new DateOnly(2020, 1, 1), values, [], [1399], 1, DailyMethod.Paper, new(), 1);

        var best = OrderSearch.Finish(job, OrderSearch.Orders(job).SelectMany(order => OrderSearch.Fit(job, order)))[0];

        Assert.Equal((new ArmaOrder(1, 0), 810, 5), (best.Order, best.Break, best.Harmonics));
    }

    [Fact]
    public void A_date_keeps_its_place_in_the_year_across_a_leap_day()
    {
        var job = new DailyJob("", new DateOnly(2019, 1, 1), new double?[900], [], [800], 1, DailyMethod.Paper, new(), 1);
        var sine = Design.SeasonTerms(job, 1).First().Values;

        // 1 March of 2019, 2020 and 2021, and 29 February between its neighbours.
        Assert.Equal((sine[59], sine[59]), (sine[425], sine[790]));
        Assert.InRange(sine[424], sine[423] + 1e-3, sine[425] - 1e-3);
    }
}

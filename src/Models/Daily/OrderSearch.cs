using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>One fitted choice of the paper's model.</summary>
/// <param name="Break">The first day after the trend, if it has one.</param>
/// <param name="Free">What <see cref="ArmaOrder.Coefficients"/> takes.</param>
internal sealed record Candidate(int Variant, int Harmonics, int? Break, ArmaOrder Order, double[] Free, double LogLikelihood, double Bic);

/// <summary>The paper's choice of harmonics, ARMA orders and trend by BIC, for each of its variants.</summary>
internal static class OrderSearch
{
    private const int MaxOrder = 5, ShortestStretch = 90;
    private const double Rough = 2e-3, Fine = 1e-9;

    public static ArmaOrder[] Orders(DailyJob job) => job.Limits.Order is { } given ? [given] :
        [.. from total in Enumerable.Range(0, (job.Years() < 2 ? 2 : MaxOrder) + 1) from q in Enumerable.Range(0, total + 1) select new ArmaOrder(total - q, q)];

    /// <summary>The first has the weather, the second none, and the third has further terms too. One that would repeat another is left out.</summary>
    public static int[] Variants(DailyJob job) => job.Limits.Variant is { } given ? [given]
        : Array.FindAll([1, 2, 3], variant => variant == 2 || job.Terms.Any(term => term.Kind == (variant == 1 ? TermKind.Weather : TermKind.Further)));

    /// <summary>The harmonics come last, so that one fit says what each further pair would gain.</summary>
    public static Design DesignOf(DailyJob job, int variant, int harmonics, int? trendBreak) => new(job,
    [
        Design.Constant(job, "intercept"), .. Design.WeekdayTerms(job), .. Design.TrendTerms(job, trendBreak),
        .. job.Terms.Where(term => term.Kind == TermKind.Weather ? variant != 2 : term.Kind == TermKind.Further && variant == 3), .. Design.SeasonTerms(job, harmonics),
    ]);

    /// <summary>The best of one order for each variant.</summary>
    public static Candidate[] Fit(DailyJob job, ArmaOrder order)
    {
        var (harmonics, candidates) = (Harmonics(job), new List<Candidate>());
        foreach (var trend in (int?[])(job.Limits.Break is not null ? [job.Limits.Break] : BestBreak(job) is { } found ? [null, found] : [null]))
        {
            // Orders that nearly cancel often have two maxima, one with a short memory and one with a long.
            double[][] starts = [new double[order.Count()], .. order is { P: > 0, Q: > 0 } ? [[.. Enumerable.Range(0, order.Count()).Select(i => i == 0 ? 2.2 : i == order.P ? 1.4 : 0)]] : Array.Empty<double[]>()];
            foreach (var variant in Variants(job))
            {
                var widest = DesignOf(job, variant, harmonics[^1], trend).Columns;
                var best = starts.Select(start => Fit(job, widest, new Candidate(variant, harmonics[0], trend, order, start, 0, 0), Rough)).OrderBy(fit => fit.Bic).First();
                var likeliest = LikeliestHarmonics(job, widest, best);
                candidates.AddRange(likeliest == best.Harmonics ? [best] : [best, Fit(job, widest, best with { Harmonics = likeliest }, Rough)]);
                starts = [best.Free];
            }
        }

        return [.. candidates.OrderBy(candidate => candidate.Bic).DistinctBy(candidate => candidate.Variant)];
    }

    /// <summary>Adds every number of harmonics at each variant's best order, and returns the whole table, best first.</summary>
    public static Candidate[] Finish(DailyJob job, IEnumerable<Candidate> candidates)
    {
        var all = candidates.OrderBy(candidate => candidate.Bic).ToList();
        foreach (var best in all.DistinctBy(candidate => candidate.Variant).ToArray())
        {
            var widest = DesignOf(job, best.Variant, Harmonics(job)[^1], best.Break).Columns;
            all.Remove(best);
            all.AddRange(Harmonics(job).Select(harmonics => Fit(job, widest, best with { Harmonics = harmonics }, harmonics == best.Harmonics ? Fine : Rough)));
        }

        return [.. all.OrderBy(candidate => candidate.Bic)];
    }

    private static int[] Harmonics(DailyJob job) => job.Limits.Harmonics is { } given ? [given] : job.Years() switch { 0 => [0], 1 => [1, 2, 3], _ => [5, 6, 7, 8, 9, 10] };

    private static Candidate Fit(DailyJob job, double[][] widest, Candidate start, double tolerance)
    {
        var (regression, free) = (Regression(job, widest[..^(2 * (Harmonics(job)[^1] - start.Harmonics))], start.Order), start.Free.ToArray());
        var logLikelihood = regression.Maximise(free, tolerance);

        // A break that was searched for is one more parameter.
        var searched = start.Break is not null && job.Limits.Break is null ? Math.Log(job.KnownDays().Count()) : 0;
        return start with { Free = free, LogLikelihood = logLikelihood, Bic = regression.Bic(logLikelihood) + searched };
    }

    private static ArmaRegression Regression(DailyJob job, double[][] columns, ArmaOrder order) => new(job.Values.AsSpan(0, job.FittedDays()), columns, order);

    /// <summary>By BIC with the ARMA coefficients held where they are.</summary>
    private static int LikeliestHarmonics(DailyJob job, double[][] widest, Candidate fit)
    {
        var (regression, harmonics, days) = (Regression(job, widest, fit.Order), Harmonics(job), job.KnownDays().Count());
        regression.Solve(fit.Order.Coefficients(fit.Free));
        return harmonics.MinBy(count => days * Math.Log(days * regression.NoiseVariance + regression.Gains[^(2 * (harmonics[^1] - count))..].Where(double.IsFinite).Sum()) + 2 * count * Math.Log(days));
    }

    /// <summary>The break at which a quadratic and then a level best fit what the seasons leave. Running sums make every day cheap to try.</summary>
    private static int? BestBreak(DailyJob job)
    {
        if (job.Limits.HasNoTrend || job.Years() < 2)
        {
            return null;
        }

        var (regression, days) = (Regression(job, DesignOf(job, 2, Harmonics(job)[0], null).Columns, new ArmaOrder(0, 0)), job.KnownDays().ToArray());
        regression.Solve([]);
        var (residuals, powers, moments, normal, best) = (regression.Innovations, new double[5], new double[3], new Dense(3, 3), (Gain: 0.0, Day: (int?)null));
        for (var seen = 1; seen <= days.Length - ShortestStretch; seen++)
        {
            var (day, power) = (days[seen - 1], 1.0);
            for (var k = 0; k < powers.Length; k++, power *= (day + 1.0) / job.FittedDays())
            {
                powers[k] += power;
                if (k < moments.Length)
                {
                    moments[k] += power * residuals[day];
                }
            }

            for (var cell = 0; cell < 9; cell++)
            {
                normal.Data[cell] = powers[cell / 3 + cell % 3];
            }

            // The residuals sum to zero, so those after the break sum to minus those before it.
            var projected = moments.ToArray();
            normal.Factorise();
            normal.SolveLower(projected);
            var gain = Lanes.Dot(projected, projected) + moments[0] * moments[0] / (days.Length - seen);
            best = seen >= ShortestStretch && gain > best.Gain ? (gain, day + 1) : best;
        }

        return best.Day;
    }
}
